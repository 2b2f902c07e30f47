package index

import (
	"math"
	"net"
	"slices"
	"strings"

	"dilton/index/internal/words"
	"dilton/internal/store"
)

// downLift sinks the items of a host that does not answer: they do not open.
const downLift = 0.6

// hostSignals are what ranking knows about hosts.
type hostSignals struct {
	all   []*store.Host
	lifts []float32 // by host ID
	roots map[store.HostID][]store.ItemID
	named map[string][]store.ItemID // roots, by each name that their hole goes by
}

func loadHostSignals(view *store.View) (hostSignals, error) {
	s := hostSignals{all: view.Hosts(), roots: map[store.HostID][]store.ItemID{}, named: map[string][]store.ItemID{}}
	linkers := map[store.HostID]int{}
	for link, err := range view.HostLinks() {
		if err != nil {
			return s, err
		}
		linkers[link.To]++
	}
	for _, h := range s.all {
		for len(s.lifts) <= int(h.ID) {
			s.lifts = append(s.lifts, 1)
		}
		s.lifts[h.ID] = hostLift(h, linkers[h.ID])
		roots, err := view.Roots(h.ID)
		if err != nil {
			return s, err
		}
		for _, root := range roots {
			s.roots[h.ID] = append(s.roots[h.ID], root.ID)
			for _, name := range holeNames(h, root) {
				s.named[name] = append(s.named[name], root.ID)
			}
		}
	}
	return s, nil
}

// hostLift counts hosts that link, not links, which one host can multiply at will.
func hostLift(h *store.Host, linkers int) float32 {
	lift := 1 + min(0.03*math.Log1p(float64(linkers)), 0.15)
	if !h.Contact.DownSince.IsZero() {
		lift *= downLift
	}
	return float32(lift)
}

func (s *hostSignals) lift(host uint32) float32 {
	if int(host) < len(s.lifts) {
		return s.lifts[host]
	}
	return 1
}

// holeNames returns what people would call a hole: gopher.example.org,
// example.org, example, and its root's title and heading.
func holeNames(h *store.Host, root *store.Item) (keys []string) {
	names := []string{root.Name(), root.Heading}
	for _, name := range h.Names() {
		names = append(names, name)
		if net.ParseIP(name) == nil {
			bare := strings.TrimPrefix(strings.TrimPrefix(name, "gopher."), "www.")
			first, _, _ := strings.Cut(bare, ".")
			names = append(names, bare, first)
		}
	}
	for _, name := range names {
		if key := nameKey(words.Terms(name)); key != "" && !slices.Contains(keys, key) {
			keys = append(keys, key)
		}
	}
	return keys
}

// nameKey drops the greeting and the article that a name may open with.
func nameKey(terms []string) string {
	return strings.TrimPrefix(strings.TrimPrefix(strings.Join(terms, " "), "welcome to "), "the ")
}
