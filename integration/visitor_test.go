//go:build integration

package integration

import (
	"context"
	"io"
	"net"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"time"

	"dilton/internal/gopher"
)

const firstCrawl = "the first crawl is under way"

// server is a dilton that serves Gopher.
type server struct {
	*process
	address string
}

// serve starts searchd or run on a free port.
func (d dilton) serve(command string, args ...string) server {
	d.t.Helper()
	p := d.start(command, append([]string{"--listen", "127.0.0.1:0", "--rate-limit", "0"}, args...)...)
	return server{p, p.awaitLog(`serving Gopher.*?(127\.0\.0\.1:\d+)`)[1]}
}

// askGopher is a client that shares no code with the product.
func askGopher(address, request string) (string, error) {
	conn, err := net.DialTimeout("tcp", address, patience)
	if err != nil {
		return "", err
	}
	defer conn.Close()
	if err := conn.SetDeadline(time.Now().Add(patience)); err != nil {
		return "", err
	}
	if _, err := io.WriteString(conn, request+"\r\n"); err != nil {
		return "", err
	}
	answer, err := io.ReadAll(conn)
	return string(answer), err
}

func (s server) ask(request string) string {
	s.t.Helper()
	answer, err := askGopher(s.address, request)
	must(s.t, err)
	return answer
}

// hitsIn returns the total that a page of results states.
func hitsIn(page string) (total int) {
	if match := regexp.MustCompile(`(?m)^i([\d,]+) hits? for`).FindStringSubmatch(page); match != nil {
		total, _ = strconv.Atoi(strings.ReplaceAll(match[1], ",", ""))
	}
	return total
}

func (s server) hits(query string) int {
	s.t.Helper()
	return hitsIn(s.ask("/search\t" + query))
}

// linkIn returns the first link of a menu whose label has the words.
func linkIn(menu, words string) (u gopher.URL, ok bool) {
	for item := range gopher.Items(menu) {
		if item.IsLink() && strings.Contains(item.Label, words) {
			return item.URL, true
		}
	}
	return u, false
}

// keepAsking searches over and over until stop, which counts the answers. Each
// must be whole and no error, and once there are hits there must always be.
func (s server) keepAsking(query string) (stop func() int) {
	ctx, cancel := context.WithCancel(context.Background())
	var asking sync.WaitGroup
	var answers int
	asking.Go(func() {
		for found := false; ctx.Err() == nil; time.Sleep(20 * time.Millisecond) {
			page, err := askGopher(s.address, "/search\t"+query)
			hits := hitsIn(page)
			if err != nil || !strings.HasSuffix(page, "\r\n.\r\n") || strings.Contains("\n"+page, "\n3") || found && hits == 0 {
				s.t.Errorf("search %d failed: %v\n%s", answers+1, err, page)
				return
			}
			found, answers = hits > 0, answers+1
		}
	})
	stop = func() int {
		cancel()
		asking.Wait()
		return answers
	}
	s.t.Cleanup(func() { stop() })
	return stop
}

// shutDown ends the server as an init system would.
func (s server) shutDown() {
	s.t.Helper()
	s.stop(syscall.SIGTERM)
	s.succeed()
}
