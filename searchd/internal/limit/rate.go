// Package limit owns what keeps one client from spoiling the server for the
// rest: request rates, the table of open connections and the queue of queries.
package limit

import (
	"maps"
	"net"
	"net/netip"
	"sync"
	"time"

	"golang.org/x/time/rate"
)

// Client is what limits are counted by: an IPv4 address or an IPv6 /64.
type Client netip.Prefix

// ClientAt returns the client that an address belongs to.
func ClientAt(addr netip.Addr) Client {
	addr = addr.Unmap()
	prefix, _ := addr.Prefix(min(addr.BitLen(), 64)) // the length always suits the address
	return Client(prefix)
}

// AddrPort returns the IP address and port of addr, or zero if it has none.
func AddrPort(addr net.Addr) netip.AddrPort {
	tcp, ok := addr.(*net.TCPAddr)
	if !ok {
		return netip.AddrPort{}
	}
	return netip.AddrPortFrom(tcp.AddrPort().Addr().Unmap().WithZone(""), tcp.AddrPort().Port())
}

// maxBuckets bounds the memory of a Rate.
const maxBuckets = 1 << 16

// Rate is a token bucket for each client. A nil Rate allows everything.
type Rate struct {
	perSecond rate.Limit
	burst     int

	mu      sync.Mutex
	buckets map[Client]*rate.Limiter
	swept   time.Time
}

// NewRate lets each client make burst requests at once, and then perSecond.
func NewRate(perSecond float64, burst int) *Rate {
	return &Rate{perSecond: rate.Limit(perSecond), burst: burst, buckets: map[Client]*rate.Limiter{}}
}

// Allow counts a request and reports whether it is within the rate.
func (r *Rate) Allow(client Client) bool {
	if r == nil {
		return true
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	bucket := r.buckets[client]
	if bucket == nil {
		r.makeRoom()
		bucket = rate.NewLimiter(r.perSecond, r.burst)
		r.buckets[client] = bucket
	}
	return bucket.Allow()
}

// makeRoom drops full buckets, which are as good as new. If the table is still
// full it drops any one: forgiving a client is better than refusing a newcomer.
func (r *Rate) makeRoom() {
	if time.Since(r.swept) > time.Minute {
		r.swept = time.Now()
		maps.DeleteFunc(r.buckets, func(_ Client, b *rate.Limiter) bool { return b.Tokens() >= float64(r.burst) })
	}
	for client := range r.buckets {
		if len(r.buckets) < maxBuckets {
			break
		}
		delete(r.buckets, client)
	}
}
