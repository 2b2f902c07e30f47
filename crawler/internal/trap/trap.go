// Package trap owns the rules that make a crawl of an endless site end.
//
// No single page tells a game from an archive, or an endless chain from a long
// phlog. What does is that real sites have a bottom. So a host is divided into
// regions by selector, and once a region has grown large its menus are walked
// depth first while its texts wait. A real site then keeps reaching files and
// dead ends, which cost nothing. A trap leads ever deeper, which is charged to
// the region's budget until the region is closed.
//
// All state lives in the store, in the items' trails and in notes, and changes
// only together with a fetch. The result does not depend on restarts.
package trap

import "fmt"

// The rules, as Item.Cut names them.
const (
	Endless      = "endless"
	Barren       = "barren"
	Loop         = "loop"
	LongSelector = "long-selector"
)

// Limits are the thresholds of the rules. The crawler's Limits describe them.
type Limits struct{ Budget, Depth, Copies, Selector int }

// Describe says what a rule has found and which limit lifts it, or "" for a
// rule that is not of this package.
func (l Limits) Describe(rule string) string {
	switch rule {
	case Endless:
		return fmt.Sprintf("its part of the host leads on and on, more than %d links deep; raise limit-budget (now %d) or limit-depth", l.Depth, l.Budget)
	case Barren:
		return fmt.Sprintf("its part of the host has menu after menu and no files; raise limit-budget (now %d)", l.Budget)
	case Loop:
		return fmt.Sprintf("it lies under a menu that repeats one above it, with the same files; raise limit-copies (now %d)", l.Copies)
	case LongSelector:
		return fmt.Sprintf("its selector is too long; raise limit-selector (now %d bytes)", l.Selector)
	}
	return ""
}

// budgetAt is smaller for narrower regions, so that the narrowest one that
// holds a trap closes first and its neighbours are spared.
func (l Limits) budgetAt(level int) int { return l.Budget - max(level-1, 0)*(l.Budget/8) }

// leftovers is how many texts are still fetched from a closed region.
func (l Limits) leftovers() int { return l.Budget / 4 }

// isDeep also counts a selector that has grown fast, which would otherwise
// reach its own limit on every branch without ever being charged.
func (l Limits) isDeep(depth int, selector string) bool {
	return depth > l.Depth || len(selector) > l.Selector/2
}
