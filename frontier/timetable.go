package frontier

import (
	"cmp"
	"container/heap"
	"time"
)

// timetable holds values by time, and those of one time in order of arrival.
type timetable[T any] struct {
	entries entries[T]
	serial  uint64
}

type entry[T any] struct {
	at     time.Time
	serial uint64
	index  int
	value  T
}

func (t *timetable[T]) add(at time.Time, value T) *entry[T] {
	t.serial++
	e := &entry[T]{at: at, serial: t.serial, value: value}
	heap.Push(&t.entries, e)
	return e
}

func (t *timetable[T]) remove(e *entry[T]) { heap.Remove(&t.entries, e.index) }

func (t *timetable[T]) pop() T { return heap.Pop(&t.entries).(*entry[T]).value }

// first returns the earliest time, or zero if the timetable is empty.
func (t *timetable[T]) first() time.Time {
	if len(t.entries) == 0 {
		return time.Time{}
	}
	return t.entries[0].at
}

func (t *timetable[T]) due(now time.Time) bool { return len(t.entries) > 0 && !t.first().After(now) }

// entries implements heap.Interface.
type entries[T any] []*entry[T]

func (s *entries[T]) Len() int { return len(*s) }

func (s *entries[T]) Less(i, j int) bool {
	a, b := (*s)[i], (*s)[j]
	return cmp.Or(a.at.Compare(b.at), cmp.Compare(a.serial, b.serial)) < 0
}

func (s *entries[T]) Swap(i, j int) {
	all := *s
	all[i], all[j] = all[j], all[i]
	all[i].index, all[j].index = i, j
}

func (s *entries[T]) Push(x any) {
	e := x.(*entry[T])
	e.index, *s = len(*s), append(*s, e)
}

func (s *entries[T]) Pop() any {
	last := len(*s) - 1
	e := (*s)[last]
	(*s)[last], *s = nil, (*s)[:last]
	return e
}
