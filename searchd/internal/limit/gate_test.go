package limit

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

// lasting returns a query that needs that much time.
func lasting(d time.Duration) func(context.Context) error {
	return func(ctx context.Context) error {
		select {
		case <-time.After(d):
			return nil
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

func runFor(ctx context.Context, g *Gate, c Client, light bool, query func(context.Context) error) error {
	ctx, cancel := context.WithTimeout(ctx, 5*time.Second)
	defer cancel()
	return g.Run(ctx, c, light, query)
}

func TestCheapQueryPassesCostlyOnes(t *testing.T) {
	for _, tt := range []struct {
		name      string
		clients   int
		lookLight bool
		cheap     Client
	}{
		{"many clients", 100, false, client("192.0.2.1")},
		{"the same client", 1, false, numbered(0)},
		{"costly queries that look light", 20, true, client("192.0.2.1")},
	} {
		t.Run(tt.name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				g := NewGate(8)
				ctx, stop := context.WithCancel(t.Context())
				var costly sync.WaitGroup
				for n := range 200 {
					costly.Go(func() {
						for ctx.Err() == nil {
							_ = runFor(ctx, g, numbered(n%tt.clients), tt.lookLight, lasting(time.Minute))
						}
					})
				}
				time.Sleep(time.Second)
				for range 100 {
					start := time.Now()
					err := runFor(ctx, g, tt.cheap, true, lasting(5*time.Millisecond))
					if took := time.Since(start); err != nil || took > time.Second {
						t.Errorf("the cheap query took %v: %v", took, err)
					}
					time.Sleep(700 * time.Millisecond)
				}
				stop()
				costly.Wait()
			})
		})
	}
}

func TestGateQueuesWithinItsCap(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		g := NewGate(8)
		var running atomic.Int32
		var all sync.WaitGroup
		for n := range 500 {
			all.Go(func() {
				err := runFor(t.Context(), g, numbered(0), n%2 == 0, func(ctx context.Context) error {
					defer running.Add(-1)
					if now := running.Add(1); now > 8 {
						t.Errorf("%d queries run at once", now)
					}
					return lasting(10 * time.Millisecond)(ctx)
				})
				if err != nil {
					t.Error(err)
				}
			})
		}
		all.Wait()
	})
}

func TestGateOutcomes(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		g, c := NewGate(2), numbered(0)
		if err := runFor(t.Context(), g, c, true, lasting(2*time.Second)); err != nil {
			t.Errorf("a query that outlasts its slice: %v, want it to finish in the heavy lane", err)
		}
		if err := runFor(t.Context(), g, c, true, lasting(time.Minute)); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("a query past the time limit: %v", err)
		}
		func() {
			defer func() { _ = recover() }()
			_ = runFor(t.Context(), g, c, false, func(context.Context) error { panic("bug") })
		}()

		done := make(chan error)
		go func() { done <- g.Run(t.Context(), c, false, lasting(time.Minute)) }()
		synctest.Wait()
		if err := runFor(t.Context(), g, c, false, lasting(0)); !errors.Is(err, ErrBusy) {
			t.Errorf("a query that never gets a turn: %v, want ErrBusy", err)
		}
		if err := <-done; err != nil || g.light.free != 1 || g.heavy.free != 1 {
			t.Errorf("error %v, free places %d and %d; want every place back", err, g.light.free, g.heavy.free)
		}
	})
}
