// Package service owns what the Gopher and web sides share: the content of each
// page as plain data, the rules for what may be shown, and the limits.
package service

import (
	"context"
	"crypto/tls"
	"fmt"
	"log/slog"
	"math"
	"net"
	"runtime/debug"
	"time"

	"golang.org/x/sync/semaphore"
	"golang.org/x/time/rate"

	"dilton/internal/gopher"
	"dilton/internal/snapshot"
	"dilton/internal/store"
	"dilton/searchd/internal/limit"
)

const (
	// MaxRequest is the longest request line: a longest query, all of it
	// percent-encoded, with room to spare.
	MaxRequest = 4096
	// ShutdownGrace is how long open requests may go on after a stop.
	ShutdownGrace = time.Second

	burstSeconds = 4
)

// Config is searchd.Options, where it is described, with the defaults filled in.
type Config struct {
	Hostname string
	Port     uint16
	TLS      *tls.Config

	RateLimit            float64
	MaxConnections       int
	MaxClientConnections int
	MaxQueries           int
	ReadTimeout          time.Duration
	WriteTimeout         time.Duration
	QueryTimeout         time.Duration

	Contact    string
	CrawlDelay time.Duration
	Version    string

	Submit    func(gopher.URL) error
	CheckHost func(host string, port uint16) error

	Observe      func(protocol, route, outcome string, took time.Duration)
	Logger       *slog.Logger
	LogQueries   bool
	LogAddresses bool
}

// Service is safe for concurrent use.
type Service struct {
	Config Config

	source      *snapshot.Source
	conns       *limit.Conns
	gate        *limit.Gate
	requests    *limit.Rate
	submissions *limit.Rate
	copyBytes   *semaphore.Weighted
	faultLog    rate.Sometimes // a lasting fault must not let visitors fill the log
}

// New returns a service over source.
func New(source *snapshot.Source, config Config) *Service {
	s := &Service{
		Config:      config,
		source:      source,
		conns:       limit.NewConns(config.MaxConnections, config.MaxClientConnections),
		gate:        limit.NewGate(config.MaxQueries),
		submissions: limit.NewRate(submissionsAnHour/time.Hour.Seconds(), submissionsAnHour),
		copyBytes:   semaphore.NewWeighted(maxCopyBytes),
		faultLog:    rate.Sometimes{First: 20, Interval: 10 * time.Second},
	}
	if config.RateLimit > 0 {
		s.requests = limit.NewRate(config.RateLimit, int(min(math.Ceil(config.RateLimit*burstSeconds), math.MaxInt32)))
	}
	return s
}

// Listen puts a listener under the connection caps. It accepts *limit.Conn.
func (s *Service) Listen(inner net.Listener) net.Listener {
	return s.conns.Listen(inner, s.Config.Logger)
}

// Visit describes one request, for limits, metrics and the log.
type Visit struct {
	Protocol string
	Route    string // from a fixed set
	Query    string
	Conn     *limit.Conn
}

// Client returns who is asking.
func (v Visit) Client() limit.Client { return limit.ClientAt(v.Conn.Addr) }

// Handle calls answer if the limits allow. If that fails or panics, or they do
// not allow it, Handle returns what to tell the visitor instead.
func (s *Service) Handle(v Visit, answer func() error) (problem *Error) {
	defer func(start time.Time) {
		if cause := recover(); cause != nil {
			problem = s.explain(v, fmt.Errorf("panic: %v\n%s", cause, debug.Stack()))
		}
		s.record(v, problem, time.Since(start))
	}(time.Now())

	switch {
	case v.Conn.Refused:
		return Errorf(Busy, "Too many connections are open. Please try again in a moment.")
	case !s.requests.Allow(v.Client()):
		return Errorf(Limited, "Too many requests. Please slow down, and try again in a moment.")
	}
	return s.explain(v, answer())
}

func (s *Service) record(v Visit, problem *Error, took time.Duration) {
	outcome := OK
	if problem != nil {
		outcome = problem.Outcome
	}
	if s.Config.Observe != nil {
		s.Config.Observe(v.Protocol, v.Route, string(outcome), took)
	}
	if !s.Config.LogQueries && !s.Config.LogAddresses {
		return
	}
	attrs := []any{"protocol", v.Protocol, "route", v.Route, "outcome", outcome, "took", took}
	if s.Config.LogQueries && v.Query != "" {
		attrs = append(attrs, "query", Printable(v.Query))
	}
	if s.Config.LogAddresses {
		attrs = append(attrs, "client", v.Conn.Addr)
	}
	s.Config.Logger.Info("request", attrs...)
}

// read calls use with the newest snapshot's store.
func read[T any](s *Service, use func(*store.View) (T, error)) (result T, err error) {
	snap, err := s.source.Acquire()
	if err != nil {
		return result, err
	}
	defer snap.Close()
	return use(snap.Store)
}

// inTurn runs work under the query gate and the time limit.
func (s *Service) inTurn(ctx context.Context, client limit.Client, light bool, work func(context.Context) error) error {
	ctx, cancel := context.WithTimeout(ctx, s.Config.QueryTimeout)
	defer cancel()
	return s.gate.Run(ctx, client, light, work)
}
