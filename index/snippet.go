package index

import (
	"context"
	"slices"

	"dilton/index/internal/segment"
	"dilton/index/internal/words"
	"dilton/internal/store"
	"dilton/internal/text"
)

const (
	// passageBytes is the stretch in which matches count together: about two
	// lines of a Gopher menu.
	passageBytes = 110
	// Once it has a passage, the search for a better one ends after this much
	// text. It goes further for a phrase, which is sure to be somewhere.
	patience       = 8 << 10
	phrasePatience = 1 << 20
	// firstRead is how much of a long body is read at first.
	firstRead = 64 << 10
)

// snippeter finds, in each hit's text, the passage that best shows the query.
type snippeter struct {
	*search
	terms    []*term
	byForm   map[string]int // to the place in terms
	prefixes []int
	starts   [256]bool // first bytes of the words sought
	worths   []float32
	ideal    float32 // the worth of a passage that has everything
	scanner  words.Scanner
	matches  []wordMatch
}

// wordMatch is a word of the query, found in a text.
type wordMatch struct {
	start, end int
	word       int // its number in the text
	term       int
}

// passage is where the best matches so far begin.
type passage struct {
	start int
	worth float32
}

func newSnippeter(s *search) *snippeter {
	sn := &snippeter{search: s, byForm: map[string]int{}}
	for _, t := range s.wanted {
		// A lone "the" is not worth showing, unless a phrase holds it.
		if t.fields&segment.Text == 0 || t.weight == 0 && !s.hasPhrase {
			continue
		}
		place, worth := len(sn.terms), t.weight+0.1
		sn.terms, sn.worths = append(sn.terms, t), append(sn.worths, worth)
		if sn.ideal += worth; place > 0 && s.hasPhrase {
			sn.ideal += worth
		}
		if t.reach == prefixed {
			sn.prefixes = append(sn.prefixes, place)
		}
		for _, form := range append([]string{t.text}, t.forms...) {
			sn.byForm[form], sn.starts[form[0]] = place, true
		}
	}
	return sn
}

// termOf returns the place of the term that a word of the text matches, or -1.
func (sn *snippeter) termOf(word []byte) int {
	if len(word) == 0 || !sn.starts[word[0]] {
		return -1
	}
	if place, ok := sn.byForm[string(word)]; ok {
		return place
	}
	for _, place := range sn.prefixes {
		if prefix := sn.terms[place].text; len(word) >= len(prefix) && string(word[:len(prefix)]) == prefix {
			return place
		}
	}
	return -1
}

func (sn *snippeter) snippet(ctx context.Context, c candidate, it *store.Item) (string, []Mark, error) {
	var (
		body []byte
		best passage
	)
	for size := int64(firstRead); ; size *= 8 {
		err := ctx.Err()
		if err == nil {
			body, err = sn.reader.view.TextPrefix(it, size)
		}
		if err != nil {
			return "", nil, err
		}
		settled := false
		if best, settled = sn.bestPassage(body); settled || size >= it.Size || !sn.inText(c) {
			break
		}
	}
	snippet := excerpt(body, best.start)
	return snippet, sn.marks(snippet), nil
}

// inText reports whether reading on could find a match.
func (sn *snippeter) inText(c candidate) (found bool) {
	var cursor segment.Cursor
	for _, t := range sn.terms {
		t.parts[c.part.number].lists(func(postings segment.Postings, _ bool) {
			if !found {
				cursor.Reset(postings)
				place, holds := cursor.Seek(c.doc)
				found = holds && cursor.Hits()[place].InText() > 0
			}
		})
	}
	return found
}

// bestPassage reports settled if more text would not change its choice.
func (sn *snippeter) bestPassage(body []byte) (best passage, settled bool) {
	if len(sn.terms) == 0 {
		return best, true
	}
	limit := patience
	if sn.hasPhrase {
		limit = phrasePatience
	}
	var line lineCache
	window, scanner := sn.matches[:0], &sn.scanner
	scanner.Reset(body)
	for word := 0; scanner.Next(); word++ {
		if best.worth > 0 && scanner.Start > limit {
			return best, true
		}
		term := sn.termOf(scanner.Term)
		if term < 0 || !line.isProse(body, scanner.Start) {
			continue
		}
		stale := 0
		for stale < len(window) && window[stale].start < scanner.End-passageBytes {
			stale++
		}
		window = append(slices.Delete(window, 0, stale), wordMatch{scanner.Start, scanner.End, word, term})
		sn.matches = window
		if found := sn.judge(window); found.worth > best.worth {
			if best = found; best.worth >= 0.999*sn.ideal {
				return best, true
			}
		}
	}
	return best, false
}

// judge values each term once, and once more where it follows the term that it
// follows in the query. The passage starts at the last match that it needs.
func (sn *snippeter) judge(window []wordMatch) (p passage) {
	var present, inRow [4]uint64 // enough for most; later terms share bits
	first := func(set *[4]uint64, term int) bool {
		word, bit := &set[term/64%len(set)], uint64(1)<<(term%64)
		isNew := *word&bit == 0
		*word |= bit
		return isNew
	}
	for i, m := range slices.Backward(window) {
		if first(&present, m.term) {
			p.worth, p.start = p.worth+sn.worths[m.term], m.start
		}
		if i > 0 && window[i-1].word == m.word-1 && window[i-1].term == m.term-1 && first(&inRow, m.term) {
			p.worth, p.start = p.worth+sn.worths[m.term], window[i-1].start
		}
	}
	return p
}

func (sn *snippeter) marks(snippet string) (marks []Mark) {
	for sn.scanner.Reset([]byte(snippet)); sn.scanner.Next(); {
		if sn.termOf(sn.scanner.Term) >= 0 {
			marks = append(marks, Mark{sn.scanner.Start, sn.scanner.End})
		}
	}
	return marks
}

// lineCache remembers the verdict on the line last asked about.
type lineCache struct {
	end   int
	prose bool
}

// isProse must be asked about ascending offsets.
func (l *lineCache) isProse(body []byte, at int) bool {
	if at >= l.end {
		var start int
		start, l.end = lineAround(body, at)
		l.prose = text.IsProse(body[start:l.end])
	}
	return l.prose
}
