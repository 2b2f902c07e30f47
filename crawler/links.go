package crawler

import (
	"maps"
	"slices"

	"dilton/crawler/internal/trap"
	"dilton/internal/gopher"
	"dilton/internal/store"
)

// change is a transaction that may give other hosts work.
type change struct {
	*store.Tx
	crawler *Crawler
	woken   []store.HostID
}

func (tx *change) wake(id store.HostID) { tx.woken = append(tx.woken, id) }

// update commits a change, and then tells the frontier.
func (c *Crawler) update(apply func(*change) error) error {
	tx := &change{crawler: c}
	err := c.store.Update(func(inner *store.Tx) error {
		tx.Tx = inner
		return apply(tx)
	})
	for i := 0; i < len(tx.woken) && err == nil; i++ {
		c.frontier.Wake(tx.woken[i])
	}
	return err
}

// planner decides what becomes of the links of one page.
type planner struct {
	turn  *turn
	tx    *change
	visit *trap.Visit

	others   map[store.HostID]bool // the other hosts linked to; true if below their roots
	newHosts []gopher.URL
	mirrored []*store.Item
	dropped  int
}

func (p *planner) Admit(u gopher.URL, h *store.Host) bool {
	if h != nil {
		return true
	}
	h, _ = hostOrBlank(nil, u)
	limit := max(p.turn.settings.Limits.Hosts, p.turn.opts.settingsFor(h).Limits.Hosts)
	if !p.turn.census.record(u.Host, domainOf(p.turn.host.Name), limit) {
		p.dropped++
		return false
	}
	p.newHosts = append(p.newHosts, u)
	return true
}

func (p *planner) Plan(target *store.Item, h *store.Host, isNew bool) {
	if p.visit.Place(target, isNew) {
		target.Cut = ""
		target.QueueNow()
	}
	if len(target.Mirrors) > 0 && target.Type.Fetchable() {
		p.mirrored = append(p.mirrored, target)
	}
	if h.ID != p.turn.id {
		if p.others == nil {
			p.others = map[store.HostID]bool{}
		}
		p.others[h.ID] = p.others[h.ID] || !target.IsRoot() && !isSession(target.Type)
	}
}

// finish does what cannot be done while the store is recording the links.
func (p *planner) finish() error {
	if p.dropped > 0 {
		p.turn.log.Warn("links to new hosts dropped; raise limit-hosts to keep them", "host", p.turn.host.Label(), "links", p.dropped)
	}
	for _, u := range p.newHosts {
		via := domainOf(p.turn.host.Name)
		if err := p.tx.EditHost(p.tx.HostNamed(u.Host, u.Port).ID, func(h *store.Host) { h.Contact.Via = via }); err != nil {
			return err
		}
	}
	for _, id := range slices.Sorted(maps.Keys(p.others)) {
		if h := p.tx.Host(id); p.others[id] && !h.Seed {
			if err := queueRoot(p.tx.Tx, h); err != nil {
				return err
			}
		}
		if h := p.tx.Host(id); h.Counts.Ready > 0 || h.RobotsAt.IsZero() {
			p.tx.wake(id)
		}
	}
	for _, it := range p.mirrored {
		if err := p.tx.watchMirrored(it); err != nil {
			return err
		}
	}
	return nil
}
