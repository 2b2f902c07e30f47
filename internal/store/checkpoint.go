package store

import (
	"context"
	"errors"
	"fmt"
	"time"
)

// Pebble retries a flush for ever on a full disk, so each wait for one is bounded.
const (
	flushPatience = time.Minute
	closePatience = 2 * time.Second
)

// Checkpoint makes dir a store of its own out of hard links, for OpenReadOnly,
// and returns a view of the same state. The caller closes the view.
func (s *Store) Checkpoint(ctx context.Context, dir string) (*View, error) {
	// The first flush does most of the work while writers carry on. The second
	// empties the log, the one file that pebble copies.
	if err := s.flush(ctx); err != nil {
		return nil, err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if err := s.flushLocked(ctx); err != nil {
		return nil, err
	}
	if err := s.db.Checkpoint(dir); err != nil {
		return nil, fmt.Errorf("checkpoint the store: %w", err)
	}
	return s.freeze()
}

// Quiesce waits until no tables are being compacted, so that a checkpoint made
// next shares all its files with the store for as long as both last.
func (s *Store) Quiesce(ctx context.Context) error {
	if err := s.flush(ctx); err != nil {
		return err
	}
	poll := time.NewTicker(5 * time.Millisecond)
	defer poll.Stop()
	for idle := 0; idle < 2; idle++ { // twice, as one compaction can set off the next
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-poll.C:
		}
		if s.db.Metrics().Compact.NumInProgress > 0 {
			idle = -1
		}
	}
	return nil
}

// Close makes everything durable and releases the store.
func (s *Store) Close() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	// After a fatal error pebble may still hold its own locks, so closing
	// could hang. Its files are safe as they are.
	if err := s.sync(); err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(context.Background(), closePatience)
	defer cancel()
	flushed := s.flushLocked(ctx) == nil
	if s.broken != nil {
		return s.broken
	}
	s.broken = errors.New("the store is closed")
	if err := s.db.Close(); err != nil || !flushed {
		return err
	}
	return s.removeLogs()
}

// removeLogs frees the logs that pebble keeps for reuse. All that they hold
// must be in tables.
func (s *Store) removeLogs() error {
	names, err := s.fs.List(s.dir)
	for _, name := range names {
		if isLog(name) {
			err = errors.Join(err, s.fs.Remove(s.fs.PathJoin(s.dir, name)))
		}
	}
	return err
}

func (s *Store) flush(ctx context.Context) error {
	s.mu.Lock()
	wait := s.startFlush()
	s.mu.Unlock()
	return wait(ctx)
}

func (s *Store) flushLocked(ctx context.Context) error { return s.startFlush()(ctx) }

func (s *Store) startFlush() (wait func(context.Context) error) {
	var flushed <-chan struct{}
	err := s.guard(func() (err error) {
		flushed, err = s.db.AsyncFlush()
		return err
	})
	return func(ctx context.Context) error {
		if err != nil {
			return err
		}
		select {
		case <-flushed:
			return nil
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(flushPatience):
			return errors.New("the store cannot write its tables; check the disk and its free space")
		}
	}
}
