package segment

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/RoaringBitmap/roaring/v2"
	"github.com/blevesearch/bleve/v2/index/scorch"
	index "github.com/blevesearch/bleve_index_api"
	"github.com/blevesearch/mmap-go"
	api "github.com/blevesearch/scorch_segment_api/v2"
)

const (
	pluginType    = "dilton"
	pluginVersion = 1
	onFaultKey    = "onFault"

	// A segment up to this size is checked whenever it is opened, which takes
	// milliseconds. Larger ones are left to Verify, so that opening stays quick.
	checkedOnOpen = 16 << 20
)

// Bleve finds plugins only through its own process-wide registry.
var register = sync.OnceFunc(func() { scorch.RegisterSegmentPlugin(plugin{}, false) })

// Config returns settings extended so that scorch uses this format. Scorch
// keeps the errors of opening and merging to itself; onFault is told of them.
func Config(settings map[string]any, onFault func(error)) map[string]any {
	register()
	config := map[string]any{
		"forceSegmentType":    pluginType,
		"forceSegmentVersion": pluginVersion,
		"segmentConfig":       map[string]any{onFaultKey: onFault},
	}
	maps.Copy(config, settings)
	return config
}

func report(config map[string]any, err error) {
	if onFault, ok := config[onFaultKey].(func(error)); ok {
		onFault(err)
	}
}

// Of returns the Segment behind one of scorch's, if it is of this format.
func Of(s api.Segment) (*Segment, bool) {
	switch s := s.(type) {
	case inMemory:
		return s.Segment, true
	case onDisk:
		return s.Segment, true
	}
	return nil, false
}

type plugin struct{}

func (plugin) Type() string    { return pluginType }
func (plugin) Version() uint32 { return pluginVersion }

func (p plugin) New(batch []index.Document) (api.Segment, uint64, error) {
	docs := make([]*Document, len(batch))
	for i, doc := range batch {
		var ok bool
		if docs[i], ok = doc.(*Document); !ok {
			return nil, 0, fmt.Errorf("cannot index a %T", doc)
		}
	}
	data, err := build(docs)
	if err != nil {
		return nil, 0, err
	}
	s, err := load("a new segment", data, func() error { return nil })
	if err != nil {
		return nil, 0, err
	}
	return inMemory{s}, uint64(len(data)), nil
}

func (p plugin) NewUsing(batch []index.Document, _ map[string]any) (api.Segment, uint64, error) {
	return p.New(batch)
}

func (plugin) Open(path string) (api.Segment, error) {
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%w: %s is missing", ErrDamaged, filepath.Base(path))
	}
	if err != nil {
		return nil, err
	}
	defer file.Close()
	if info, err := file.Stat(); err == nil && info.Size() == 0 {
		return nil, fmt.Errorf("%w: %s is empty", ErrDamaged, filepath.Base(path))
	}
	data, err := mmap.Map(file, mmap.RDONLY, 0)
	if err != nil {
		return nil, fmt.Errorf("map %s: %w", path, err)
	}
	s, err := load(filepath.Base(path), data, data.Unmap)
	if err == nil && len(data) <= checkedOnOpen {
		err = s.Verify(nil)
	}
	if err != nil {
		return nil, errors.Join(err, data.Unmap())
	}
	return onDisk{s, path}, nil
}

func (p plugin) OpenUsing(path string, config map[string]any) (api.Segment, error) {
	s, err := p.Open(path)
	if err != nil {
		report(config, err)
	}
	return s, err
}

func (plugin) Merge(inputs []api.Segment, drops []*roaring.Bitmap, path string, cancel chan struct{}, _ api.StatsReporter) (numbers [][]uint64, size uint64, err error) {
	segments := make([]*Segment, len(inputs))
	for i, input := range inputs {
		var ok bool
		if segments[i], ok = Of(input); !ok {
			return nil, 0, fmt.Errorf("cannot merge a %T", input)
		}
	}
	err = writeFile(path, func(out io.Writer) (err error) {
		numbers, err = merge(out, segments, drops, cancel)
		return err
	})
	return numbers, 0, err
}

func (p plugin) MergeUsing(inputs []api.Segment, drops []*roaring.Bitmap, path string, cancel chan struct{}, stats api.StatsReporter, config map[string]any) ([][]uint64, uint64, error) {
	numbers, size, err := p.Merge(inputs, drops, path, cancel, stats)
	if err != nil && !errors.Is(err, api.ErrClosed) {
		report(config, err)
		// Scorch tries a failed merge again at once, for ever.
		select {
		case <-cancel:
		case <-time.After(5 * time.Second):
		}
	}
	return numbers, size, err
}

// writeFile writes a new file durably. It never writes into an old one of the
// same name, which a snapshot may share.
func writeFile(path string, write func(io.Writer) error) error {
	if err := os.Remove(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	if err = write(file); err == nil {
		err = file.Sync()
	}
	if closeErr := file.Close(); err == nil {
		err = closeErr
	}
	if err != nil {
		_ = os.Remove(path) // frees the room on a full disk; scorch would remove it later
	}
	return err // unwrapped: scorch compares it with ErrClosed
}

type inMemory struct{ *Segment }

func (s inMemory) WriteTo(out io.Writer) (int64, error) {
	n, err := out.Write(s.data)
	return int64(n), err
}

func (s inMemory) Persist(path string) error {
	return writeFile(path, func(out io.Writer) error {
		_, err := s.WriteTo(out)
		return err
	})
}

type onDisk struct {
	*Segment
	path string
}

func (s onDisk) Path() string { return s.path }
