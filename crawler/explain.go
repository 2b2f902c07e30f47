package crawler

import (
	"context"
	"fmt"
	"time"

	"dilton/crawler/internal/trap"
	"dilton/internal/gopher"
	"dilton/internal/netguard"
	"dilton/internal/store"
)

const (
	ruleExcluded = "excluded"
	ruleDown     = "down"
	ruleFailed   = "failed"
	ruleFetched  = "fetched"
)

// Explanation is what the crawler would do with a URL.
type Explanation struct {
	Fetch bool // now or later
	// Rule is one word for what decides. Against fetching: forgotten, excluded,
	// address, type, scope, skipped, robots, or a trap rule. For it: new,
	// queued, fetched, failed or down.
	Rule   string
	Reason string
}

func (e Explanation) String() string {
	if e.Rule == ruleFetched {
		return "would be fetched again: " + e.Reason
	}
	if e.Fetch {
		return fmt.Sprintf("would be fetched (%s): %s", e.Rule, e.Reason)
	}
	return fmt.Sprintf("would not be fetched (%s): %s", e.Rule, e.Reason)
}

// Explain says what a crawl with these options would do with u. It looks the
// host's name up but sends it nothing, so of robots.txt it knows what v does.
// v is nil if there has been no crawl.
func Explain(ctx context.Context, v *store.View, opts Options, u gopher.URL) (Explanation, error) {
	opts, err := opts.complete()
	if err != nil {
		return Explanation{}, err
	}
	e, err := opts.explain(v, u)
	if err != nil || !e.Fetch || netguard.IsOnion(u.Host) {
		return e, err
	}
	ctx, cancel := context.WithTimeout(ctx, min(opts.Timeout, connectTimeout))
	defer cancel()
	if _, err := opts.Guard.Resolve(ctx, u.Host, u.Port); netguard.IsRefused(err) {
		return Explanation{Rule: "address", Reason: err.Error()}, nil
	}
	return e, nil
}

func (o *Options) explain(v *store.View, u gopher.URL) (Explanation, error) {
	h, known := hostOrBlank(v, u)
	if rule, reason := o.ruleAgainst(h, u); rule != "" {
		return Explanation{Rule: rule, Reason: reason}, nil
	}
	it := &store.Item{Host: h.ID, Type: u.Type, Selector: u.Selector}
	limits := o.settingsFor(h).Limits
	if known {
		stored, err := v.Lookup(u)
		if unlessRemoved(err) != nil {
			return Explanation{}, err
		}
		if stored != nil {
			it = stored
		}
	}
	if known && !limits.raisedFor(h) {
		rule, err := trap.NewLedger(h.ID, limits.forTraps()).Foresee(v, it)
		if rule != "" || err != nil {
			return Explanation{Rule: rule, Reason: "cut as a trap: " + limits.forTraps().Describe(rule)}, err
		}
	}
	rule, reason := prospects(h, it)
	return Explanation{true, rule, reason}, nil
}

func (o *Options) ruleAgainst(h *store.Host, u gopher.URL) (rule, reason string) {
	exclusion, excluded := o.exclusion(h, u.Type, u.Selector)
	switch refusal := o.Guard.CheckHost(u.Host, u.Port); {
	case h.Forgets(u.Selector):
		return "forgotten", "the operator has had it forgotten"
	case excluded:
		return ruleExcluded, "excluded by the rule " + exclusion
	case refusal != nil:
		return "address", refusal.Error()
	case !h.Rules().Allowed(byte(u.Type), u.Selector):
		return "robots", "disallowed by robots.txt: " + h.Rules().Explain(byte(u.Type), u.Selector)
	case !u.Type.Fetchable() || u.Search != "" || u.Plus != "":
		return "type", "only menus, texts and HTML pages are requested; other items are listed by title"
	case o.SeedsOnly && !h.Seed:
		return "scope", outOfScope
	case h.Contact.Skipped != "" && h.Contact.Skipped != outOfScope:
		return "skipped", h.Contact.Skipped
	}
	return "", ""
}

func prospects(h *store.Host, it *store.Item) (rule, reason string) {
	switch {
	case h.Contact.Failures > 0:
		return ruleDown, fmt.Sprintf("%s; next try %s", h.Contact.Error, when(h.Contact.RetryAt))
	case it.ID == 0 && h.RobotsAt.IsZero():
		return "new", "no rule keeps it out, but the host's robots.txt is not known yet"
	case it.ID == 0:
		return "new", "no rule keeps it out, but no menu has listed it"
	case it.Error != "" && !it.Ready:
		return ruleFailed, fmt.Sprintf("%s; next try %s", it.Error, when(it.Due))
	case it.Status == store.Fetched:
		return ruleFetched, fmt.Sprintf("last fetched %s; next visit %s", when(it.FetchedAt), when(it.Due))
	}
	return "queued", "it waits for its turn"
}

func when(t time.Time) string {
	if t.IsZero() {
		return "in the next crawl"
	}
	return t.UTC().Format("2006-01-02 15:04 UTC")
}
