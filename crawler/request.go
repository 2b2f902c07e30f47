package crawler

import (
	"context"
	"errors"
	"net"
	"net/netip"
	"time"

	"dilton/frontier"
	"dilton/internal/gopher"
	"dilton/internal/netguard"
	"dilton/internal/store"
)

const (
	connectTimeout = 30 * time.Second
	// A host that was answering is down after this many failures in a row to
	// connect, or to answer. One bad item or a few say nothing about the host.
	connectPatience = 3
	answerPatience  = 25
	// While a host has items in the results, it is tried at least this often.
	slowestRetry = 24 * time.Hour
	// After so many failures to find a host at all, a new run too keeps the back-off.
	freeRetries = 3
)

var errEmpty = errors.New("the answer was empty")

// dialer connects to the address that the site's turn holds, whatever its name
// has come to mean since.
func (s *site) dialer(guard *netguard.Guard) func(context.Context, string, string) (net.Conn, error) {
	return func(ctx context.Context, _, address string) (conn net.Conn, err error) {
		u, err := gopher.ParseURL(address)
		if err != nil {
			return nil, err
		}
		dialCtx, cancel := context.WithTimeout(ctx, connectTimeout)
		defer cancel()
		if len(s.candidates) == 0 {
			conn, err = guard.DialOnion(ctx, u.Host, u.Port)
		} else {
			conn, err = guard.Dial(dialCtx, netip.AddrPortFrom(s.candidates[0], u.Port))
		}
		if err != nil {
			return nil, err
		}
		return s.lease.meter(ctx, conn), nil
	}
}

// reply is an answer, or as much of one as came before the failure.
type reply struct {
	gopher.Answer
	failure error
}

// request makes the turn's request, and keeps the host's health up to date. The
// reply is nil if there was no connection, which is then no fault of the item.
func (t *turn) request(ctx context.Context, u gopher.URL) (*reply, error) {
	t.report(func(p *Progress) { p.Requests++; p.InFlight++ })
	answer, failure := t.client.Fetch(ctx, u)
	t.report(func(p *Progress) { p.Bytes += int64(len(answer.Body)); p.InFlight-- })
	t.requested, t.lastRequest = true, time.Now()
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	r := &reply{answer, failure}
	if failure != nil {
		t.pace.Failed()
		t.failures++
		t.log.Debug("request failed", "url", u, "cause", failure)
	}
	switch {
	case errors.Is(failure, gopher.ErrConnect):
		return nil, t.unreachable(failure)
	case t.failures >= answerPatience && failure != nil:
		return r, t.markDown(failure)
	case failure != nil && len(answer.Body) == 0:
		return r, nil
	case len(answer.Body) == 0:
		t.pace.Failed()
		r.failure = errEmpty
	case failure == nil:
		t.pace.Answered(answer.FirstByte)
		t.failures = 0
	}
	return r, t.markUp()
}

func (t *turn) unreachable(cause error) error {
	switch {
	case netguard.IsRefused(cause):
		return t.skip(cause.Error())
	case t.answered && t.failures < connectPatience:
		return nil
	case len(t.candidates) > 1:
		t.candidates = t.candidates[1:]
		return t.moveTo(t.candidates[0].String())
	}
	return t.markDown(cause)
}

func (t *turn) markUp() error {
	t.answered = true
	was := t.host.Contact
	if was.Failures == 0 && was.Address == t.address {
		return nil
	}
	if was.Failures > 0 {
		t.log.Info("host is back", "host", t.host.Label())
	}
	t.identified = t.identified && was.Address == t.address
	t.census.noteServer(t.address, t.host)
	return t.editHost(func(h *store.Host) {
		c := &h.Contact
		c.Address, c.Error, c.Failures, c.DownSince, c.RetryAt = t.address, "", 0, time.Time{}, time.Time{}
		h.Expired = false
	})
}

// markDown puts the host off until a retry. Its queue stays as it is.
func (t *turn) markDown(cause error) error {
	t.log.Debug("host is down", "host", t.host.Label(), "cause", cause)
	t.address, t.answered, t.robotsAsked, t.robotsEmpty = "", false, 0, 0
	t.failures = min(t.failures, answerPatience-connectPatience)
	now := time.Now()
	return t.giveUp(func(h *store.Host) {
		c := &h.Contact
		if c.Error = cause.Error(); c.Failures == 0 {
			c.DownSince = now
		}
		c.Failures++
		wait := frontier.Retry(c.Failures)
		if grace := t.opts.Grace - now.Sub(c.DownSince); grace > 0 {
			wait = min(wait, slowestRetry, grace)
		} else {
			h.Expired = true
		}
		if c.RetryAt = now.Add(wait); isAbsent(cause) && c.Failures <= freeRetries {
			t.retryAt, c.RetryAt = c.RetryAt, now
		}
	})
}

// isAbsent reports a failure that came at once and reached no server, as when
// either machine is offline. To try again costs nobody anything.
func isAbsent(cause error) bool {
	if timeout, ok := errors.AsType[net.Error](cause); ok && timeout.Timeout() {
		return false
	}
	_, unnamed := errors.AsType[*net.DNSError](cause)
	return unnamed || errors.Is(cause, gopher.ErrConnect)
}
