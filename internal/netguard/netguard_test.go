package netguard

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/netip"
	"slices"
	"strings"
	"sync"
	"testing"
)

// fakeNet stands in for DNS and the network, and records what is asked of it.
// Every dial fails with errDialled.
type fakeNet struct {
	names           map[string]string // addresses, separated by spaces
	lookups, dialed []string
}

var errDialled = errors.New("dialled")

func (f *fakeNet) LookupNetIP(_ context.Context, _, host string) (addrs []netip.Addr, _ error) {
	f.lookups = append(f.lookups, host)
	for addr := range strings.FieldsSeq(f.names[host]) {
		addrs = append(addrs, netip.MustParseAddr(addr))
	}
	return addrs, nil
}

func (f *fakeNet) DialContext(_ context.Context, _, address string) (net.Conn, error) {
	f.dialed = append(f.dialed, address)
	return nil, errDialled
}

func prefixes(list string) (networks []netip.Prefix) {
	for network := range strings.FieldsSeq(list) {
		networks = append(networks, netip.MustParsePrefix(network))
	}
	return networks
}

func fakeGuard(t *testing.T, networks, proxy string) (*Guard, *fakeNet) {
	t.Helper()
	fake := &fakeNet{names: map[string]string{}}
	g, err := New(Options{Networks: prefixes(networks), Proxy: proxy, Resolver: fake, Dialer: fake})
	if err != nil {
		t.Fatal(err)
	}
	return g, fake
}

// checkVerdict holds every way in to the same verdict on an address and port.
func checkVerdict(t *testing.T, networks, addr string, port uint16, allowed bool) {
	t.Helper()
	g, fake := fakeGuard(t, networks, "")
	fake.names["name.test"] = addr
	_, dialErr := g.Dial(t.Context(), netip.AddrPortFrom(netip.MustParseAddr(addr), port))
	_, literalErr := g.DialHost(t.Context(), addr, port)
	_, nameErr := g.DialHost(t.Context(), "name.test", port)
	for _, err := range []error{g.CheckHost(addr, port), dialErr, literalErr, nameErr} {
		if IsRefused(err) == allowed {
			t.Errorf("%s port %d within %q: got %v", addr, port, networks, err)
		}
	}
	if allowed && len(fake.dialed) != 3 || !allowed && len(fake.dialed) != 0 {
		t.Errorf("%s port %d within %q: dialled %v", addr, port, networks, fake.dialed)
	}
}

func TestAddresses(t *testing.T) {
	tests := []struct{ networks, allowed, refused string }{
		{
			"",
			"11.0.0.1 100.128.0.1 172.32.0.1 2a00::1 ::ffff:11.0.0.1 64:ff9b::b00:1",
			`0.0.0.0 0.1.2.3 10.0.0.1 100.64.0.1 127.9.9.9 169.254.1.1 172.31.0.1 192.0.0.8 192.0.2.1 192.168.0.1
			198.19.0.1 224.0.0.1 255.255.255.255 :: ::1 ::7f00:1 ::ffff:10.0.0.1 ::ffff:0:a00:1 64:ff9b::a00:1
			64:ff9b::e000:1 64:ff9b:1::b00:1 100::1 2001::1 2001:db8::1 2002:a00:1:: 3fff::1 fd00::1 fe80::1 fec0::1
			ff02::1 2a00::1%eth0`,
		},
		{"127.0.0.0/8", "127.0.0.2 ::ffff:127.0.0.1", "11.0.0.1 10.0.0.1 ::1 0.0.0.0 64:ff9b::7f00:1"},
		{"::ffff:10.0.0.0/104 ::1/128", "10.1.1.1 ::1", "127.0.0.1"},
		{"0.0.0.0/0 ::/0", "10.0.0.1 fd00::1", "0.0.0.0 ::ffff:0.0.0.0 :: 224.0.0.1"},
	}
	for _, tt := range tests {
		for addr := range strings.FieldsSeq(tt.allowed) {
			checkVerdict(t, tt.networks, addr, 70, true)
		}
		for addr := range strings.FieldsSeq(tt.refused) {
			checkVerdict(t, tt.networks, addr, 70, false)
		}
	}
}

func TestPorts(t *testing.T) {
	for _, port := range []uint16{0, 22, 23, 25, 53, 80, 587, 631, 3306, 5432, 6379, 6667, 11211, 27017} {
		checkVerdict(t, "", "11.0.0.1", port, false)
		checkVerdict(t, "127.0.0.0/8", "127.0.0.1", port, false)
	}
	for port := range 1 << 16 {
		usable := slices.Contains([]int{70, 105, 300, 3000, 8070}, port) || port/100 == 70 || port >= 32768
		if err := checkPort(uint16(port)); usable && err != nil {
			t.Error(err)
		}
	}
}

func TestResolve(t *testing.T) {
	g, fake := fakeGuard(t, "", "")
	fake.names["mixed.test"] = "2a00::1 10.0.0.1 11.0.0.2 ::ffff:11.0.0.1 11.0.0.1"
	fake.names["inside.test"] = "10.0.0.1"
	for host, want := range map[string]string{
		"mixed.test":  "[11.0.0.1 11.0.0.2 2a00::1] <nil>",
		"inside.test": "[] inside.test: 10.0.0.1 is not a public address (private); to allow it, pass --net 10.0.0.1/32",
		"none.test":   "[] lookup none.test: no such host",
	} {
		if got := fmt.Sprint(g.Resolve(t.Context(), host, 70)); got != want {
			t.Errorf("%s: got %s, want %s", host, got, want)
		}
	}
	_, err := g.DialHost(t.Context(), "mixed.test", 70)
	if want := []string{"11.0.0.1:70", "11.0.0.2:70", "[2a00::1]:70"}; !errors.Is(err, errDialled) || !slices.Equal(fake.dialed, want) {
		t.Errorf("dialled %v, %v", fake.dialed, err)
	}
}

func TestLoopbackNetworksStayOffline(t *testing.T) {
	for networks, want := range map[string]bool{"": false, "127.0.0.0/8 ::1/128": true, "127.0.0.1/4": false, "::1/128 10.0.0.0/8": false} {
		g, err := New(Options{Networks: prefixes(networks)})
		if err != nil || g.resolver != (systemResolver{offline: want}) {
			t.Fatalf("%q: got %+v, %v", networks, g, err)
		}
	}
	offline := systemResolver{offline: true}
	if addrs, err := offline.LookupNetIP(t.Context(), "ip", "hole.localhost"); err != nil || !addrs[0].IsLoopback() {
		t.Errorf("hole.localhost: got %v, %v", addrs, err)
	}
	if _, err := offline.LookupNetIP(t.Context(), "ip", "hole.invalid"); err == nil || !strings.Contains(err.Error(), "/etc/hosts") {
		t.Errorf("hole.invalid: got %v", err)
	}
}

func TestOnionRefusals(t *testing.T) {
	tests := []struct {
		networks, proxy, host string
		port                  uint16
		want                  string
	}{
		{"", "", "a.onion", 70, "needs a SOCKS5 proxy"},
		{"", "127.0.0.1:9050", "A.Onion.", 25, "another service"},
		{"", "127.0.0.1:9050", "10.0.0.1", 70, "not an .onion host"},
		{"127.0.0.0/8", "10.0.0.1:9050", "a.onion", 70, "outside the networks"},
	}
	for _, tt := range tests {
		g, fake := fakeGuard(t, tt.networks, tt.proxy)
		if _, err := g.DialOnion(t.Context(), tt.host, tt.port); !IsRefused(err) || !strings.Contains(err.Error(), tt.want) {
			t.Errorf("%+v: got %v", tt, err)
		}
		if _, err := g.Resolve(t.Context(), tt.host, 70); !IsRefused(err) {
			t.Errorf("%+v: Resolve gives %v", tt, err)
		}
		if len(fake.lookups)+len(fake.dialed) > 0 {
			t.Errorf("%+v: looked up %v and dialled %v", tt, fake.lookups, fake.dialed)
		}
	}
}

func TestBadProxy(t *testing.T) {
	for _, proxy := range []string{"http://a:1", "a", "a:0", ":9050", "socks5://me:secret@a:99999"} {
		if _, err := New(Options{Proxy: proxy}); err == nil || strings.Contains(err.Error(), "secret") {
			t.Errorf("%s: got %v", proxy, err)
		}
	}
}

// echoSOCKS accepts one SOCKS5 connection and answers it with its own request.
func echoSOCKS(listener net.Listener) {
	conn, err := listener.Accept()
	if err != nil {
		return
	}
	defer conn.Close()
	// A fault here shows as an error in the client.
	read := func(n byte) []byte {
		b := make([]byte, n)
		_, _ = io.ReadFull(conn, b)
		return b
	}
	read(read(2)[1])
	_, _ = conn.Write([]byte{5, 0})
	name := read(read(5)[4])
	port := read(2)
	_, _ = conn.Write([]byte{5, 0, 0, 1, 0, 0, 0, 0, 0, 0})
	fmt.Fprintf(conn, "%s %v", name, port)
}

func TestDialOnion(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	var server sync.WaitGroup
	defer server.Wait()
	defer listener.Close()
	server.Go(func() { echoSOCKS(listener) })

	fake := &fakeNet{}
	g, err := New(Options{Networks: prefixes("127.0.0.0/8"), Proxy: "socks5h://" + listener.Addr().String(), Resolver: fake})
	if err != nil {
		t.Fatal(err)
	}
	conn, err := g.DialHost(t.Context(), "hole.onion", 70)
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	if got, err := io.ReadAll(conn); string(got) != "hole.onion [0 70]" || len(fake.lookups) > 0 {
		t.Errorf("the proxy was asked for %q (%v), and DNS for %v", got, err, fake.lookups)
	}
}
