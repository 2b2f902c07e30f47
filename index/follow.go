package index

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"runtime"
	"sync/atomic"

	"github.com/RoaringBitmap/roaring/v2/roaring64"
	bleve "github.com/blevesearch/bleve_index_api"
	"golang.org/x/sync/errgroup"

	"dilton/index/internal/segment"
	"dilton/internal/store"
)

const (
	// batchBytes bounds the text of one batch. Building its segment takes
	// about six times as much memory.
	batchBytes = 12 << 20
	// itemBytes stands for an item's title, selector and bookkeeping.
	itemBytes = 256
	// maxBuilders bounds memory on machines with many cores.
	maxBuilders = 4
)

// work is an item to index, or with no Item, one to take out.
type work struct {
	id   store.ItemID
	item *store.Item
}

// workList calls add for each item to do, until it fails.
type workList func(view *store.View, add func(work) error) error

// Follow brings the index to the state of view, which must be on disk.
//
// Batches are built in parallel and the position is written after the last.
// If it is cut short, the next Follow does the same items again, which is harmless.
func (w *Writer) Follow(ctx context.Context, view *store.View) error {
	if err := w.checkOnce(ctx); err != nil {
		return err
	}
	if w.built && w.position == view.Position() {
		return w.engine.failure()
	}
	todo, total := workList(everything), view.Totals().Searchable
	if w.built {
		ids, err := changedSince(view, w.position)
		if err != nil {
			return err
		}
		todo, total = only(ids), int64(ids.GetCardinality())
	}
	if err := w.indexAll(ctx, view, todo, total); err != nil {
		return err
	}

	raw, err := json.Marshal(stampOf(view))
	if err == nil {
		err = w.engine.SetInternal([]byte(stampKey), raw)
	}
	if err != nil {
		return fmt.Errorf("write the index: %w", err)
	}
	w.position, w.built = view.Position(), true
	return w.engine.failure()
}

// everything hands over every searchable item.
func everything(view *store.View, add func(work) error) error {
	for it, err := range view.Items() {
		if err == nil && it.Searchable() {
			err = add(work{it.ID, it})
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func changedSince(view *store.View, position uint64) (*roaring64.Bitmap, error) {
	ids := roaring64.New()
	for change, err := range view.Changes(position) {
		if err != nil {
			return nil, err
		}
		for _, id := range change.Items {
			ids.Add(uint64(id))
		}
	}
	return ids, nil
}

// only hands over the items with those IDs.
func only(ids *roaring64.Bitmap) workList {
	ascending := func(yield func(store.ItemID) bool) {
		for id := range roaring64.Values(ids) {
			if !yield(store.ItemID(id)) {
				return
			}
		}
	}
	return func(view *store.View, add func(work) error) error {
		return view.EachItem(ascending, func(id store.ItemID, it *store.Item) error {
			if it != nil && !it.Searchable() {
				it = nil
			}
			return add(work{id, it})
		})
	}
}

func (w *Writer) indexAll(ctx context.Context, view *store.View, todo workList, total int64) error {
	builders, ctx := errgroup.WithContext(ctx)
	builders.SetLimit(min(runtime.GOMAXPROCS(0), maxBuilders))
	var done atomic.Int64
	start := func(batch []work) {
		builders.Go(func() error {
			err := w.indexBatch(ctx, view, batch)
			if err == nil && w.Progress != nil {
				w.Progress(done.Add(int64(len(batch))), total)
			}
			return err
		})
	}

	var (
		batch []work
		size  int64
	)
	err := todo(view, func(next work) error {
		if batch, size = append(batch, next), size+itemBytes; next.item != nil {
			size += next.item.Size
		}
		if size < batchBytes {
			return nil
		}
		start(batch)
		batch, size = nil, 0
		return ctx.Err()
	})
	if err == nil && len(batch) > 0 {
		start(batch)
	}
	return cmp.Or(builders.Wait(), err)
}

func (w *Writer) indexBatch(ctx context.Context, view *store.View, todo []work) (err error) {
	defer catchDamage(&err)()
	batch := bleve.NewBatch()
	for _, next := range todo {
		if err := ctx.Err(); err != nil {
			return err
		}
		if next.item == nil {
			batch.Delete(segment.ID(uint64(next.id)))
			continue
		}
		doc, err := document(view, next.item)
		if err != nil {
			return err
		}
		batch.Update(doc)
	}
	if err := w.engine.Batch(batch); err != nil {
		return fmt.Errorf("write the index: %w", err)
	}
	return nil
}
