package service

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"time"

	"dilton/internal/gopher"
	"dilton/internal/store"
)

const (
	hostsAPage = 200
	newHosts   = 50
)

// Hole is a host that has answered, and has something to find.
type Hole struct {
	Name      string // with the port, unless that is 70
	Root      gopher.URL
	RootItem  *store.Item // nil if there is none to show
	Items     int64
	FirstSeen time.Time

	host store.HostID
}

// Holes is one page of a list of holes.
type Holes struct {
	Holes  []Hole
	Offset int
	Total  int
}

// Next is the offset of the next page, or 0 if this is the last.
func (h Holes) Next() int {
	if next := h.Offset + len(h.Holes); next < h.Total {
		return next
	}
	return 0
}

// Previous is the offset of the page before.
func (h Holes) Previous() int { return max(0, h.Offset-hostsAPage) }

// holes lists them by name.
func holes(v *store.View) []Hole {
	var all []Hole
	for _, h := range v.Hosts() {
		if h.Counts.Fetched > 0 && h.Counts.Searchable > 0 && !h.Expired {
			all = append(all, Hole{Name: h.Label(), Root: h.URL(gopher.TypeMenu, ""), Items: h.Counts.Searchable, FirstSeen: h.FirstSeen, host: h.ID})
		}
	}
	return all
}

func findRoots(v *store.View, holes []Hole) error {
	for i, hole := range holes {
		roots, err := v.Roots(hole.host)
		if err != nil {
			return err
		}
		for _, root := range roots {
			if e, ok := entry(v, root); ok && (holes[i].RootItem == nil || !Cached(holes[i].RootItem)) {
				holes[i].RootItem = e.Item
			}
		}
	}
	return nil
}

// Hosts lists the holes by name, from offset on.
func (s *Service) Hosts(offset int) (Holes, error) {
	return read(s, func(v *store.View) (Holes, error) {
		all := holes(v)
		offset := min(max(0, offset), len(all))
		page := all[offset:min(offset+hostsAPage, len(all))]
		return Holes{page, offset, len(all)}, findRoots(v, page)
	})
}

// NewHosts lists the holes that were found last.
func (s *Service) NewHosts() (Holes, error) {
	return read(s, func(v *store.View) (Holes, error) {
		all := holes(v)
		slices.SortStableFunc(all, func(a, b Hole) int { return b.FirstSeen.Compare(a.FirstSeen) })
		all = all[:min(newHosts, len(all))]
		return Holes{Holes: all, Total: len(all)}, findRoots(v, all)
	})
}

// RandomHole picks a hole, each as likely as any other.
func (s *Service) RandomHole() (Hole, error) {
	return read(s, func(v *store.View) (Hole, error) {
		all := holes(v)
		if len(all) == 0 {
			return Hole{}, Errorf(NotFound, "No hole has been reached yet.")
		}
		picked := []Hole{all[rand.N(len(all))]}
		err := findRoots(v, picked)
		return picked[0], err
	})
}

func largest(all []Hole, n int) []Hole {
	slices.SortStableFunc(all, func(a, b Hole) int { return cmp.Compare(b.Items, a.Items) })
	return all[:min(n, len(all))]
}
