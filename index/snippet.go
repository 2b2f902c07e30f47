package index

import (
	"bytes"
	"cmp"
	"context"
	"iter"
	"math"
	"slices"

	"dilton/index/internal/segment"
	"dilton/internal/store"
)

const (
	// passageWords is about how many words a passage holds.
	passageWords = 12
	// Once some passage is found, the search for the one that the index
	// promised ends after this many parts of the text.
	patience = 8
)

// snippeter makes the snippets of one page. A long text is stored in parts,
// and the positions in the index say which part to read.
type snippeter struct {
	*passageFinder
	view *store.View
	// anchors are the weightiest of the terms, best first.
	anchors []int
}

func newSnippeter(s *search) *snippeter {
	sn := &snippeter{passageFinder: newPassageFinder(s.wanted, s.hasPhrase), view: s.reader.view}
	for place, t := range sn.terms {
		if t.reach != prefixed {
			sn.anchors = append(sn.anchors, place)
		}
	}
	slices.SortStableFunc(sn.anchors, func(a, b int) int { return cmp.Compare(sn.worths[b], sn.worths[a]) })
	return sn
}

// promise is what the index says of a text's best passage.
type promise struct {
	worth float32 // 0 if the text has none of the terms
	at    float64 // how far into the text, from 0 to 1
}

func (sn *snippeter) snippet(ctx context.Context, c candidate, it *store.Item, title string) (string, []Mark, error) {
	parts := it.TextParts()
	var promised promise
	if parts > 1 {
		promised = sn.promiseOf(c)
	}
	var (
		best     passage
		bestText []byte
		tried    int
	)
	for part := range outward(min(int(promised.at*float64(parts)), parts-1), parts) {
		text, err := sn.view.TextPart(it, part)
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return "", nil, err
		}
		found := sn.best(text)
		if part == 0 {
			text, found = sn.pastTitle(text, found, title)
		}
		if found.worth > best.worth || best.worth == 0 && part == 0 {
			best, bestText = found, text
		}
		if tried++; best.worth >= promised.worth || best.worth > 0 && tried >= patience {
			break
		}
	}
	snippet := excerpt(bestText, best.start)
	return snippet, sn.marks(snippet), nil
}

// pastTitle drops a first line that only repeats the hit's title, if the rest
// shows as much of the query.
func (sn *snippeter) pastTitle(text []byte, found passage, title string) ([]byte, passage) {
	first, rest, _ := bytes.Cut(bytes.TrimSpace(text), []byte("\n"))
	if len(rest) == 0 || !bytes.EqualFold(bytes.Trim(first, "#=* "), []byte(title)) {
		return text, found
	}
	if later := sn.best(rest); later.worth >= found.worth {
		return rest, later
	}
	return text, found
}

// promiseOf finds where the two weightiest terms in a text stand closest.
func (sn *snippeter) promiseOf(c candidate) (p promise) {
	var first []uint32
	for _, place := range sn.anchors {
		numbers := wordsInText(sn.terms[place], c)
		switch {
		case len(numbers) == 0:
		case first == nil:
			first, p = numbers, promise{sn.worths[place], c.shareOfText(numbers[0])}
		default:
			if word, distance := closest(first, numbers); distance <= passageWords {
				p = promise{p.worth + sn.worths[place], c.shareOfText(word)}
			}
			return p
		}
	}
	if first == nil && len(sn.anchors) < len(sn.terms) {
		// A prefix stands for too many words to ask about; read until one shows.
		p.worth = math.SmallestNonzeroFloat32
	}
	return p
}

func wordsInText(t *term, c candidate) []uint32 {
	numbers := make([][]uint32, 1)
	findWords(numbers, t, []candidate{c})
	start, _ := slices.BinarySearch(numbers[0], segment.TextStart)
	return numbers[0][start:]
}

func (c candidate) shareOfText(word uint32) float64 {
	return float64(word-segment.TextStart) / max(c.part.Length(c.doc).Words(), 1)
}

// closest returns the word of a that is nearest to one of b. Both ascend.
func closest(a, b []uint32) (word, distance uint32) {
	for distance = math.MaxUint32; len(a) > 0 && len(b) > 0; {
		if apart := max(a[0], b[0]) - min(a[0], b[0]); apart < distance {
			word, distance = a[0], apart
		}
		if a[0] < b[0] {
			a = a[1:]
		} else {
			b = b[1:]
		}
	}
	return word, distance
}

// outward yields the numbers below count, those nearest to start first.
func outward(start, count int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for step := range 2 * count {
			n := start + step/2
			if step%2 == 1 {
				n = start - step/2 - 1
			}
			if 0 <= n && n < count && !yield(n) {
				return
			}
		}
	}
}
