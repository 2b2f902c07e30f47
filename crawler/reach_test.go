package crawler_test

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"io"
	"net"
	"slices"
	"testing"

	"dilton/internal/netguard"
)

func TestTLSSeedStaysOnTLS(t *testing.T) {
	simulate(t, func(w *world) {
		public, private, err := ed25519.GenerateKey(nil)
		w.check(err)
		certificate, err := x509.CreateCertificate(rand.Reader, &x509.Certificate{}, &x509.Certificate{}, public, private)
		w.check(err)
		config := &tls.Config{Certificates: []tls.Certificate{{Certificate: [][]byte{certificate}, PrivateKey: private}}}
		w.hole("a.test", "127.0.0.2", 2).greet = func(conn net.Conn) net.Conn { return tls.Server(conn, config) }
		w.crawl("gophers://a.test")
		w.equal("fetched", w.totals().Fetched, 3)
	})
}

func TestOnionHostIsTakenUpOnceThereIsAProxy(t *testing.T) {
	simulate(t, func(w *world) {
		const onion = "abcdef.onion"
		proxy := w.hole("tor.test:9050", "127.0.0.9", 2)
		proxy.name, proxy.greet = onion+"\t70", func(conn net.Conn) net.Conn {
			// A SOCKS5 greeting, and then a request with a name and a port.
			_, _ = io.CopyN(io.Discard, conn, 3)
			_, _ = conn.Write([]byte{5, 0})
			_, _ = io.CopyN(io.Discard, conn, int64(5+len(onion)+2))
			_, _ = conn.Write([]byte{5, 0, 0, 1, 0, 0, 0, 0, 0, 0})
			return conn
		}
		w.equal("requests with no proxy", len(w.crawl(onion)), 0)
		w.opts.Guard = w.guard(netguard.Options{Proxy: "127.0.0.9:9050"})
		w.crawl()
		w.equal("fetched", w.totals().Fetched, 3)
		w.equal("dialled", slices.Compact(w.dialled), []string{"127.0.0.9:9050"})
	})
}
