package store

import "bytes"

// queuePrefixSize covers a queue key's table and host.
const queuePrefixSize = 5

// queueFloors holds, for each host's part of a queue table, a key with no live
// entry below it. Pebble has to step over deleted keys until it compacts them,
// so finding the head of a queue from its start would take ever longer.
type queueFloors map[[queuePrefixSize]byte]key

func (f queueFloors) lower(k key) {
	if k[0] != tableReady && k[0] != tableWaiting {
		return
	}
	queue := [queuePrefixSize]byte(k)
	if floor, ok := f[queue]; ok && bytes.Compare(k, floor) < 0 {
		f[queue] = k
	}
}

// NextReady returns the first of a host's items that are due at once, shallow
// menus before the rest, or nil. The item stays queued until it is edited, so
// a fetch that is cut short is simply made again.
func (s *Store) NextReady(host HostID) (*Item, error) {
	return s.head(table(tableReady).host(host))
}

// NextWaiting returns the host's item with the earliest Due, past or not, or nil.
func (s *Store) NextWaiting(host HostID) (*Item, error) {
	return s.head(table(tableWaiting).host(host))
}

func (s *Store) head(prefix key) (it *Item, err error) {
	err = s.Read(func(v *View) error {
		queue, remaining := [queuePrefixSize]byte(prefix), prefixed(prefix)
		if floor, ok := s.floors[queue]; ok {
			remaining.from = floor
		}
		if bytes.Equal(remaining.from, remaining.to) {
			return nil
		}
		for k, err := range rows(v, remaining, copyKey) {
			if err == nil {
				s.floors[queue] = k
				it, err = v.Item(k.lastItem())
			}
			return err
		}
		s.floors[queue] = remaining.to
		return nil
	})
	return it, err
}

func copyKey(k key, _ []byte) (key, error) { return bytes.Clone(k), nil }
