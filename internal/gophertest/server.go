// Package gophertest owns a small in-process Gopher server, for tests,
// benchmarks and the demo. It does not import testing.
package gophertest

import (
	"bufio"
	"context"
	"io"
	"net"
	"slices"
	"strings"
	"sync"
	"time"

	"dilton/internal/gopher"
)

// Handler answers one request. The writer is the net.Conn, which is closed when
// the handler returns. Close waits for handlers.
type Handler func(w io.Writer, selector string)

// Request is one request that a server received.
type Request struct {
	Selector string
	Line     string    // the whole first line, with its tabs and line end
	Start    time.Time // when the connection was accepted
	End      time.Time // when the handler returned; zero until then
}

// Server serves Gopher on one address.
type Server struct {
	Host string // what its links say; change it only before the first request
	Port uint16

	listener net.Listener
	stop     context.CancelFunc
	running  sync.WaitGroup

	mu       sync.Mutex
	handler  Handler
	pages    map[string]string
	requests []Request
	unlogged bool
}

// Listen starts a server on an address such as "127.0.0.2:0". The handler gets
// the selectors that Set has not given a page; if nil, they are not found.
func Listen(address string, handler Handler) (*Server, error) {
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return nil, err
	}
	return Serve(listener, handler), nil
}

// Serve is Listen on a listener that the caller made, for TLS say.
func Serve(listener net.Listener, handler Handler) *Server {
	ctx, stop := context.WithCancel(context.Background())
	s := &Server{listener: listener, stop: stop, handler: handler, pages: map[string]string{}}
	if addr, ok := listener.Addr().(*net.TCPAddr); ok {
		s.Host, s.Port = addr.IP.String(), addr.AddrPort().Port()
	}
	s.running.Go(func() { s.accept(ctx) })
	return s
}

// Close stops the server, cuts its connections and waits for its handlers.
func (s *Server) Close() {
	s.stop()
	s.listener.Close()
	s.running.Wait()
}

// URL returns the URL of one of the server's items.
func (s *Server) URL(t gopher.Type, selector string) gopher.URL {
	return gopher.URL{Host: s.Host, Port: s.Port, Type: t, Selector: selector}
}

// Root returns the URL of the root menu.
func (s *Server) Root() gopher.URL { return s.URL(gopher.TypeMenu, "") }

// Set makes the server answer a selector with exactly this body.
func (s *Server) Set(selector, body string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.pages[selector] = body
}

// SetHandler replaces the handler, for one that needs the server's address.
func (s *Server) SetHandler(handler Handler) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.handler = handler
}

// StopRecording keeps a long benchmark from filling memory with requests.
func (s *Server) StopRecording() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.unlogged = true
}

// Requests returns the requests so far, in the order they were read.
func (s *Server) Requests() []Request {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Clone(s.requests)
}

// Count returns how often a selector was requested.
func (s *Server) Count(selector string) (n int) {
	for _, r := range s.Requests() {
		if r.Selector == selector {
			n++
		}
	}
	return n
}

func (s *Server) accept(ctx context.Context) {
	for {
		conn, err := s.listener.Accept()
		if err != nil {
			return
		}
		start := time.Now()
		s.running.Go(func() {
			defer conn.Close()
			defer context.AfterFunc(ctx, func() { conn.Close() })()
			s.serve(conn, start)
		})
	}
}

func (s *Server) serve(conn net.Conn, start time.Time) {
	line, err := bufio.NewReaderSize(conn, 512).ReadString('\n')
	if err != nil && line == "" {
		return
	}
	selector, _, _ := strings.Cut(strings.TrimRight(line, "\r\n"), "\t")

	s.mu.Lock()
	page, isPage := s.pages[selector]
	handler, index := s.handler, len(s.requests)
	if !s.unlogged {
		s.requests = append(s.requests, Request{Selector: selector, Line: line, Start: start})
		defer s.recordEnd(index)
	}
	s.mu.Unlock()

	switch {
	case isPage:
		send(conn, page)
	case handler != nil:
		handler(conn, selector)
	default:
		NotFound(conn, selector)
	}
}

func (s *Server) recordEnd(index int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.requests[index].End = time.Now()
}
