package limit

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"
)

const (
	// lightSlice is how long a query may hold a place in the light lane, and so
	// about the longest that an ordinary search waits for one.
	lightSlice = 250 * time.Millisecond
	// halfLife is how fast a lane forgets the time that clients have used.
	halfLife = 30 * time.Second
)

// ErrBusy says that a query's time ran out while it was waiting for its turn.
var ErrBusy = errors.New("no turn came in time")

// Gate bounds the queries that run at once, and queues the rest.
//
// It has two lanes with places of their own, so that no number of costly
// queries can hold up a cheap one. A query that looks light starts in the light
// lane; if it outlasts its slice it is stopped, and run again in the heavy
// lane. In both, the client that has used the least time lately goes first.
type Gate struct{ light, heavy *lane }

// NewGate returns a gate for that many queries at once, and at least two.
func NewGate(queries int) *Gate {
	heavy := max(1, queries/4)
	return &Gate{light: newLane(max(1, queries-heavy)), heavy: newLane(heavy)}
}

// Run calls query, once or twice, when it is the client's turn.
func (g *Gate) Run(ctx context.Context, client Client, light bool, query func(context.Context) error) error {
	if light {
		var overran bool
		err := g.light.run(ctx, client, func() error {
			slice, cancel := context.WithTimeout(ctx, lightSlice)
			defer cancel()
			err := query(slice)
			overran = err != nil && slice.Err() != nil && ctx.Err() == nil
			return err
		})
		if !overran {
			return err
		}
	}
	return g.heavy.run(ctx, client, func() error { return query(ctx) })
}

// lane hands out places. Nobody waits while a place is free.
type lane struct {
	mu      sync.Mutex
	free    int
	waiting []*waiter // in order of arrival
	used    map[Client]time.Duration
	halved  time.Time
}

type waiter struct {
	client Client
	turn   chan struct{}
}

func newLane(places int) *lane {
	return &lane{free: places, used: map[Client]time.Duration{}, halved: time.Now()}
}

func (l *lane) run(ctx context.Context, client Client, work func() error) error {
	w := l.join(client)
	select {
	case <-w.turn:
	case <-ctx.Done():
		if l.withdraw(w) {
			return ErrBusy
		}
	}
	defer func(start time.Time) { l.leave(client, time.Since(start)) }(time.Now())
	return work()
}

func (l *lane) join(client Client) *waiter {
	w := &waiter{client, make(chan struct{})}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.waiting = append(l.waiting, w)
	l.admitNext()
	return w
}

// withdraw reports false if w has been given a place meanwhile.
func (l *lane) withdraw(w *waiter) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	i := slices.Index(l.waiting, w)
	if i >= 0 {
		l.waiting = slices.Delete(l.waiting, i, i+1)
	}
	return i >= 0
}

func (l *lane) leave(client Client, took time.Duration) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.used[client] = max(0, l.used[client]-lightSlice) + took
	l.forget()
	l.free++
	l.admitNext()
}

func (l *lane) forget() {
	halvings := time.Since(l.halved) / halfLife
	if halvings == 0 {
		return
	}
	l.halved = time.Now()
	for client, used := range l.used {
		if l.used[client] = used >> halvings; l.used[client] < lightSlice/4 {
			delete(l.used, client)
		}
	}
}

func (l *lane) admitNext() {
	if l.free == 0 || len(l.waiting) == 0 {
		return
	}
	next := 0
	for i, w := range l.waiting {
		if first := l.waiting[next].client; w.client != first && l.used[w.client] < l.used[first] {
			next = i
		}
	}
	w := l.waiting[next]
	l.waiting = slices.Delete(l.waiting, next, next+1)
	l.free--
	// A deposit, settled by leave, makes running queries count against a client.
	l.used[w.client] += lightSlice
	close(w.turn)
}
