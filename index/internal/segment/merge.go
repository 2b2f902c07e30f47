package segment

import (
	"bytes"
	"io"
	"math"

	"github.com/RoaringBitmap/roaring/v2"
	api "github.com/blevesearch/scorch_segment_api/v2"
	"github.com/blevesearch/vellum"
)

// dropped is scorch's number for a document that a merge leaves out.
const dropped = math.MaxUint64

// source is one input of a merge.
type source struct {
	*Segment
	numbers []uint64 // what each document becomes
	terms   *vellum.FSTIterator
	term    []byte // nil at the end
	offset  uint64
}

// merge writes the documents of segments that are not in drops, segment after
// segment, and returns their new numbers. Positions are copied as they are.
func merge(out io.Writer, segments []*Segment, drops []*roaring.Bitmap, cancel <-chan struct{}) ([][]uint64, error) {
	var (
		columns Columns
		sources = make([]*source, len(segments))
		numbers = make([][]uint64, len(segments))
	)
	for i, s := range segments {
		// Otherwise damage would come out under a fresh checksum.
		if err := s.Verify(cancel); err != nil {
			return nil, err
		}
		numbers[i] = columns.appendLive(s, drops[i])
		terms, err := s.dictionary.Iterator(nil, nil)
		sources[i] = &source{Segment: s, numbers: numbers[i], terms: terms}
		if err := sources[i].moved(err); err != nil {
			return nil, err
		}
	}
	w, err := newWriter(out)
	if err != nil {
		return nil, err
	}
	if err := mergeTerms(w, sources, cancel); err != nil {
		return nil, err
	}
	return numbers, w.finish(&columns)
}

func (c *Columns) appendLive(s *Segment, drop *roaring.Bitmap) (numbers []uint64) {
	numbers = make([]uint64, s.docs)
	mine, theirs := c.layout(), s.layout()
	for doc := range numbers {
		if drop != nil && drop.ContainsInt(doc) {
			numbers[doc] = dropped
			continue
		}
		numbers[doc] = uint64(len(c.lengths))
		for i, column := range mine {
			if column.values != &c.byItem { // the writer sorts that one anew
				*column.values = append(*column.values, (*theirs[i].values)[doc*column.width:][:column.width]...)
			}
		}
	}
	return numbers
}

func mergeTerms(w *writer, sources []*source, cancel <-chan struct{}) error {
	var (
		cursor Cursor
		term   []byte
	)
	for {
		if isClosed(cancel) {
			return api.ErrClosed
		}
		least := leastTerm(sources)
		if least == nil {
			return nil
		}
		term = append(term[:0], least...)
		for _, s := range sources {
			if s.term == nil || !bytes.Equal(s.term, term) {
				continue
			}
			s.copyPostings(w, &cursor)
			if err := s.moved(s.terms.Next()); err != nil {
				return err
			}
		}
		if err := w.endTerm(term); err != nil {
			return err
		}
	}
}

func leastTerm(sources []*source) (least []byte) {
	for _, s := range sources {
		if s.term != nil && (least == nil || bytes.Compare(s.term, least) < 0) {
			least = s.term
		}
	}
	return least
}

// moved takes note of the term iterator's last step, which ended with err.
func (s *source) moved(err error) error {
	if s.term = nil; err == nil {
		s.term, s.offset = s.terms.Current()
	}
	return unlessDone(err)
}

func (s *source) copyPostings(w *writer, cursor *Cursor) {
	for cursor.Reset(s.postingsAt(s.offset)); cursor.NextBlock(0); {
		hits := cursor.Hits()
		for place, doc := range cursor.Docs() {
			if number := s.numbers[doc]; number != dropped {
				w.add(uint32(number), hits[place], cursor.Positions(place).raw)
			}
		}
	}
}
