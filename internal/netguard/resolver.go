package netguard

import (
	"context"
	"errors"
	"net"
	"net/netip"
	"strings"
)

// systemResolver is the system's resolver, except that it asks DNS neither for
// localhost and its subdomains (RFC 6761) nor, when offline, for anything.
type systemResolver struct {
	offline bool
}

func (r systemResolver) LookupNetIP(ctx context.Context, network, host string) ([]netip.Addr, error) {
	local := inDomain(host, "localhost")
	if !local && !r.offline {
		return net.DefaultResolver.LookupNetIP(ctx, network, host)
	}
	hostsFile := net.Resolver{PreferGo: true, Dial: func(context.Context, string, string) (net.Conn, error) {
		return nil, errors.ErrUnsupported
	}}
	addrs, err := hostsFile.LookupNetIP(ctx, network, host)
	switch {
	case err == nil || ctx.Err() != nil:
		return addrs, err
	case local:
		return []netip.Addr{netip.AddrFrom4([4]byte{127, 0, 0, 1}), netip.IPv6Loopback()}, nil
	}
	return nil, &net.DNSError{
		Name:       host,
		Err:        "no such host in /etc/hosts, and DNS is not asked while --net allows only loopback",
		IsNotFound: true,
	}
}

// inDomain reports whether host's last label is top.
func inDomain(host, top string) bool {
	host = strings.TrimSuffix(host, ".")
	return strings.EqualFold(host[strings.LastIndex(host, ".")+1:], top)
}
