package index

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"sync/atomic"

	"github.com/blevesearch/bleve/v2/index/scorch"
	bleve "github.com/blevesearch/bleve_index_api"

	"dilton/index/internal/segment"
	"dilton/internal/store"
)

const (
	rootFile = "root.bolt"
	stampKey = "dilton"
)

// stamp says what an index holds. It commits with the documents.
type stamp struct {
	Version  int    `json:"version"`
	Store    uint64 `json:"store"`
	Position uint64 `json:"position"`
}

func stampOf(view *store.View) stamp { return stamp{version, view.Identity(), view.Position()} }

// engine is an open bleve index.
type engine struct {
	*scorch.Scorch
	queue *bleve.AnalysisQueue
	fault atomic.Pointer[error] // the first that bleve would keep to itself
}

func openEngine(dir string, settings map[string]any) (e *engine, err error) {
	e = &engine{queue: bleve.NewAnalysisQueue(1)}
	settings["path"] = dir
	settings["bolt_timeout"] = "5s" // else a second opener waits for ever
	config := segment.Config(settings, func(err error) { e.fault.CompareAndSwap(nil, &err) })
	opened, err := scorch.NewScorch(scorch.Name, config, e.queue)
	if err == nil {
		e.Scorch = opened.(*scorch.Scorch)
		err = e.open()
	}
	if err != nil {
		e.queue.Close()
		return nil, err
	}
	// Bleve passes over a state whose segments do not open.
	if err := e.failure(); err != nil {
		return nil, errors.Join(err, e.close())
	}
	return e, nil
}

func (e *engine) open() (err error) {
	defer catchDamage(&err)()
	err = e.Open()
	if _, fromDisk := errors.AsType[*fs.PathError](err); err == nil || fromDisk {
		return err
	}
	return fmt.Errorf("%w: %s: %w", ErrDamaged, rootFile, err)
}

func (e *engine) failure() error {
	if fault := e.fault.Load(); fault != nil {
		return *fault
	}
	return nil
}

func (e *engine) close() error {
	defer e.queue.Close()
	return e.Close()
}

// state returns the index as it is now. The caller closes it.
func (e *engine) state() (*scorch.IndexSnapshot, error) {
	reader, err := e.Reader()
	if err != nil {
		return nil, err
	}
	return reader.(*scorch.IndexSnapshot), nil
}

// checkStamp returns the position of an index that can follow the store to view.
func checkStamp(state *scorch.IndexSnapshot, view *store.View) (position uint64, err error) {
	var s stamp
	switch raw := state.Internal()[stampKey]; {
	case raw == nil:
		return 0, fmt.Errorf("%w: it is empty or was never finished", ErrDamaged)
	case json.Unmarshal(raw, &s) != nil:
		return 0, fmt.Errorf("%w: its stamp cannot be read", ErrDamaged)
	case s.Version != version:
		return 0, fmt.Errorf("%w: it is of version %d, and this release uses version %d", ErrDamaged, s.Version, version)
	case s.Store != view.Identity():
		return 0, fmt.Errorf("%w: it was built from another store", ErrDamaged)
	case !view.Reaches(s.Position):
		return 0, fmt.Errorf("%w: the store's change log does not lead on from its position, %d", ErrDamaged, s.Position)
	}
	return s.Position, nil
}

func checkPresent(dir string) error {
	info, err := os.Stat(filepath.Join(dir, rootFile))
	if errors.Is(err, fs.ErrNotExist) || err == nil && info.Size() == 0 {
		return fmt.Errorf("%w: it is missing from %s", ErrDamaged, dir)
	}
	return err
}
