package store

import (
	"iter"
	"slices"
)

// Position is the number of the change log's last entry. It grows with each
// commit that changes what the index should hold.
func (v *View) Position() uint64 { return v.meta.Position }

// Reaches reports whether the change log leads from position to the present.
func (v *View) Reaches(position uint64) bool {
	return v.meta.LogFloor <= position && position <= v.meta.Position
}

// Change is one entry of the change log.
type Change struct {
	Position uint64
	Items    []ItemID // added, altered or removed
}

// Changes yields the entries after position, in order.
func (v *View) Changes(position uint64) iter.Seq2[Change, error] {
	later := span{from: logKey(position + 1), to: table(tableLog).end()}
	return rows(v, later, func(k key, value []byte) (Change, error) {
		change := Change{Position: k.lastNumber()}
		err := decode(k, value, func(d *decoder) { change.Items = d.items() })
		return change, err
	})
}

// TrimLog drops the entries up to position, once the index has them on disk.
func (s *Store) TrimLog(position uint64) error {
	return s.Update(func(tx *Tx) error {
		if position <= tx.meta.LogFloor {
			return nil
		}
		trimmed := logKey(tx.meta.LogFloor)
		tx.meta.LogFloor = position
		return tx.batch.DeleteRange(trimmed, logKey(position+1), nil)
	})
}

func (tx *Tx) writeLog() {
	if len(tx.changed) == 0 {
		return
	}
	slices.Sort(tx.changed)
	var e encoder
	e.items(slices.Compact(tx.changed))
	tx.meta.Position++
	tx.set(logKey(tx.meta.Position), e)
}

// logRoots has a host's roots indexed again, since they carry its names.
func (tx *Tx) logRoots(host HostID) error {
	roots, err := tx.Roots(host)
	for _, root := range roots {
		tx.changed = append(tx.changed, root.ID)
	}
	return err
}
