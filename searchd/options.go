package searchd

import (
	"cmp"
	"log/slog"
	"time"

	"dilton/searchd/internal/service"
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

// Options configure a Server. A cap or timeout left at zero takes its default,
// but a RateLimit of zero is off: DefaultRateLimit suits a public server.
type Options = service.Config

func withDefaults(o Options) Options {
	o.MaxConnections = cmp.Or(o.MaxConnections, DefaultMaxConnections)
	o.MaxClientConnections = cmp.Or(o.MaxClientConnections, DefaultMaxClientConnections)
	o.MaxQueries = cmp.Or(o.MaxQueries, DefaultMaxQueries)
	o.ReadTimeout = cmp.Or(o.ReadTimeout, DefaultReadTimeout)
	o.WriteTimeout = cmp.Or(o.WriteTimeout, DefaultWriteTimeout)
	o.QueryTimeout = cmp.Or(o.QueryTimeout, DefaultQueryTimeout)
	o.Logger = cmp.Or(o.Logger, slog.New(slog.DiscardHandler))
	return o
}
