// Package robots reads robots.txt and says what Dilton may fetch and keep.
//
// It follows RFC 9309, adapted to Gopher: rules are selector prefixes, written
// with or without a leading slash and an item type. A group for "dilton" stands
// alone. Without one, the groups for "*", "veronica" and "indexer" are all
// obeyed, so an item that any of them disallows is disallowed. The group for
// "archiver" decides only whether a copy may be shown or exported.
package robots

import (
	"fmt"
	"strconv"
	"strings"
	"time"
)

// Rules is a parsed robots.txt. It is safe for concurrent use, and a nil
// *Rules allows everything.
type Rules struct {
	crawl   []*group
	archive *group
}

// Allowed reports whether an item may be fetched and shown in results.
func (r *Rules) Allowed(itemType byte, selector string) bool {
	_, decider := r.decide(itemType, selector)
	return decider == nil || decider.allow
}

// Archivable reports whether an item is allowed and its body may also be
// served from the cache or exported.
func (r *Rules) Archivable(itemType byte, selector string) bool {
	if r == nil {
		return true
	}
	if decider := r.archive.decide(itemType, selector); decider != nil && !decider.allow {
		return false
	}
	return r.Allowed(itemType, selector)
}

// CrawlDelay returns the longest delay asked of Dilton, or 0.
func (r *Rules) CrawlDelay() time.Duration {
	if r == nil {
		return 0
	}
	var longest time.Duration
	for _, g := range r.crawl {
		longest = max(longest, g.delay)
	}
	return longest
}

// Explain returns the line that decides Allowed for an item, and the agent it
// addresses. It returns "" if no rule matches.
func (r *Rules) Explain(itemType byte, selector string) string {
	g, decider := r.decide(itemType, selector)
	if decider == nil {
		return ""
	}
	return fmt.Sprintf("%q for User-agent %s", decider.String(), g.agent)
}

// String returns a robots.txt that holds only the rules that concern Dilton,
// in a fixed order. Parse reads it back to equal rules.
func (r *Rules) String() string {
	if r == nil {
		return ""
	}
	var b strings.Builder
	for _, g := range r.crawl {
		g.writeTo(&b)
	}
	r.archive.writeTo(&b)
	return b.String()
}

// Equal reports whether both hold the same rules, whatever their comments,
// their order and their groups for other crawlers.
func (r *Rules) Equal(other *Rules) bool {
	return r.String() == other.String()
}

// decide returns the rule that disallows an item, or else one that allows it.
func (r *Rules) decide(itemType byte, selector string) (from *group, decider *rule) {
	if r == nil {
		return nil, nil
	}
	for _, g := range r.crawl {
		if found := g.decide(itemType, selector); found != nil {
			from, decider = g, found
			if !found.allow {
				break
			}
		}
	}
	return from, decider
}

func (g *group) writeTo(b *strings.Builder) {
	if g == nil {
		return
	}
	fmt.Fprintf(b, "User-agent: %s\n", g.agent)
	if g.delay > 0 {
		fmt.Fprintf(b, "Crawl-delay: %s\n", strconv.FormatFloat(g.delay.Seconds(), 'f', -1, 64))
	}
	for _, r := range g.rules {
		fmt.Fprintln(b, r)
	}
}
