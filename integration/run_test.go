//go:build integration

package integration

import (
	"os"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"dilton/internal/gopher"
	"dilton/internal/gophertest"
)

// holeAbout starts a server with one public and one personal text on a subject.
func holeAbout(t *testing.T, ip, subject string) *gophertest.Server {
	t.Helper()
	hole := listenGopher(t, ip)
	hole.Set("", gophertest.Menu(
		hole.Link(gopher.TypeText, "Facts", "/facts.txt"),
		hole.Link(gopher.TypeText, "Letter", "/personal/letter.txt"),
	))
	hole.Set("/facts.txt", "All that is known about the "+subject+".\n")
	hole.Set("/personal/letter.txt", "In confidence: I have seen the "+subject+".\n")
	return hole
}

func (s server) awaitHits(query string, want int) {
	s.t.Helper()
	eventually(s.t, "the hits for "+query+" are right", func() bool { return s.hits(query) == want })
}

func (s server) follow(menu, label string) (selector, answer string) {
	s.t.Helper()
	link, ok := linkIn(menu, label)
	if !ok {
		s.t.Fatalf("no link %q in\n%s", label, menu)
	}
	return link.Selector, s.ask(link.Selector)
}

func TestRunTakesRequests(t *testing.T) {
	t.Parallel()
	seed, submitted := holeAbout(t, "127.0.0.2", "marmot"), holeAbout(t, "127.0.0.3", "vole")
	d := newDilton(t)
	run := d.serve("run", "--publish-every", "1s", seed.Root().String())
	if page := run.ask("/search\tmarmot"); !strings.Contains(page, firstCrawl) && !d.has("snapshots/current") {
		t.Fatalf("before the first snapshot:\n%s", page)
	}
	stop := run.keepAsking("facts")
	run.awaitHits("marmot", 2)

	run.ask("/submit\t" + submitted.Root().Address())
	run.awaitHits("vole", 2)

	_, details := run.follow(run.ask("/search\tconfidence marmot"), "etails")
	cache, cached := run.follow(details, "Cached text")
	if !strings.Contains(cached, "In confidence") {
		t.Fatalf("the cached text is\n%s", cached)
	}
	d.run("forget", seed.URL(gopher.TypeMenu, "/personal/").String())
	run.awaitHits("marmot", 1)
	if cached := run.ask(cache); strings.Contains(cached, "In confidence") {
		t.Errorf("the forgotten text is still cached:\n%s", cached)
	}
	d.run("forget", submitted.Root().Address())
	run.awaitHits("vole", 0)
	want := []string{seed.Root().String(), seed.URL(gopher.TypeText, "/facts.txt").String()}
	if slices.Sort(want); !slices.Equal(d.export().urls(), want) {
		t.Errorf("exported %q, want %q", d.export().urls(), want)
	}
	stop()
	run.shutDown()
	d.run("verify")
}

func TestRunStopsOnASignal(t *testing.T) {
	t.Parallel()
	for _, signal := range []os.Signal{syscall.SIGINT, syscall.SIGTERM} {
		t.Run(signal.String(), func(t *testing.T) {
			space, d := newSpace(t), newDilton(t)
			space.slowTo(100 * time.Millisecond)
			run := d.serve("run", space.crawlArgs("--publish-every", "200ms")...)
			eventually(t, "there are hits", func() bool { return run.hits("shelf") > 0 })
			start := time.Now()
			run.stop(signal)
			t.Logf("it ended after %v", time.Since(start).Round(time.Millisecond))
			run.succeed()
			d.run("verify")
		})
	}
}

func TestSearchdMovesToNewerSnapshots(t *testing.T) {
	t.Parallel()
	d := newDilton(t)
	searchd := d.serve("searchd")
	if page := searchd.ask("/search\tfacts"); !strings.Contains(page, firstCrawl) {
		t.Fatalf("before the first snapshot:\n%s", page)
	}
	stop := searchd.keepAsking("facts")
	for ip, subject := range map[string]string{"127.0.0.2": "marmot", "127.0.0.3": "vole"} {
		d.run("crawl", holeAbout(t, ip, subject).Root().String())
		start := time.Now()
		searchd.awaitHits(subject, 2)
		t.Logf("it moved within %v", time.Since(start).Round(time.Millisecond))
	}
	stop()
	searchd.shutDown()
}
