package crawler

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"strconv"
	"strings"
	"time"
	"unicode"

	"dilton/crawler/internal/trap"
	"dilton/internal/gopher"
	"dilton/internal/lists"
	"dilton/internal/netguard"
	"dilton/internal/store"
)

// The defaults. In Options and Limits a zero stands for them, except in Delay.
const (
	DefaultDelay    = 2 * time.Second
	DefaultTimeout  = gopher.DefaultTimeout
	DefaultMaxSize  = gopher.DefaultMaxSize
	DefaultGrace    = 30 * 24 * time.Hour
	DefaultBudget   = 1500
	DefaultDepth    = 32
	DefaultCopies   = 6
	DefaultSelector = 1024
	DefaultHosts    = 100
)

// Options configure a Crawler.
type Options struct {
	// Delay is the least gap between requests to one address. 0 turns off all
	// waiting but a Crawl-delay.
	Delay   time.Duration
	Timeout time.Duration // for one whole request
	MaxSize int64         // a longer answer is cut
	Grace   time.Duration // how long the items of a host that is down stay in the results

	MaxItems int64         // stop after fetching this many items, failures included
	MaxTime  time.Duration // stop after this long
	Refresh  bool          // treat everything known as due

	SeedsOnly bool            // stay on the hosts of this and earlier runs' seeds
	Contact   string          // the operator's address, sent to each host once a month
	Guard     *netguard.Guard // nil allows the public internet
	Excludes  *lists.Excludes
	Limits    Limits
	// Overrides are by "host:port", or by "host" for all its ports and
	// subdomains. The closest match applies.
	Overrides map[string]Override

	// Room is asked about once a second. While it fails, Run stops with its
	// error and RunForever pauses.
	Room   func() error
	Logger *slog.Logger
}

// Limits bound what a trap can cost. Raising one queues again what it cut.
type Limits struct {
	Budget   int // deep pages, or menus without files, in one part of a host
	Depth    int // links from a root or seed beyond which a page is deep
	Copies   int // duplicate texts in a row that show a repeated menu to be a loop
	Selector int // bytes in a selector
	Hosts    int // names and ports crawled in one domain or at one address
}

// Override holds the settings of one host. A zero keeps the general setting.
type Override struct {
	Delay   time.Duration
	Timeout time.Duration
	MaxSize int64
	Limits  Limits
}

func (l Limits) or(other Limits) Limits {
	return Limits{
		cmp.Or(l.Budget, other.Budget), cmp.Or(l.Depth, other.Depth), cmp.Or(l.Copies, other.Copies),
		cmp.Or(l.Selector, other.Selector), cmp.Or(l.Hosts, other.Hosts),
	}
}

func (l Limits) forTraps() trap.Limits {
	return trap.Limits{Budget: l.Budget, Depth: l.Depth, Copies: l.Copies, Selector: l.Selector}
}

func (l Limits) stored() [4]int { return [...]int{l.Budget, l.Depth, l.Copies, l.Selector} }

// raisedFor reports whether a trap limit is higher than in the host's last crawl.
func (l Limits) raisedFor(h *store.Host) bool {
	for i, limit := range l.stored() {
		if limit > h.Contact.Limits[i] {
			return true
		}
	}
	return false
}

func (o Override) isNegative() bool {
	l := o.Limits
	return min(o.Delay, o.Timeout) < 0 || o.MaxSize < 0 || min(l.Budget, l.Depth, l.Copies, l.Selector, l.Hosts) < 0
}

// complete checks the options and fills in the defaults.
func (o Options) complete() (_ Options, err error) {
	if (Override{o.Delay, o.Timeout, o.MaxSize, o.Limits}).isNegative() || min(o.Grace, o.MaxTime) < 0 || o.MaxItems < 0 {
		return o, errors.New("a delay, time, size or limit cannot be negative")
	}
	if o.Contact = strings.TrimSpace(o.Contact); strings.ContainsFunc(o.Contact, unicode.IsControl) {
		return o, fmt.Errorf("the contact %q must be one line with no tabs, such as an email address", o.Contact)
	}
	if o.Overrides, err = normalizeOverrides(o.Overrides); err != nil {
		return o, err
	}
	o.Timeout, o.MaxSize = cmp.Or(o.Timeout, DefaultTimeout), cmp.Or(o.MaxSize, DefaultMaxSize)
	o.Grace = cmp.Or(o.Grace, DefaultGrace)
	o.Limits = o.Limits.or(Limits{DefaultBudget, DefaultDepth, DefaultCopies, DefaultSelector, DefaultHosts})
	if o.Logger == nil {
		o.Logger = slog.New(slog.DiscardHandler)
	}
	if o.Guard == nil {
		o.Guard, err = netguard.New(netguard.Options{})
	}
	return o, err
}

func normalizeOverrides(given map[string]Override) (map[string]Override, error) {
	overrides := make(map[string]Override, len(given))
	for key, override := range given {
		u, err := gopher.ParseURL(key)
		if err != nil || u.Selector != "" {
			return nil, fmt.Errorf("settings for %q: write the host as host or host:port", key)
		}
		if override.isNegative() {
			return nil, fmt.Errorf("settings for %q: a delay, time, size or limit cannot be negative", key)
		}
		name := u.Host
		if u.Port != gopher.DefaultPort || strings.HasSuffix(strings.TrimRight(key, "/ "), ":70") {
			name = u.Address()
		}
		overrides[name] = override
	}
	return overrides, nil
}

// settingsFor returns the complete settings of a host.
func (o *Options) settingsFor(h *store.Host) Override {
	own := o.overrideFor(h)
	return Override{
		cmp.Or(own.Delay, o.Delay), cmp.Or(own.Timeout, o.Timeout), cmp.Or(own.MaxSize, o.MaxSize),
		own.Limits.or(o.Limits),
	}
}

func (o *Options) overrideFor(h *store.Host) Override {
	for _, name := range h.Names() {
		if own, ok := o.Overrides[endpoint(name, h.Port)]; ok {
			return own
		}
	}
	for _, name := range h.Names() {
		for more := true; more; _, name, more = strings.Cut(name, ".") {
			if own, ok := o.Overrides[name]; ok {
				return own
			}
		}
	}
	return Override{}
}

// exclusion returns the exclude rule that covers an item under any name of its host.
func (o *Options) exclusion(h *store.Host, itemType gopher.Type, selector string) (rule string, excluded bool) {
	u := h.URL(itemType, selector)
	rule, excluded = o.Excludes.Match(u)
	for i := 0; i < len(h.Aliases) && !excluded; i++ {
		u.Host = h.Aliases[i]
		rule, excluded = o.Excludes.Match(u)
	}
	return rule, excluded
}

// refusal says why a host is not to be contacted, as far as its name tells.
func (o *Options) refusal(h *store.Host) string {
	if rule, excluded := o.exclusion(h, gopher.TypeMenu, ""); excluded {
		return "excluded by the rule " + rule
	}
	if err := o.Guard.CheckHost(h.Name, h.Port); err != nil {
		return err.Error()
	}
	return ""
}

func endpoint(host string, port uint16) string {
	return net.JoinHostPort(host, strconv.Itoa(int(port)))
}
