package segment

import (
	"encoding/binary"
	"math"

	"github.com/RoaringBitmap/roaring/v2"
	index "github.com/blevesearch/bleve_index_api"
	api "github.com/blevesearch/scorch_segment_api/v2"
	"github.com/blevesearch/vellum"
)

// This file shows a Segment to bleve through its segment API. There, all
// terms are in one field, with frequencies but no locations.

// BleveField is the name of that field.
const BleveField = "words"

// Count returns the number of documents.
func (s *Segment) Count() uint64 { return uint64(s.docs) }

// Fields names the one field.
func (*Segment) Fields() []string { return []string{BleveField} }

// DocID returns bleve's name for a document.
func (s *Segment) DocID(doc uint64) ([]byte, error) { return []byte(ID(s.Item(uint32(doc)))), nil }

// DocNumbers returns the documents with those names.
func (s *Segment) DocNumbers(ids []string) (*roaring.Bitmap, error) {
	docs := roaring.New()
	for _, id := range ids {
		if doc, found := s.Find(binary.BigEndian.Uint64([]byte(id))); found {
			docs.Add(doc)
		}
	}
	return docs, nil
}

// VisitStoredFields visits the document's name, which is all that is stored.
func (s *Segment) VisitStoredFields(doc uint64, visit api.StoredFieldValueVisitor) error {
	id, err := s.DocID(doc)
	visit("_id", 't', id, nil)
	return err
}

// Dictionary returns the segment's terms, whatever field is named.
func (s *Segment) Dictionary(string) (api.TermDictionary, error) { return dictionary{s}, nil }

// AddRef keeps the segment open until DecRef.
func (s *Segment) AddRef() { s.references.Add(1) }

// DecRef closes the segment once nothing refers to it.
func (s *Segment) DecRef() error {
	if s.references.Add(-1) == 0 {
		return s.release()
	}
	return nil
}

// Close gives up the reference that the segment was opened with.
func (s *Segment) Close() error { return s.DecRef() }

// unmetered answers bleve's questions about memory and I/O, which only feed its statistics.
type unmetered struct{}

func (unmetered) Size() int             { return 0 }
func (unmetered) BytesRead() uint64     { return 0 }
func (unmetered) BytesWritten() uint64  { return 0 }
func (unmetered) ResetBytesRead(uint64) {}

type dictionary struct{ segment *Segment }

func (d dictionary) Cardinality() int                   { return d.segment.dictionary.Len() }
func (d dictionary) Contains(term []byte) (bool, error) { return d.segment.dictionary.Contains(term) }

func (d dictionary) PostingsList(term []byte, except *roaring.Bitmap, _ api.PostingsList) (api.PostingsList, error) {
	postings, err := d.segment.Postings(term)
	return postingsList{segment: d.segment, postings: postings, except: except}, err
}

// AutomatonIterator reads nothing yet. Bleve calls it from goroutines of its
// own, where a damaged dictionary would end the process.
func (d dictionary) AutomatonIterator(a api.Automaton, from, to []byte) api.DictionaryIterator {
	start := func() (*vellum.FSTIterator, error) { return d.segment.dictionary.Search(a, from, to) }
	return &termIterator{segment: d.segment, start: start}
}

type termIterator struct {
	segment *Segment
	start   func() (*vellum.FSTIterator, error)
	terms   *vellum.FSTIterator
	err     error
}

func (t *termIterator) Next() (*index.DictEntry, error) {
	if t.terms == nil && t.err == nil {
		t.terms, t.err = t.start()
	}
	if t.err != nil {
		return nil, unlessDone(t.err)
	}
	term, offset := t.terms.Current()
	entry := &index.DictEntry{
		Term:         string(term),
		Count:        uint64(t.segment.postingsAt(offset).Docs),
		EditDistance: t.terms.EditDistance(),
	}
	t.err = t.terms.Next()
	return entry, nil
}

type postingsList struct {
	unmetered
	segment  *Segment
	postings Postings
	except   *roaring.Bitmap
}

func (l postingsList) Count() (count uint64) {
	for docs := l.iterator(); docs.advance(0); {
		count++
	}
	return count
}

func (l postingsList) Iterator(_, _, _ bool, _ api.PostingsIterator) api.PostingsIterator {
	return l.iterator()
}

func (l postingsList) iterator() *postingsIterator {
	p := &postingsIterator{postingsList: l}
	p.cursor.Reset(l.postings)
	return p
}

// postingsIterator is its own current posting.
type postingsIterator struct {
	postingsList
	cursor    Cursor
	place     int
	following uint32
}

func (p *postingsIterator) advance(doc uint32) bool {
	for doc = max(doc, p.following); ; doc = p.following {
		if p.place, _ = p.cursor.Seek(doc); p.cursor.Docs() == nil {
			return false
		}
		p.following = p.cursor.Docs()[p.place] + 1
		if p.except == nil || !p.except.Contains(p.following-1) {
			return true
		}
	}
}

func (p *postingsIterator) Next() (api.Posting, error) { return p.Advance(0) }

func (p *postingsIterator) Advance(doc uint64) (api.Posting, error) {
	if !p.advance(uint32(doc)) {
		return nil, nil
	}
	return p, nil
}

func (p *postingsIterator) Number() uint64 { return uint64(p.following - 1) }
func (p *postingsIterator) Frequency() uint64 {
	return uint64(max(p.cursor.Hits()[p.place].InText(), 1))
}
func (p *postingsIterator) Locations() []api.Location { return nil }

func (p *postingsIterator) Norm() float64 {
	return 1 / math.Sqrt(1+p.segment.Length(p.following-1).Words())
}
