package crawler

import (
	"context"
	"fmt"
	"net/netip"
	"slices"
	"time"

	"dilton/crawler/internal/trap"
	"dilton/internal/netguard"
	"dilton/internal/store"
)

const (
	addressLifetime = time.Hour
	skipLifetime    = 24 * time.Hour
	outOfScope      = "out of scope: it is not the host of a seed; to crawl it, pass --scope all"
)

// screen decides, once a run, whether the host is crawled and with what settings.
func (t *turn) screen(ctx context.Context) error {
	if !t.outdated.Swap(false) && (t.admitted || time.Now().Before(t.skippedUntil)) {
		return nil
	}
	t.settings, t.retryAt = t.opts.settingsFor(t.host), time.Time{}
	t.client.Timeout, t.client.MaxSize = t.settings.Timeout, t.settings.MaxSize
	switch refusal := t.opts.refusal(t.host); {
	case refusal != "":
		return t.skip(refusal)
	case t.strays() && !t.census.hasSeedOn(t.host.Port):
		return t.skip(outOfScope)
	case !t.census.enrol(inDomain, domainOf(t.host.Name), t.host, t.settings.Limits.Hosts):
		return t.skip(t.crowded("in the domain " + domainOf(t.host.Name)))
	}
	t.admitted, t.ledger = true, trap.NewLedger(t.id, t.settings.Limits.forTraps())
	if t.strays() {
		t.address, t.identified = "", false
		return t.locate(ctx)
	}
	if t.host.Contact.Skipped != "" {
		if err := t.editHost(func(h *store.Host) { h.Contact.Skipped = "" }); err != nil {
			return err
		}
	}
	return t.liftCuts(ctx)
}

// strays reports a host that is out of scope, unless it proves to be a seed's
// under another name.
func (t *turn) strays() bool { return t.opts.SeedsOnly && !t.host.Seed }

func (t *turn) crowded(where string) string {
	return fmt.Sprintf("too many hosts %s; raise limit-hosts (now %d)", where, t.settings.Limits.Hosts)
}

func (t *turn) skip(reason string) error {
	t.admitted, t.address, t.skippedUntil = false, "", time.Now().Add(skipLifetime)
	if t.host.Contact.Skipped == reason {
		return nil
	}
	t.log.Debug("host skipped", "host", t.host.Label(), "reason", reason)
	return t.giveUp(func(h *store.Host) { h.Contact.Skipped = reason })
}

// liftCuts queues what was cut under settings that have since been eased.
func (t *turn) liftCuts(ctx context.Context) error {
	limits, before := t.settings.Limits.stored(), t.host.Contact.Limits
	raised := t.settings.Limits.raisedFor(t.host)
	if cut := t.host.Counts.Cut; raised && len(cut) > 0 || cut[ruleExcluded] > 0 {
		err := t.store.Sweep(ctx, t.id, func(it *store.Item) {
			if it.Cut == "" || it.Cut != ruleExcluded && !raised {
				return
			}
			if _, excluded := t.opts.exclusion(t.host, it.Type, it.Selector); !excluded {
				it.Cut = ""
				it.QueueNow()
			}
		})
		if err != nil {
			return err
		}
	}
	return t.store.Update(func(tx *store.Tx) (err error) {
		if raised {
			err = t.ledger.Reset(tx)
		}
		if limits != before && err == nil {
			err = tx.EditHost(t.id, func(h *store.Host) { h.Contact.Limits = limits })
		}
		t.host = tx.Host(t.id)
		return err
	})
}

// locate looks the host's name up. Its next turn is then at that address.
func (t *turn) locate(ctx context.Context) error {
	t.locatedAt = time.Now()
	if netguard.IsOnion(t.host.Name) {
		t.candidates = nil
		return t.moveTo(t.host.Name)
	}
	addrs, err := t.lookUp(ctx)
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case err != nil && t.strays():
		return t.skip(outOfScope)
	case netguard.IsRefused(err):
		return t.skip(err.Error())
	case err != nil:
		return t.markDown(err)
	}
	// The address that worked last time goes first.
	if i := slices.IndexFunc(addrs, func(a netip.Addr) bool { return a.String() == t.host.Contact.Address }); i > 0 {
		addrs[0], addrs[i] = addrs[i], addrs[0]
	}
	t.candidates = addrs
	return t.moveTo(addrs[0].String())
}

// lookUp tries each name of the host, as the most linked may have lapsed.
func (t *turn) lookUp(ctx context.Context) (_ []netip.Addr, first error) {
	ctx, cancel := context.WithTimeout(ctx, min(t.settings.Timeout, connectTimeout))
	defer cancel()
	for _, name := range t.host.Names() {
		addrs, err := t.opts.Guard.Resolve(ctx, name, t.host.Port)
		if err == nil {
			return addrs, nil
		}
		if first == nil {
			first = err
		}
	}
	return nil, first
}

func (t *turn) moveTo(address string) error {
	if t.strays() {
		twins, err := t.twins(address)
		if err != nil {
			return err
		}
		if !slices.ContainsFunc(twins, func(h *store.Host) bool { return h.Seed }) {
			return t.skip(outOfScope)
		}
	}
	if !t.census.enrol(atAddress, networkOf(address), t.host, t.settings.Limits.Hosts) {
		return t.skip(t.crowded("at the address " + address))
	}
	t.address = address
	return nil
}
