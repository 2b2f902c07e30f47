package store

import (
	"errors"
	"fmt"
	"io"
	"log/slog"
	"strings"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/bloom"
	"github.com/cockroachdb/pebble/v2/vfs"
)

const (
	// pebbleFormat is pinned so that a newer library never upgrades a data
	// directory behind its format version's back.
	pebbleFormat = pebble.FormatTableFormatV6

	writerCacheBytes = 64 << 20
	readerCacheBytes = 32 << 20
	memTableBytes    = 32 << 20
)

func commonSettings(opts Options) *pebble.Options {
	if opts.Logger == nil {
		opts.Logger = slog.New(slog.DiscardHandler)
	}
	if opts.FS == nil {
		opts.FS = vfs.Default
	}
	settings := &pebble.Options{
		FS:                 opts.FS,
		Logger:             pebbleLogger{opts.Logger},
		FormatMajorVersion: pebbleFormat,
		// Left alone, pebble ends the process on a bad block. The read that
		// met the block returns an error, which is enough.
		EventListener: &pebble.EventListener{DataCorruption: func(pebble.DataCorruptionInfo) {}},
	}
	for i := range settings.Levels {
		settings.Levels[i].FilterPolicy = bloom.FilterPolicy(10)
	}
	return settings
}

func writerSettings(opts Options) *pebble.Options {
	settings := commonSettings(opts)
	settings.FS = leanLogFS{settings.FS}
	settings.CacheSize = writerCacheBytes
	settings.MemTableSize = memTableBytes
	settings.L0StopWritesThreshold = 24
	settings.LBaseMaxBytes = 256 << 20
	settings.TargetFileSizes[0] = 4 << 20
	// Compactions that reads set off would only make the live store drift
	// from the snapshot whose files it shares.
	settings.Experimental.ReadSamplingMultiplier = -1
	return settings
}

func readerSettings(opts Options) *pebble.Options {
	settings := commonSettings(opts)
	settings.FS = locklessFS{settings.FS}
	settings.CacheSize = readerCacheBytes
	settings.ReadOnly = true
	settings.DisableTableStats = true
	return settings
}

func openPebble(dir string, settings *pebble.Options) (db *pebble.DB, err error) {
	if fatal := catchFatal(func() { db, err = pebble.Open(dir, settings) }); fatal != nil {
		err = fatal
	}
	if errors.Is(err, pebble.ErrDBDoesNotExist) || err != nil && settings.ReadOnly && !exists(settings.FS, dir) {
		return nil, fmt.Errorf("%w in %s", ErrAbsent, dir)
	}
	if err != nil {
		return nil, fmt.Errorf("open the store in %s: %w", dir, nameDamage(err))
	}
	return db, nil
}

func exists(fs vfs.FS, dir string) bool {
	_, err := fs.Stat(dir)
	return err == nil
}

// nameDamage marks pebble's reports of corruption as ErrDamaged.
func nameDamage(err error) error {
	if err != nil && pebble.IsCorruptionError(err) {
		return fmt.Errorf("%w: %w", ErrDamaged, err)
	}
	return err
}

// guard runs a write. Pebble panics when its log cannot be written; guard
// turns that into an error that every later call returns too.
func (s *Store) guard(write func() error) (err error) {
	if s.broken != nil {
		return s.broken
	}
	if fatal := catchFatal(func() { err = write() }); fatal != nil {
		s.broken = fmt.Errorf("the store cannot be written: %w", fatal)
		return s.broken
	}
	return err
}

func catchFatal(call func()) (err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case error:
			err = cause
		default:
			panic(cause)
		}
	}()
	call()
	return nil
}

type pebbleLogger struct{ log *slog.Logger }

func (l pebbleLogger) Infof(format string, args ...any) {
	l.log.Debug("pebble: " + fmt.Sprintf(format, args...))
}

func (l pebbleLogger) Errorf(format string, args ...any) {
	l.log.Error("pebble: " + fmt.Sprintf(format, args...))
}

// Fatalf must not return. It panics, for catchFatal, instead of exiting.
func (pebbleLogger) Fatalf(format string, args ...any) {
	for _, arg := range args {
		if cause, ok := arg.(error); ok {
			panic(cause)
		}
	}
	panic(fmt.Errorf(format, args...))
}

// locklessFS lets any number of readers open one checkpoint: pebble takes an
// exclusive lock even when it opens read-only.
type locklessFS struct{ vfs.FS }

func (locklessFS) Lock(string) (io.Closer, error) { return io.NopCloser(nil), nil }

// leanLogFS keeps each write-ahead log no larger than what is written to it.
// Pebble would reserve room ahead and reuse old logs at their full length,
// which a checkpoint then copies and a small disk cannot spare.
type leanLogFS struct{ vfs.FS }

func (fs leanLogFS) Create(name string, category vfs.DiskWriteCategory) (vfs.File, error) {
	file, err := fs.FS.Create(name, category)
	if err != nil || !isLog(name) {
		return file, err
	}
	return unreservedFile{file}, nil
}

func (fs leanLogFS) ReuseForWrite(old, name string, category vfs.DiskWriteCategory) (vfs.File, error) {
	if err := fs.Remove(old); err != nil {
		return nil, err
	}
	return fs.Create(name, category)
}

type unreservedFile struct{ vfs.File }

func (unreservedFile) Preallocate(_, _ int64) error { return nil }

func isLog(name string) bool { return strings.HasSuffix(name, ".log") }
