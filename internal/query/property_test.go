package query

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// A sample is query text and its truth table: bit d of matches says whether
// it matches the document that has term i for each bit i set in d.
type sample struct {
	text    string
	matches uint64
}

func propertyTerms() []string {
	return []string{"a", "title:b", `"c d"`, "ef*", "host:g", "type:0"}
}

// drawChain writes a query and evaluates it as it goes, from left to right.
func drawChain(t *rapid.T, depth int) sample {
	s := drawOperand(t, depth)
	for range rapid.IntRange(0, 2).Draw(t, "length") {
		operator := rapid.SampledFrom([]string{" ", " and ", " AND ", " or ", " Or "}).Draw(t, "operator")
		next := drawOperand(t, depth)
		s.text += operator + next.text
		if strings.EqualFold(operator, " or ") {
			s.matches |= next.matches
		} else {
			s.matches &= next.matches
		}
	}
	return s
}

func drawOperand(t *rapid.T, depth int) (s sample) {
	if depth > 0 && rapid.Bool().Draw(t, "group") {
		s = drawChain(t, depth-1)
		s.text = "(" + s.text + ")"
	} else {
		i := rapid.IntRange(0, len(propertyTerms())-1).Draw(t, "term")
		s = sample{propertyTerms()[i], termTable(i)}
	}
	if not := rapid.SampledFrom([]string{"", "", "", "not ", "-"}).Draw(t, "not"); not != "" {
		s = sample{not + s.text, ^s.matches}
	}
	return s
}

func termTable(term int) (matches uint64) {
	for document := range 64 {
		matches |= uint64(document>>term&1) << document
	}
	return matches
}

func truthTable(n Node) (matches uint64) {
	switch n := n.(type) {
	case And:
		matches = ^matches
		for _, child := range n.Nodes {
			matches &= truthTable(child)
		}
	case Or:
		for _, child := range n.Nodes {
			matches |= truthTable(child)
		}
	case Not:
		matches = ^truthTable(n.Node)
	default:
		matches = termTable(slices.Index(propertyTerms(), n.String()))
	}
	return matches
}

func TestAgreesWithLeftToRightEvaluation(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := drawChain(t, 2)
		if strings.Count(s.text, "*") > MaxPrefixes {
			t.Skip("past a limit")
		}
		q, err := Parse(s.text)
		if matchesEmptyDocument := s.matches&1 != 0; matchesEmptyDocument != (err != nil) {
			t.Fatalf("%s: matches an empty document: %v, error: %v", s.text, matchesEmptyDocument, err)
		}
		if err != nil {
			return
		}
		if got := truthTable(q.Root); got != s.matches {
			t.Fatalf("%s is read as %s", s.text, q)
		}
		if again, err := Parse(q.Root.String()); err != nil || !reflect.DeepEqual(again, q) {
			t.Fatalf("%s reads back as %v, %v", q, again, err)
		}
	})
}
