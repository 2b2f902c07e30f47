package store

const cachedItems = 4096

// itemCache keeps the records of the items that the writer touched last. One
// fetch reads its item several times, and each read would search pebble's
// memtable. A nil cache holds nothing; the Store's lock guards any other.
type itemCache [cachedItems]struct {
	id     ItemID
	record []byte
}

func (c *itemCache) get(id ItemID) []byte {
	if c == nil || c[id%cachedItems].id != id {
		return nil
	}
	return c[id%cachedItems].record
}

// put takes a nil record for an item that is gone.
func (c *itemCache) put(id ItemID, record []byte) {
	slot := &c[id%cachedItems]
	slot.id, slot.record = id, record
}
