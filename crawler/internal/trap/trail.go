package trap

import "encoding/binary"

const (
	// levels is how many nested regions an item can be in; level 0 is for pages
	// whose links share no prefix.
	levels = 5
	// remembered is how many menus above an item are compared to find a loop.
	remembered = 8
)

// mark is a hash that names a region or a menu's shape; 0 is none.
type mark uint32

// trail is what an item knows of the way to it. The zero value is an entrance:
// a seed or a root.
type trail struct {
	depth   int
	promise int          // from 0 to 3: how much it looks like the "next" of a chain
	regions [levels]mark // those of the page that listed it
	loop    mark         // the listing of the first menu on the way that repeated an earlier one
	home    mark         // the prefix that the listing page shares with its new menus
	above   [remembered]mark
}

// marks lists the trail's marks in the order in which they are stored.
func (t *trail) marks() (all [levels + 2 + remembered]*mark) {
	for i := range t.regions {
		all[i] = &t.regions[i]
	}
	all[levels], all[levels+1] = &t.loop, &t.home
	for i := range t.above {
		all[levels+2+i] = &t.above[i]
	}
	return all
}

// encode writes the depth and promise, a bit for each mark that is set, and those marks.
func (t trail) encode() string {
	var present uint64
	var values []byte
	for i, m := range t.marks() {
		if *m != 0 {
			present |= 1 << i
			values = binary.BigEndian.AppendUint32(values, uint32(*m))
		}
	}
	head := binary.AppendUvarint(binary.AppendUvarint(nil, uint64(t.depth<<2|t.promise)), present)
	return string(append(head, values...))
}

func decodeTrail(s string) (t trail) {
	var present int
	rest := readNumbers([]byte(s), &t.depth, &present)
	t.depth, t.promise = t.depth>>2, t.depth&3
	for i, m := range t.marks() {
		if present&(1<<i) != 0 && len(rest) >= 4 {
			*m, rest = mark(binary.BigEndian.Uint32(rest)), rest[4:]
		}
	}
	return t
}

// readNumbers reads as many of the numbers as b holds, and returns the rest.
func readNumbers(b []byte, numbers ...*int) []byte {
	for _, n := range numbers {
		value, size := binary.Uvarint(b)
		if size <= 0 {
			return nil
		}
		*n, b = int(value), b[size:]
	}
	return b
}
