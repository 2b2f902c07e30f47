package crawler_test

import (
	"fmt"
	"io"
	"net/netip"
	"strings"
	"testing"

	"dilton/crawler"
	"dilton/internal/gopher"
	"dilton/internal/gophertest"
	"dilton/internal/netguard"
	"dilton/internal/store"
)

// BenchmarkCrawl stores 200 loopback hosts of 105 items each, with no index.
// The servers run in the same process.
func BenchmarkCrawl(b *testing.B) {
	check := func(err error) {
		if err != nil {
			b.Fatal(err)
		}
	}
	var seeds []gopher.URL
	for i := range 200 {
		server, err := gophertest.Listen(fmt.Sprintf("127.7.0.%d:0", i+1), nil)
		check(err)
		b.Cleanup(server.Close)
		server.StopRecording()
		server.SetHandler(benchmarkSite(server))
		seeds = append(seeds, server.Root())
	}
	guard, err := netguard.New(netguard.Options{Networks: []netip.Prefix{netip.MustParsePrefix("127.0.0.0/8")}})
	check(err)
	var items int64
	for b.Loop() {
		s, err := store.Open(b.TempDir(), store.Options{})
		check(err)
		c, err := crawler.New(s, crawler.Options{Guard: guard})
		check(err)
		check(c.Seed(seeds...))
		check(c.Run(b.Context()))
		check(s.Close())
		items += c.Progress().Fetched
	}
	b.ReportMetric(float64(items)/b.Elapsed().Seconds(), "items/s")
}

func benchmarkSite(s *gophertest.Server) gophertest.Handler {
	self := fmt.Sprintf("\t%s\t%d", s.Host, s.Port)
	return func(w io.Writer, selector string) {
		switch {
		case selector == "":
			fmt.Fprint(w, menu(times(4, "1Folder\t/d%d"+self)...))
		case !strings.HasPrefix(selector, "/d"):
			gophertest.NotFound(w, selector)
		case strings.HasSuffix(selector, ".txt"):
			fmt.Fprint(w, s.Host, selector, strings.Repeat(" Some words make up a line of this text.\n", 50))
		default:
			fmt.Fprint(w, menu(times(25, "0Text\t"+selector+"/%d.txt"+self)...))
		}
	}
}
