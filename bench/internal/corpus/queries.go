package corpus

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// Kind is the form of a query.
type Kind string

// The kinds of query.
const (
	Word   Kind = "word"
	And    Kind = "and"
	Or     Kind = "or"
	Not    Kind = "not"
	Phrase Kind = "phrase"
	Prefix Kind = "prefix"
)

// Kinds returns every kind of query.
func Kinds() []Kind { return []Kind{Word, And, Or, Not, Phrase, Prefix} }

// Query is a search in no engine's syntax. Its words are lower-case ASCII
// letters, which every engine splits alike.
type Query struct {
	Kind  Kind
	Words []string
}

// String returns the query in Dilton's syntax.
func (q Query) String() string { return q.join(string(q.Kind)) }

// UpperCase returns the query with the upper-case operators of Xapian and FTS5.
func (q Query) UpperCase() string { return q.join(strings.ToUpper(string(q.Kind))) }

func (q Query) join(operator string) string {
	switch q.Kind {
	case Phrase:
		return `"` + strings.Join(q.Words, " ") + `"`
	case Prefix:
		return q.Words[0] + "*"
	default:
		return strings.Join(q.Words, " "+operator+" ")
	}
}

// Queries draws count distinct queries from the documents, of each kind in
// turn. A word is as likely as it is frequent in the text.
func Queries(documents []string, count int, seed uint64) ([]Query, error) {
	d := drawer{random: rand.New(rand.NewPCG(seed, 1)), documents: documents}
	for _, document := range documents {
		d.size += len(document)
		d.ends = append(d.ends, d.size)
	}
	var queries []Query
	kinds, seen := Kinds(), map[string]bool{}
	for tries := 0; len(queries) < count; tries++ {
		if d.size == 0 || tries > 1000*count {
			return nil, fmt.Errorf("the text is too small for %d distinct queries; ask for more text or fewer queries", count)
		}
		q := Query{Kind: kinds[len(queries)%len(kinds)]}
		if q.Words = d.words(q.Kind); q.isSound() && !seen[q.String()] {
			seen[q.String()] = true
			queries = append(queries, q)
		}
	}
	return queries, nil
}

// isSound rejects a draw that hit no plain word, a word twice, or an operator.
func (q Query) isSound() bool {
	for i, word := range q.Words {
		isOperator := word == "and" || word == "or" || word == "not"
		if word == "" || isOperator && q.Kind != Phrase || slices.Contains(q.Words[:i], word) {
			return false
		}
	}
	return len(q.Words) > 0
}

type drawer struct {
	random    *rand.Rand
	documents []string
	ends      []int // of each document, were they all one text
	size      int
}

func (d *drawer) words(kind Kind) (words []string) {
	count := 2 + d.random.IntN(2)
	switch kind {
	case Word:
		return []string{d.pick(d.fields())}
	case And: // from one document, so that it has a hit
		fields := d.fields()
		for range count {
			words = append(words, d.pick(fields))
		}
	case Or:
		for range count {
			words = append(words, d.pick(d.fields()))
		}
	case Not:
		return []string{d.pick(d.fields()), d.pick(d.fields())}
	case Phrase:
		if fields := d.fields(); len(fields) >= count {
			for _, field := range fields[d.random.IntN(len(fields)-count+1):][:count] {
				words = append(words, Plain(field))
			}
		}
	case Prefix:
		if word, length := d.pick(d.fields()), 3+d.random.IntN(3); len(word) >= length {
			return []string{word[:length]}
		}
	}
	return words
}

// fields splits a document at white space. A longer one is the more likely.
func (d *drawer) fields() []string {
	i, _ := slices.BinarySearch(d.ends, 1+d.random.IntN(d.size))
	return strings.Fields(d.documents[i])
}

func (d *drawer) pick(fields []string) string {
	if len(fields) == 0 {
		return ""
	}
	return Plain(fields[d.random.IntN(len(fields))])
}

// Plain returns a field of text as a lower-case word without the punctuation
// after it, or "" unless it is a word of ASCII letters.
func Plain(field string) string {
	const longest = 30
	word := strings.TrimRight(field, ".,;:!?")
	if len(word) > longest {
		return ""
	}
	for _, b := range []byte(word) {
		if lower := b | 0x20; lower < 'a' || lower > 'z' {
			return ""
		}
	}
	return strings.ToLower(word)
}
