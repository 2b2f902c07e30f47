package index

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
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

// Follow brings the index to the state of view, which must be on disk.
//
// Batches are built in parallel and the position is written after the last.
// If it is cut short, the next Follow does the same items again, which is harmless.
func (w *Writer) Follow(ctx context.Context, view *store.View) error {
	if w.built && w.position == view.Position() {
		return w.engine.failure()
	}
	todo, total := everything(view), view.Totals().Searchable
	if w.built {
		ids, err := changedSince(view, w.position)
		if err != nil {
			return err
		}
		todo, total = lookUp(view, ids), int64(ids.GetCardinality())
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

func everything(view *store.View) iter.Seq2[work, error] {
	return func(yield func(work, error) bool) {
		for it, err := range view.Items() {
			if err != nil {
				yield(work{}, err)
				return
			}
			if it.Searchable() && !yield(work{it.ID, it}, nil) {
				return
			}
		}
	}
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

func lookUp(view *store.View, ids *roaring64.Bitmap) iter.Seq2[work, error] {
	return func(yield func(work, error) bool) {
		for next := ids.Iterator(); next.HasNext(); {
			id := store.ItemID(next.Next())
			it, err := view.Item(id)
			if errors.Is(err, store.ErrNotFound) || err == nil && !it.Searchable() {
				it, err = nil, nil
			}
			if !yield(work{id, it}, err) {
				return
			}
		}
	}
}

func (w *Writer) indexAll(ctx context.Context, view *store.View, todo iter.Seq2[work, error], total int64) error {
	builders, ctx := errgroup.WithContext(ctx)
	builders.SetLimit(min(runtime.GOMAXPROCS(0), maxBuilders))
	var done atomic.Int64
	start := func(batch []work) {
		builders.Go(func() error {
			if err := w.indexBatch(ctx, view, batch); err != nil {
				return err
			}
			if w.Progress != nil {
				w.Progress(done.Add(int64(len(batch))), total)
			}
			return nil
		})
	}

	var (
		batch []work
		size  int64
	)
	for next, err := range todo {
		if err != nil {
			return errors.Join(err, builders.Wait())
		}
		if batch, size = append(batch, next), size+itemBytes; next.item != nil {
			size += next.item.Size
		}
		if size < batchBytes {
			continue
		}
		if start(batch); ctx.Err() != nil {
			return cmp.Or(builders.Wait(), ctx.Err())
		}
		batch, size = nil, 0
	}
	if len(batch) > 0 {
		start(batch)
	}
	return builders.Wait()
}

func (w *Writer) indexBatch(ctx context.Context, view *store.View, todo []work) error {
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
