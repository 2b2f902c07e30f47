package crawler

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"dilton/internal/store"
)

// HostStatus is the state of the crawl of one host, in words.
type HostStatus struct {
	// State is one of skipped, expired, down, disallowed, new, crawling, done
	// and listed.
	State string
	// Waiting says what the host waits for, or why it is not crawled.
	Waiting string
	// Cut says how many items each rule has cut; "" if none has.
	Cut string
	// Queued counts the items that are due and can be fetched, and Left is the
	// least time that they take.
	Queued int64
	Left   time.Duration
}

// Status describes a host as a crawl with these options sees it.
func Status(h *store.Host, opts Options) HostStatus {
	if completed, err := opts.complete(); err == nil {
		opts = completed
	}
	s := HostStatus{Cut: describeCuts(h.Counts.Cut)}
	delay := max(opts.settingsFor(h).Delay, h.Rules().CrawlDelay())
	switch c, counts := h.Contact, h.Counts; {
	case c.Skipped != "":
		s.State, s.Waiting = "skipped", c.Skipped
	case c.Failures > 0:
		if s.State = "down"; h.Expired {
			s.State = "expired"
		}
		s.Waiting = fmt.Sprintf("%s; down since %s, next try %s", c.Error, when(c.DownSince), when(c.RetryAt))
	case !speaksGopher(h):
		s.State, s.Waiting = "listed", "a link to something that can be fetched"
	case h.RobotsAt.IsZero():
		s.State, s.Waiting, s.Queued = "new", "its robots.txt", counts.Ready
	case counts.Ready > 0:
		s.State, s.Waiting, s.Queued = "crawling", fmt.Sprintf("the delay of %v between requests", delay), counts.Ready
	case counts.Disallowed == counts.Items():
		s.State, s.Waiting = "disallowed", "its robots.txt to allow something"
	default:
		s.State, s.Waiting = "done", "revisits to fall due"
	}
	const century = 100 * 365 * 24 * time.Hour // keeps the product in range
	s.Left = time.Duration(min(float64(s.Queued)*float64(delay), float64(century)))
	return s
}

func describeCuts(cut map[string]int64) string {
	var parts []string
	for _, rule := range slices.Sorted(maps.Keys(cut)) {
		parts = append(parts, fmt.Sprintf("%d by the rule %s", cut[rule], rule))
	}
	return strings.Join(parts, ", ")
}
