package service

import (
	"context"
	"errors"
	"fmt"

	"dilton/index"
	"dilton/internal/query"
	"dilton/internal/snapshot"
	"dilton/searchd/internal/limit"
)

// Outcome is how a request ended.
type Outcome string

// The outcomes. Metrics use their values as labels.
const (
	OK         Outcome = "ok"
	BadRequest Outcome = "bad_request"
	NotFound   Outcome = "not_found"
	NotReady   Outcome = "not_ready"
	Limited    Outcome = "limited"
	Busy       Outcome = "busy"
	Timeout    Outcome = "timeout"
	Fault      Outcome = "error"
)

// FirstCrawl is what pages say until there is a snapshot.
const FirstCrawl = "Nothing to search yet: the first crawl is under way."

// Problem is why a request got no answer, in words for the visitor.
type Problem struct {
	Outcome Outcome
	Message string
	Example string // a query that would work, if the query was at fault
}

// Problemf returns a Problem with a formatted message.
func Problemf(outcome Outcome, format string, args ...any) *Problem {
	return &Problem{Outcome: outcome, Message: fmt.Sprintf(format, args...)}
}

// NoSuchPage is the Problem for an address that leads nowhere.
func NoSuchPage() *Problem { return Problemf(NotFound, "Not found: there is no such page here.") }

func (p *Problem) Error() string { return p.Message }

// explain turns an error into a Problem. The server's own faults go to the log,
// and their details stay there.
func (s *Service) explain(v Visit, err error) *Problem {
	if problem, ok := errors.AsType[*Problem](err); ok || err == nil {
		return problem
	}
	if bad, ok := errors.AsType[*query.Error](err); ok {
		return &Problem{Outcome: BadRequest, Message: bad.Reason, Example: bad.Example}
	}
	switch {
	case errors.Is(err, snapshot.ErrNone):
		return Problemf(NotReady, FirstCrawl)
	case errors.Is(err, limit.ErrBusy), errors.Is(err, context.Canceled):
		return Problemf(Busy, "The server is too busy just now. Please try again in a moment.")
	case errors.Is(err, context.DeadlineExceeded):
		return Problemf(Timeout, "The query passed the time limit of %s. Try fewer or rarer words, or longer prefixes.",
			Seconds(s.Config.QueryTimeout))
	}
	s.Config.Logger.Error("a request failed", "protocol", v.Protocol, "route", v.Route, "error", err)
	if errors.Is(err, index.ErrDamaged) {
		return Problemf(Fault, `The index is damaged or missing. The operator can rebuild it with "dilton reindex".`)
	}
	return Problemf(Fault, "Something went wrong on the server. Its log says what.")
}
