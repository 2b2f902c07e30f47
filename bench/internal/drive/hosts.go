package drive

import (
	"fmt"

	"dilton/internal/gopher"
	"dilton/internal/gophertest"
)

// Roots returns the top menus of count hosts, each in a /24 of its own on
// loopback. They are the same in every run, so that a later one can resume a crawl.
func Roots(count int, port uint16) []gopher.URL {
	roots := make([]gopher.URL, count)
	for i := range roots {
		roots[i] = gopher.URL{Host: fmt.Sprintf("127.%d.%d.1", 70+i/256, i%256), Port: port, Type: gopher.TypeMenu}
	}
	return roots
}

// Serve starts a server at each root, with the handler for that root's number.
func Serve(roots []gopher.URL, handler func(host int) gophertest.Handler) (stop func(), err error) {
	var servers []*gophertest.Server
	stop = func() {
		for _, server := range servers {
			server.Close()
		}
	}
	for i, root := range roots {
		server, err := gophertest.Listen(root.Address(), handler(i))
		if err != nil {
			stop()
			return nil, fmt.Errorf("%w; is another benchmark running?", err)
		}
		server.StopRecording()
		servers = append(servers, server)
	}
	return stop, nil
}
