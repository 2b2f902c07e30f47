package dataset

import (
	"bytes"
	"errors"
	"fmt"
	"sync/atomic"

	"github.com/cockroachdb/pebble/v2"
)

// scratch is a sorted table on disk, for what would otherwise grow in memory.
// Nothing in it has to survive a crash.
type scratch struct {
	db *pebble.DB
	// fault is a failed flush. Pebble would retry it for ever, and hold up writes.
	fault atomic.Pointer[error]
}

func openScratch(dir string) (*scratch, error) {
	s := &scratch{}
	var err error
	s.db, err = pebble.Open(dir, &pebble.Options{
		DisableWAL:    true,
		MemTableSize:  8 << 20,
		Logger:        quietLogger{},
		EventListener: &pebble.EventListener{BackgroundError: func(err error) { s.fault.Store(&err) }},
	})
	return s, err
}

func (s *scratch) Close() error { return s.db.Close() }

func (s *scratch) set(key string, value []byte) error {
	if fault := s.fault.Load(); fault != nil {
		return fmt.Errorf("write a temporary table: %w", *fault)
	}
	return s.db.Set([]byte(key), value, pebble.NoSync)
}

// get returns nil if there is no such key.
func (s *scratch) get(key string) ([]byte, error) {
	value, closer, err := s.db.Get([]byte(key))
	if errors.Is(err, pebble.ErrNotFound) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	defer closer.Close()
	return bytes.Clone(value), nil
}

func (s *scratch) delete(key []byte) error { return s.db.Delete(key, pebble.NoSync) }

// each visits, in order, the keys that start with prefix and go on in ASCII.
func (s *scratch) each(prefix string, visit func(key, value []byte) error) error {
	cursor, err := s.db.NewIter(&pebble.IterOptions{LowerBound: []byte(prefix), UpperBound: []byte(prefix + "\xff")})
	if err != nil {
		return err
	}
	for ok := cursor.First(); ok && err == nil; ok = cursor.Next() {
		err = visit(cursor.Key(), cursor.Value())
	}
	return errors.Join(err, cursor.Close())
}

type quietLogger struct{}

func (quietLogger) Infof(string, ...any)              {}
func (quietLogger) Errorf(string, ...any)             {}
func (quietLogger) Fatalf(format string, args ...any) { panic(fmt.Errorf(format, args...)) }
