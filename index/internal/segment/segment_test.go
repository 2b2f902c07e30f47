package segment

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/RoaringBitmap/roaring/v2"
	"github.com/blevesearch/bleve/v2/index/scorch"
	"github.com/blevesearch/bleve/v2/search"
	"github.com/blevesearch/bleve/v2/search/searcher"
	index "github.com/blevesearch/bleve_index_api"
	api "github.com/blevesearch/scorch_segment_api/v2"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func built(docs []*Document) *Segment { return must(load("test", must(build(docs)), nil)) }

func randomDocuments(count int) (docs []*Document) {
	random := rand.New(rand.NewPCG(1, 2))
	for item := range count {
		var text strings.Builder
		for range random.IntN(400) {
			fmt.Fprintf(&text, "w%d%c", random.IntN(1+random.IntN(3000)), " ."[random.IntN(2)])
		}
		docs = append(docs, &Document{
			Item: uint64(item + 1), Host: random.Uint32(), Group: random.Uint64(), Title: "w1 w2",
			Text: []byte(text.String()), Tags: []string{"\x00tag"},
		})
	}
	return docs
}

// A change here needs a new index version.
func TestFormat(t *testing.T) {
	s := built([]*Document{
		{Item: 7, Host: 2, Group: 3, Tiebreak: 4, Boost: 128, Title: "b", Text: []byte("a.b a")},
		{Item: 9, Selector: "a"},
	})
	want := strings.Join([]string{
		"0201020207", "0001", "1002", "03804004", "028004", "0210", // a: block header, documents, hits, positions; trailer
		"0100010104", "00", "09", "03008340", "010b", // b
		"0700000000000000", "0900000000000000", "0300000000000000", "0000000000000000", // items, groups
		"02000000", "00000000", "04000000", "00000000", "00000000", "01000000", // hosts, tiebreaks, order
		"1800", "0100", "8000", // lengths, title words, boosts
	}, "")
	if got := hex.EncodeToString(s.data); !strings.HasPrefix(got, want) || !strings.HasSuffix(got, hex.EncodeToString([]byte(magic))) {
		t.Errorf("\n got %s\nwant %s...", got, want)
	}
}

func TestAMergeEqualsOneBuild(t *testing.T) {
	docs := randomDocuments(700)
	drop := roaring.BitmapOf(0, 128, 129, 299)
	var merged bytes.Buffer
	numbers := must(merge(&merged, []*Segment{built(docs[:400]), built(docs[400:])}, []*roaring.Bitmap{nil, drop}, nil))

	kept := slices.DeleteFunc(slices.Clone(docs), func(d *Document) bool { return d.Item > 400 && drop.Contains(uint32(d.Item-401)) })
	if !bytes.Equal(merged.Bytes(), built(kept).data) {
		t.Error("the merged segment differs from one built from the same documents")
	}
	if got := numbers[1][:2]; !slices.Equal(got, []uint64{dropped, 400}) {
		t.Errorf("the second segment's documents became %v", got)
	}
}

func TestAMergeStopsAndLeavesNothing(t *testing.T) {
	path, cancel := filepath.Join(t.TempDir(), "1.zap"), make(chan struct{})
	close(cancel)
	_, _, err := plugin{}.Merge([]api.Segment{inMemory{built(randomDocuments(3))}}, make([]*roaring.Bitmap, 1), path, cancel, nil)
	if _, statErr := os.Stat(path); !errors.Is(err, api.ErrClosed) || statErr == nil {
		t.Errorf("got %v, and %v for the file", err, statErr)
	}
}

func TestDamageIsNamed(t *testing.T) {
	whole := built(randomDocuments(5)).data
	flipped := slices.Clone(whole)
	flipped[10] ^= 1
	for name, data := range map[string][]byte{"empty": {}, "cut": whole[:len(whole)/2], "headless": whole[100:], "flipped": flipped} {
		path := filepath.Join(t.TempDir(), "1.zap")
		if err := os.WriteFile(path, data, 0o666); err != nil {
			t.Fatal(err)
		}
		if _, err := (plugin{}).Open(path); !errors.Is(err, ErrDamaged) {
			t.Errorf("%s: got %v", name, err)
		}
	}
	_, err := merge(&bytes.Buffer{}, []*Segment{must(load("test", flipped, nil))}, make([]*roaring.Bitmap, 1), nil)
	if !errors.Is(err, ErrDamaged) {
		t.Errorf("a merge of a damaged segment gave %v", err)
	}
}

func TestBlevesOwnSearchersReadTheFormat(t *testing.T) {
	queue := index.NewAnalysisQueue(1)
	defer queue.Close()
	engine := must(scorch.NewScorch(scorch.Name, Config(map[string]any{"path": t.TempDir()}, func(err error) { t.Error(err) }), queue))
	docs, batch := randomDocuments(300), index.NewBatch()
	for _, d := range docs {
		batch.Update(d)
	}
	if err := errors.Join(engine.Open(), engine.Batch(batch), engine.Delete(ID(2))); err != nil {
		t.Fatal(err)
	}
	defer engine.Close()
	reader := must(engine.Reader())
	defer reader.Close()

	var got, want []string
	for _, d := range docs {
		if d.Item != 2 && (bytes.Contains(d.Text, []byte("w5 ")) || bytes.Contains(d.Text, []byte("w5."))) {
			want = append(want, d.ID())
		}
	}
	hits := must(searcher.NewTermSearcher(t.Context(), reader, "w5", BleveField, 1, search.SearcherOptions{}))
	defer hits.Close()
	pool := &search.SearchContext{DocumentMatchPool: search.NewDocumentMatchPool(hits.DocumentMatchPoolSize(), 0)}
	for hit := must(hits.Next(pool)); hit != nil; hit = must(hits.Next(pool)) {
		got = append(got, must(reader.ExternalID(hit.IndexInternalID)))
	}
	if len(want) < 50 || !slices.Equal(got, want) {
		t.Errorf("bleve found %d documents, want %d", len(got), len(want))
	}
}
