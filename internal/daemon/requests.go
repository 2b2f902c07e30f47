package daemon

import (
	"context"
	"errors"
	"fmt"
	"time"

	"dilton/crawler"
	"dilton/internal/datadir"
	"dilton/internal/spool"
	"dilton/internal/status"
	"dilton/internal/store"
)

const (
	drainEvery = time.Second
	// complainEvery keeps a spool that stays broken from filling the log.
	complainEvery = time.Minute
)

var errNotForgotten = errors.New("it is not forgotten; give the URL as it was given to forget")

// Forget carries out a Forget or Unforget request and publishes the result. If
// another process is writing, it leaves the request to that one.
func (p Process) Forget(ctx context.Context, r spool.Request) (spooled bool, err error) {
	_, err = p.edit(ctx, status.Publishing, func(w *writer) error { return w.forget(r) })
	if errors.Is(err, datadir.ErrLocked) {
		return true, spool.Put(p.Data, r)
	}
	return false, err
}

func (w *writer) forget(r spool.Request) error {
	return w.Store.Update(func(tx *store.Tx) error {
		if r.Action == spool.Forget {
			return tx.Forget(r.URL, time.Now())
		}
		lifted, err := tx.Unforget(r.URL)
		if err == nil && !lifted {
			err = fmt.Errorf("%s: %w", r.URL, errNotForgotten)
		}
		return err
	})
}

// followSpool handles requests until ctx ends. A removal is published at once.
func (w *writer) followSpool(ctx context.Context, c *crawler.Crawler) {
	for sleep(ctx, drainEvery) {
		if w.drain(c) {
			if err := w.Publish(ctx); err != nil && ctx.Err() == nil {
				w.Log.Error("the removal waits for the next snapshot", "error", err)
			}
		}
	}
}

// drain handles the waiting requests, and reports whether one was a removal.
// With no crawler to judge them, submissions go back into the spool.
func (w *writer) drain(c *crawler.Crawler) (forgot bool) {
	var later []spool.Request
	err := spool.Drain(w.Data, func(r spool.Request) error {
		if r.Action == spool.Submit && c == nil {
			later = append(later, r)
			return nil
		}
		err := w.handle(c, r)
		forgot = forgot || err == nil && r.Action == spool.Forget
		return err
	})
	for _, r := range later {
		err = errors.Join(err, spool.Put(w.Data, r))
	}
	if err != nil && time.Since(w.complained) > complainEvery {
		w.complained = time.Now()
		w.Log.Error("a request could not be handled", "error", err)
	}
	return forgot
}

func (w *writer) handle(c *crawler.Crawler, r spool.Request) (err error) {
	if r.Action == spool.Submit {
		err = c.Submit(r.URL)
	} else {
		err = w.forget(r)
	}
	if errors.Is(err, crawler.ErrDeclined) || errors.Is(err, errNotForgotten) {
		w.Log.Info("request dropped", "action", r.Action, "cause", err)
		return nil
	}
	if err != nil {
		return err
	}
	w.Log.Info("request taken", "action", r.Action, "url", r.URL.String())
	return w.Store.Sync()
}
