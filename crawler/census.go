package crawler

import (
	"net/netip"
	"slices"
	"sync"

	"golang.org/x/net/publicsuffix"

	"dilton/internal/store"
)

// Hosts beyond Limits.Hosts are recorded, so that status can show them. These
// multiples of it bound even that, as the store keeps every host in memory.
const (
	recordedFactor   = 10 // in one domain
	introducedFactor = 50 // first linked from one domain
)

type grouping uint8

const (
	inDomain grouping = iota
	atAddress
)

type crowd struct {
	by   grouping
	name string
}

// census counts hosts by domain and by address. It is rebuilt from their
// records at each start.
type census struct {
	mu         sync.Mutex
	crawled    map[crowd]map[string]bool // the names and ports let in
	recorded   map[string]int
	introduced map[string]int
	servers    map[string][]store.HostID // by the address and port that they answered on
	seedPorts  map[uint16]bool
}

func newCensus(hosts []*store.Host) *census {
	c := &census{
		crawled:    map[crowd]map[string]bool{},
		recorded:   map[string]int{},
		introduced: map[string]int{},
		servers:    map[string][]store.HostID{},
		seedPorts:  map[uint16]bool{},
	}
	for _, h := range hosts {
		c.introduced[h.Contact.Via]++
		c.seedPorts[h.Port] = c.seedPorts[h.Port] || h.Seed
		reached := h.Contact.Address != ""
		if reached {
			c.noteServer(h.Contact.Address, h)
		}
		for _, name := range h.Names() {
			c.recorded[domainOf(name)]++
			if h.Contact.Skipped == "" && (reached || h.Contact.Failures > 0) {
				c.members(crowd{inDomain, domainOf(name)})[endpoint(name, h.Port)] = true
			}
			if reached {
				c.members(crowd{atAddress, networkOf(h.Contact.Address)})[endpoint(name, h.Port)] = true
			}
		}
	}
	return c
}

func (c *census) members(of crowd) map[string]bool {
	if c.crawled[of] == nil {
		c.crawled[of] = map[string]bool{}
	}
	return c.crawled[of]
}

// enrol reports whether h has, or gets, one of the places of a domain or
// address. The host of a seed always does.
func (c *census) enrol(by grouping, name string, h *store.Host, places int) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	members, member := c.members(crowd{by, name}), endpoint(h.Name, h.Port)
	if h.Seed || len(members) < places {
		members[member] = true
	}
	return members[member]
}

// record reports whether a new host may be recorded, and counts it if so. It
// is linked from the domain via, or from none.
func (c *census) record(name, via string, limit int) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	domain := domainOf(name)
	if c.recorded[domain]/recordedFactor >= limit || via != "" && c.introduced[via]/introducedFactor >= limit {
		return false
	}
	c.recorded[domain]++
	c.introduced[via]++
	return true
}

func (c *census) noteServer(address string, h *store.Host) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if server := endpoint(address, h.Port); !slices.Contains(c.servers[server], h.ID) {
		c.servers[server] = append(c.servers[server], h.ID)
	}
}

// hostsAt returns the hosts that have ever answered on that address and port.
func (c *census) hostsAt(address string, port uint16) []store.HostID {
	c.mu.Lock()
	defer c.mu.Unlock()
	return slices.Clone(c.servers[endpoint(address, port)])
}

func (c *census) noteSeed(port uint16) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.seedPorts[port] = true
}

func (c *census) hasSeedOn(port uint16) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.seedPorts[port]
}

// domainOf returns what one owner registers: a domain, or an address's network.
func domainOf(name string) string {
	if _, err := netip.ParseAddr(name); err == nil {
		return networkOf(name)
	}
	if domain, err := publicsuffix.EffectiveTLDPlusOne(name); err == nil {
		return domain
	}
	return name
}

// networkOf counts an IPv6 /64 as one address, since one machine gets all of it.
func networkOf(address string) string {
	if addr, err := netip.ParseAddr(address); err == nil && addr.Unmap().Is6() {
		return netip.PrefixFrom(addr, 64).Masked().String()
	}
	return address
}
