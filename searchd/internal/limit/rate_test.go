package limit

import (
	"net/netip"
	"testing"
	"testing/synctest"
	"time"

	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func client(addr string) Client { return ClientAt(netip.MustParseAddr(addr)) }

func numbered(n int) Client {
	return ClientAt(netip.AddrFrom4([4]byte{127, byte(n >> 16), byte(n >> 8), byte(n)}))
}

func TestClientAt(t *testing.T) {
	for _, tt := range []struct {
		a, b string
		same bool
	}{
		{"192.0.2.1", "192.0.2.2", false},
		{"192.0.2.1", "::ffff:192.0.2.1", true},
		{"::ffff:192.0.2.1", "::ffff:192.0.2.2", false},
		{"2001:db8::1", "2001:db8::ffff:0:0:2", true},
		{"2001:db8::1", "2001:db8:0:1::1", false},
	} {
		if same := client(tt.a) == client(tt.b); same != tt.same {
			t.Errorf("%s and %s are one client: %v, want %v", tt.a, tt.b, same, tt.same)
		}
	}
}

func TestRate(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := NewRate(2, 5)
		expect := func(c Client, want int) {
			t.Helper()
			got := 0
			for r.Allow(c) {
				got++
			}
			if got != want {
				t.Errorf("%d requests were allowed, want %d", got, want)
			}
		}
		expect(numbered(1), 5)
		expect(numbered(2), 5)
		time.Sleep(time.Second)
		expect(numbered(1), 2)
		time.Sleep(time.Hour)
		expect(numbered(1), 5)
	})
}

func TestRateMemoryIsBounded(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := NewRate(1, 1)
		for n := range maxBuckets + 100 {
			if !r.Allow(numbered(n)) {
				t.Fatalf("new client %d was refused", n)
			}
		}
		if len(r.buckets) > maxBuckets {
			t.Errorf("%d buckets, want at most %d", len(r.buckets), maxBuckets)
		}
		time.Sleep(time.Hour)
		r.Allow(client("192.0.2.1"))
		if len(r.buckets) != 1 {
			t.Errorf("%d buckets after an hour, want 1", len(r.buckets))
		}
	})
}
