package robots

import (
	"cmp"
	"slices"
	"strings"
	"time"
)

// A rule is one Allow or Disallow line.
type rule struct {
	allow bool
	path  string
}

func (r rule) String() string {
	if r.allow {
		return "Allow: " + r.path
	}
	return "Disallow: " + r.path
}

// A group holds everything that a file says to one agent.
type group struct {
	agent string
	delay time.Duration
	rules []rule

	// Patterns are filed under the text before their first wildcard, so a
	// selector costs one lookup for each length of head, not a test of each rule.
	byHead      map[string][]pattern
	headLengths []int // ascending
}

func (g *group) add(key, value string) {
	switch {
	case key == keyDelay:
		g.delay = max(g.delay, parseDelay(value))
	case value != "":
		g.rules = append(g.rules, rule{allow: key == keyAllow, path: value})
	}
}

// compile readies g for matching. It returns nil if g asks for nothing.
func (g *group) compile() *group {
	if g == nil || len(g.rules) == 0 && g.delay == 0 {
		return nil
	}
	slices.SortFunc(g.rules, func(a, b rule) int {
		if byPath := cmp.Compare(a.path, b.path); byPath != 0 {
			return byPath
		}
		return cmp.Compare(a.String(), b.String())
	})
	g.rules = slices.Compact(g.rules)
	g.byHead = map[string][]pattern{}
	for i := range g.rules {
		for _, p := range patterns(&g.rules[i]) {
			g.byHead[p.head] = append(g.byHead[p.head], p)
			g.headLengths = append(g.headLengths, len(p.head))
		}
	}
	slices.Sort(g.headLengths)
	g.headLengths = slices.Compact(g.headLengths)
	return g
}

// decide returns the most specific rule that matches an item, or nil.
func (g *group) decide(itemType byte, selector string) *rule {
	if g == nil {
		return nil
	}
	path := strings.TrimLeft(selector, "/")
	best := g.improve(nil, itemType, path)
	// Servers in the UMN tradition repeat the item's type in its selector.
	if len(path) >= 2 && path[0] == itemType && path[1] == '/' {
		best = g.improve(best, itemType, path[2:])
	}
	if best == nil {
		return nil
	}
	return best.rule
}

// improve returns whichever prevails among best and the patterns that match path.
func (g *group) improve(best *pattern, itemType byte, path string) *pattern {
	for _, n := range g.headLengths {
		if n > len(path) {
			break
		}
		candidates := g.byHead[path[:n]]
		for i := range candidates {
			if p := &candidates[i]; p.beats(best) && p.matchesRest(itemType, path[n:]) {
				best = p
			}
		}
	}
	return best
}
