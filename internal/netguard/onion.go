package netguard

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/url"
	"strconv"
	"strings"

	"golang.org/x/net/proxy"
)

// ErrNoProxy is the cause of the error for an .onion host when Options.Proxy is empty.
var ErrNoProxy = errors.New("an .onion host needs a SOCKS5 proxy; to reach it, pass --proxy with Tor's address")

// IsOnion reports whether host is a Tor onion service, to be reached with DialOnion.
func IsOnion(host string) bool {
	return strings.Contains(strings.TrimSuffix(host, "."), ".") && inDomain(host, "onion")
}

type socksProxy struct {
	host string
	port uint16
	auth *proxy.Auth
}

// parseProxy returns nil for "". Its error leaves s out, as s may hold a password.
func parseProxy(s string) (*socksProxy, error) {
	if s = strings.TrimSpace(s); s == "" {
		return nil, nil
	}
	if !strings.Contains(s, "://") {
		s = "socks5://" + s
	}
	u, err := url.Parse(s)
	if err != nil || u.Scheme != "socks5" && u.Scheme != "socks5h" || u.Hostname() == "" {
		return nil, errors.New("the proxy is not a SOCKS5 address; write it as in socks5://127.0.0.1:9050")
	}
	port, err := strconv.ParseUint(u.Port(), 10, 16)
	if err != nil || port == 0 {
		return nil, errors.New("the proxy needs a port from 1 to 65535, as in socks5://127.0.0.1:9050")
	}
	p := &socksProxy{host: u.Hostname(), port: uint16(port)}
	if u.User != nil {
		password, _ := u.User.Password()
		p.auth = &proxy.Auth{User: u.User.Username(), Password: password}
	}
	return p, nil
}

// DialOnion connects to an .onion host through the proxy, which is sent the
// name. The operator chose the proxy, so it need not be public and may be on
// any port, but it must be inside Options.Networks if those are set.
func (g *Guard) DialOnion(ctx context.Context, host string, port uint16) (net.Conn, error) {
	if !IsOnion(host) {
		return nil, &RefusedError{Target: host, Rule: "is not an .onion host, and the proxy is for those only"}
	}
	if err := g.CheckHost(host, port); err != nil {
		return nil, err
	}
	addrs, err := g.lookup(ctx, g.proxy.host, g.checkNetworks)
	if err != nil {
		return nil, fmt.Errorf("SOCKS5 proxy: %w", err)
	}
	toProxy := proxyDialer(func(ctx context.Context) (net.Conn, error) { return g.dialAny(ctx, addrs, g.proxy.port) })
	socks, err := proxy.SOCKS5("tcp", hostPort(g.proxy.host, g.proxy.port), g.proxy.auth, toProxy)
	if err != nil {
		return nil, fmt.Errorf("SOCKS5 proxy: %w", err)
	}
	return socks.(proxy.ContextDialer).DialContext(ctx, "tcp", hostPort(host, port))
}

func hostPort(host string, port uint16) string {
	return net.JoinHostPort(host, strconv.Itoa(int(port)))
}

// A proxyDialer connects to the checked addresses of the proxy, whatever
// address it is given.
type proxyDialer func(context.Context) (net.Conn, error)

func (d proxyDialer) DialContext(ctx context.Context, _, _ string) (net.Conn, error) {
	return d(ctx)
}

func (d proxyDialer) Dial(_, _ string) (net.Conn, error) {
	return d(context.Background())
}
