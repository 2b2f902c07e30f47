package trap

import (
	"encoding/binary"
	"errors"
	"fmt"
	"strings"

	"dilton/internal/gopher"
	"dilton/internal/store"
)

const (
	// A region is large once it has had this many requests, of which this many
	// led to new menus.
	largeRequests = 500
	largeForks    = 8
	// wholeHost is the region that catches a trap which keeps moving to new
	// ones. It is hostFactor times as patient, and closes only to deep items.
	wholeHost  = mark(0)
	hostFactor = 10

	cachedAccounts = 256
)

// The store's queue is ordered by Schedule.Depth. Items of large regions are
// moved to two bands behind all others: menus deepest first, then texts.
const (
	frontBand = 0
	bandWidth = 1 << 24
	menuBand  = 2 * bandWidth // counted downward
	textBand  = 3 * bandWidth
)

// account is what a region has cost.
type account struct {
	requests, forks int // counted only until the region is large
	deep, barren    int
	bottoms         int // shallow menus that lead no further
	copies          int // texts in a row that the host also has elsewhere
	closedBy        int // 0 while it is open
	leftovers       int // texts fetched since it closed
}

const (
	byEndless = iota + 1
	byBarren
	byLoop
)

func (a *account) rule() string { return [...]string{"", Endless, Barren, Loop}[a.closedBy%4] }

func (a *account) numbers() []*int {
	return []*int{&a.requests, &a.forks, &a.deep, &a.barren, &a.bottoms, &a.copies, &a.closedBy, &a.leftovers}
}

func (a *account) isLarge(factor int) bool {
	return a.requests >= factor*largeRequests && a.forks >= factor*largeForks
}

// Ledger keeps the accounts of one host. It caches them, so a host must have
// only one Ledger that writes.
type Ledger struct {
	host     store.HostID
	limits   Limits
	accounts map[mark]account
	err      error // the first failure to read one
}

// NewLedger returns the ledger of a host.
func NewLedger(host store.HostID, limits Limits) *Ledger {
	return &Ledger{host: host, limits: limits, accounts: map[mark]account{}}
}

func (l *Ledger) prefix() string { return fmt.Sprintf("trap/%d/", l.host) }

func (l *Ledger) noteName(region mark) string {
	return string(binary.BigEndian.AppendUint32([]byte(l.prefix()), uint32(region)))
}

func (l *Ledger) account(v *store.View, region mark) account {
	a, ok := l.accounts[region]
	if ok {
		return a
	}
	note, err := v.Note(l.noteName(region))
	if err != nil {
		l.err = err
	}
	readNumbers(note, a.numbers()...)
	if len(l.accounts) >= cachedAccounts {
		clear(l.accounts)
	}
	l.accounts[region] = a
	return a
}

func (l *Ledger) edit(tx *store.Tx, region mark, change func(*account)) {
	a := l.account(&tx.View, region)
	old := a
	if change(&a); a == old {
		return
	}
	var note []byte
	for _, n := range a.numbers() {
		note = binary.AppendUvarint(note, uint64(*n))
	}
	l.accounts[region] = a
	tx.SetNote(l.noteName(region), note)
}

// Reset gives every region of the host a fresh budget.
func (l *Ledger) Reset(tx *store.Tx) error {
	clear(l.accounts)
	for note, err := range tx.Notes(l.prefix()) {
		if err != nil {
			return err
		}
		tx.SetNote(note.Name, nil)
	}
	return nil
}

// Judge returns the rule that keeps an item from being fetched, if one does,
// and else the Depth that it should have in the queue. If that is not the one
// it has, the item is to wait its new turn.
func (l *Ledger) Judge(v *store.View, it *store.Item) (rule string, depth int, err error) {
	t := decodeTrail(it.Trail)
	if it.Status != store.Listed || t.depth == 0 {
		return "", it.Depth, nil
	}
	if len(it.Selector) > l.limits.Selector {
		return LongSelector, it.Depth, nil
	}
	if t.depth == 1 {
		return "", it.Depth, nil // what an entrance lists is always wanted
	}
	depth = it.Depth
	if depth > frontBand && depth < bandWidth && l.isLarge(v, t) {
		depth = backDepth(t.depth, mayLeadOn(it.Type), t.promise)
	}
	return l.closure(v, t, it), depth, l.err
}

// Foresee is the rule of Judge, also for an item that is not stored. Such an
// item has no trail, so it shares the fate of its selector's regions, or of
// the nearest menu above it.
func (l *Ledger) Foresee(v *store.View, it *store.Item) (rule string, err error) {
	if it.ID != 0 {
		rule, _, err = l.Judge(v, it)
		return rule, err
	}
	if len(it.Selector) > l.limits.Selector {
		return LongSelector, nil
	}
	path := words(it.Selector)
	for n := len(path); n > 0 && rule == ""; n-- {
		whole := markOf(path[:n])
		path[n-1] = stem(path[n-1])
		rule = l.closure(v, trail{regions: [levels]mark{whole, markOf(path[:n])}}, it)
	}
	if rule != "" || l.err != nil {
		return rule, l.err
	}
	for u := v.URL(it); strings.Contains(u.Selector, "/"); {
		// Servers differ on whether a folder ends in a slash, so try both.
		end := min(strings.LastIndexByte(u.Selector, '/')+1, len(u.Selector)-1)
		u.Type, u.Selector = gopher.TypeMenu, u.Selector[:end]
		if above, err := v.Lookup(u); err == nil {
			return l.Foresee(v, above)
		} else if !errors.Is(err, store.ErrNotFound) {
			return "", err
		}
	}
	return "", nil
}

func (l *Ledger) closure(v *store.View, t trail, it *store.Item) string {
	closed := func(region mark) string {
		a := l.account(v, region)
		if a.closedBy != byLoop && it.Type != gopher.TypeMenu && a.leftovers < l.limits.leftovers() {
			return ""
		}
		return a.rule()
	}
	for _, region := range append(t.regions[:], t.loop) {
		if region != 0 && closed(region) != "" {
			return closed(region)
		}
	}
	if l.limits.isDeep(t.depth, it.Selector) {
		return closed(wholeHost)
	}
	return ""
}

func (l *Ledger) isLarge(v *store.View, t trail) bool {
	for _, region := range t.regions {
		if region == 0 {
			continue
		}
		if a := l.account(v, region); a.isLarge(1) {
			return true
		}
	}
	a := l.account(v, wholeHost)
	return a.isLarge(hostFactor)
}

func mayLeadOn(t gopher.Type) bool { return t == gopher.TypeMenu || t == gopher.TypeHTML }

// backDepth places an item of a large region. Among the menus of one page,
// those with more promise, from 0 to 3, go first.
func backDepth(depth int, leadsOn bool, promise int) int {
	if leadsOn {
		return max(menuBand-8*depth-promise, bandWidth)
	}
	return textBand + depth
}
