package searchd

import (
	"cmp"
	"crypto/tls"
	"log/slog"
	"time"

	"dilton/internal/gopher"
)

// Defaults for the Options of the same names.
const (
	DefaultRateLimit            = 20
	DefaultMaxConnections       = 4096
	DefaultMaxClientConnections = 256
	DefaultMaxQueries           = 8
	DefaultReadTimeout          = 10 * time.Second
	DefaultWriteTimeout         = time.Minute
	DefaultQueryTimeout         = 5 * time.Second
)

// Options configure a Server. A cap or timeout left at zero takes its default.
// A client is one IPv4 address or one IPv6 /64.
type Options struct {
	// Hostname and Port are what the server's own Gopher links say. Without
	// them, links name the address that the client connected to.
	Hostname string
	Port     uint16
	// TLS, if set, is offered on the Gopher port beside plain Gopher.
	TLS *tls.Config

	// RateLimit is requests a second for one client, who may spend four seconds'
	// worth at once. Zero turns it off; DefaultRateLimit suits a public server.
	RateLimit            float64
	MaxConnections       int
	MaxClientConnections int
	MaxQueries           int           // running at once; more wait their turn
	ReadTimeout          time.Duration // for a whole request to arrive
	WriteTimeout         time.Duration // for a whole answer to leave
	QueryTimeout         time.Duration // for one query, its wait included

	// The about page shows these, each only if it is set.
	Contact    string
	CrawlDelay time.Duration
	Version    string

	// Submit passes a visitor's server on to the crawler. Nil turns "add my
	// server" off.
	Submit func(gopher.URL) error
	// CheckHost refuses a submitted server that the crawler may not visit.
	CheckHost func(host string, port uint16) error

	// Observe is called after each request, from many goroutines. Its strings
	// come from small fixed sets: "gopher" or "web"; a page such as "search"; and
	// "ok", "bad_request", "not_found", "not_ready", "limited", "busy", "timeout"
	// or "error".
	Observe func(protocol, route, outcome string, took time.Duration)
	// Logger gets the server's own faults. With LogQueries or LogAddresses it
	// also gets a line for each request, with its query or its client's address.
	Logger       *slog.Logger
	LogQueries   bool
	LogAddresses bool
}

func (o Options) withDefaults() Options {
	o.MaxConnections = cmp.Or(o.MaxConnections, DefaultMaxConnections)
	o.MaxClientConnections = cmp.Or(o.MaxClientConnections, DefaultMaxClientConnections)
	o.MaxQueries = cmp.Or(o.MaxQueries, DefaultMaxQueries)
	o.ReadTimeout = cmp.Or(o.ReadTimeout, DefaultReadTimeout)
	o.WriteTimeout = cmp.Or(o.WriteTimeout, DefaultWriteTimeout)
	o.QueryTimeout = cmp.Or(o.QueryTimeout, DefaultQueryTimeout)
	o.Logger = cmp.Or(o.Logger, slog.New(slog.DiscardHandler))
	return o
}
