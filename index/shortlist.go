package index

import (
	"cmp"
	"slices"
)

// candidate is a document with its score.
type candidate struct {
	score    float32
	tiebreak uint32
	doc      uint32
	part     *part
}

func (c candidate) item() uint64  { return c.part.Item(c.doc) }
func (c candidate) group() uint64 { return c.part.Group(c.doc) }
func (c candidate) host() uint32  { return c.part.Host(c.doc) }

// sameHit reports whether two candidates are one item, or copies.
func (c candidate) sameHit(other candidate) bool {
	return c.item() == other.item() || c.group() != 0 && c.group() == other.group()
}

// bestFirst is a total order, so that pages never overlap.
func bestFirst(a, b candidate) int {
	switch {
	case a.score > b.score:
		return -1
	case a.score < b.score:
		return +1
	case a.tiebreak != b.tiebreak:
		return cmp.Compare(a.tiebreak, b.tiebreak)
	default:
		return cmp.Compare(a.item(), b.item())
	}
}

// shortlist keeps the best candidates, and of copies only the best. It lets
// offers pile up and cuts them back now and then, which needs no heap that
// could find a copy.
type shortlist struct {
	size  int
	kept  []candidate
	floor candidate // the last of a full list; nothing after it can get in
	seen  map[uint64]bool
}

func newShortlist(size int) *shortlist { return &shortlist{size: size, seen: map[uint64]bool{}} }

func (l *shortlist) offer(c candidate) {
	if l.floor.part != nil && bestFirst(c, l.floor) > 0 {
		return
	}
	if l.kept = append(l.kept, c); len(l.kept) >= 2*l.size {
		l.cut()
	}
}

// cut returns the list so far, best first.
func (l *shortlist) cut() []candidate {
	slices.SortFunc(l.kept, bestFirst)
	clear(l.seen)
	kept := l.kept[:0]
	for _, c := range l.kept {
		if group := c.group(); group != 0 {
			if l.seen[group] {
				continue
			}
			l.seen[group] = true
		}
		if kept = append(kept, c); len(kept) == l.size {
			l.floor = c
			break
		}
	}
	l.kept = kept
	return kept
}
