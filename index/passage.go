package index

import (
	"slices"

	"dilton/index/internal/segment"
	"dilton/index/internal/words"
	"dilton/internal/text"
)

const (
	// passageBytes is the stretch in which matches count together: about two
	// lines of a Gopher menu.
	passageBytes = 110
	// rowBytes is the most that stands between two words in a row.
	rowBytes = 3
)

// passageFinder finds the stretch of prose that best shows a query's terms.
type passageFinder struct {
	terms    []*term
	worths   []float32
	ideal    float32        // the worth of a passage that has everything
	byForm   map[string]int // to the place in terms
	prefixes []int

	spotter words.Spotter
	window  []wordMatch
	counted []uint8 // by term; what judge has counted
}

// wordMatch is a word of the query, found in a text.
type wordMatch struct{ start, end, term int }

// passage is where some matches begin, and what they are worth.
type passage struct {
	start int
	worth float32
}

func newPassageFinder(wanted []*term, hasPhrase bool) *passageFinder {
	f := &passageFinder{byForm: map[string]int{}}
	for _, t := range wanted {
		// A lone "the" is not worth showing, unless a phrase holds it.
		if t.fields&segment.Text == 0 || t.weight == 0 && !hasPhrase {
			continue
		}
		place, worth := len(f.terms), t.weight+0.1
		f.terms, f.worths = append(f.terms, t), append(f.worths, worth)
		if f.ideal += worth; place > 0 && hasPhrase {
			f.ideal += worth
		}
		if t.reach == prefixed {
			f.prefixes = append(f.prefixes, place)
		}
		for _, form := range append([]string{t.text}, t.forms...) {
			f.byForm[form] = place
			f.spotter.Seek(form)
		}
	}
	f.counted = make([]uint8, len(f.terms))
	return f
}

// termOf returns the place of the term that a word of the text matches, or -1.
func (f *passageFinder) termOf(word []byte) int {
	if place, ok := f.byForm[string(word)]; ok {
		return place
	}
	for _, place := range f.prefixes {
		if prefix := f.terms[place].text; len(word) >= len(prefix) && string(word[:len(prefix)]) == prefix {
			return place
		}
	}
	return -1
}

// best returns the first of the best passages, which is worth 0 if there is none.
func (f *passageFinder) best(body []byte) (best passage) {
	var line lineCache
	f.window = f.window[:0]
	for word := range f.spotter.Candidates(body) {
		term := f.termOf(word.Term)
		if term < 0 {
			continue
		}
		fresh := slices.IndexFunc(f.window, func(m wordMatch) bool { return m.start >= word.End-passageBytes })
		if fresh < 0 {
			fresh = len(f.window)
		}
		f.window = append(slices.Delete(f.window, 0, fresh), wordMatch{word.Start, word.End, term})
		if found := f.judge(); found.worth > best.worth && line.isProse(body, word.Start) {
			if best = found; best.worth >= 0.999*f.ideal {
				break
			}
		}
	}
	return best
}

// judge values each term of the window once, and once more where it follows the
// term that it follows in the query. The passage starts at the last match that it needs.
func (f *passageFinder) judge() (p passage) {
	const alone, inRow = 1, 2
	clear(f.counted)
	count := func(m wordMatch, as uint8, start int) {
		if f.counted[m.term]&as == 0 {
			f.counted[m.term] |= as
			p = passage{start, p.worth + f.worths[m.term]}
		}
	}
	for i, m := range slices.Backward(f.window) {
		count(m, alone, m.start)
		if i > 0 && f.window[i-1].term == m.term-1 && m.start-f.window[i-1].end < rowBytes {
			count(m, inRow, f.window[i-1].start)
		}
	}
	return p
}

func (f *passageFinder) marks(snippet string) (marks []Mark) {
	for word := range f.spotter.Candidates([]byte(snippet)) {
		if f.termOf(word.Term) >= 0 {
			marks = append(marks, Mark{word.Start, word.End})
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
