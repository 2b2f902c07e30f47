package corpus

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"dilton/internal/query"
)

func TestCutLosesNothing(t *testing.T) {
	text := strings.Repeat("one line of a long text\n", 200_000) + "no line end"
	all := Cut(text, 1, 1)
	if strings.Join(all, "") != text {
		t.Fatal("the documents do not add up to the text")
	}
	if i := slices.IndexFunc(all, func(d string) bool { return !strings.HasSuffix(d, "\n") }); i != len(all)-1 {
		t.Errorf("document %d of %d ends within a line", i, len(all))
	}
	if mean := len(text) / len(all); mean < MeanSize*9/10 || mean > MeanSize*11/10 {
		t.Errorf("the mean size is %d, want about %d", mean, MeanSize)
	}
	if got := len(Cut(text, 0.25, 1)); got != len(all)/4 {
		t.Errorf("a quarter of %d documents is %d", len(all), got)
	}
}

func TestQueries(t *testing.T) {
	documents := []string{
		"gophers dig long tunnels and not short ones under x86_64 gardens",
		"servers answer selectors with menus or plain text over sockets",
	}
	queries, err := Queries(documents, 48, 1)
	if err != nil {
		t.Fatal(err)
	}
	seen := map[string]bool{}
	for _, q := range queries {
		seen[q.String()] = true
		if _, err := query.Parse(q.String()); err != nil {
			t.Errorf("%s: %v", q, err)
		}
		matches := func(document string) bool {
			if q.Kind == Phrase {
				return strings.Contains(document, strings.Join(q.Words, " "))
			}
			return !slices.ContainsFunc(q.Words, func(w string) bool { return !strings.Contains(document, w) })
		}
		if q.Kind != Or && q.Kind != Not && !slices.ContainsFunc(documents, matches) {
			t.Errorf("%s has no hit", q)
		}
	}
	if len(seen) != 48 {
		t.Errorf("%d distinct queries, want 48", len(seen))
	}
	if again, _ := Queries(documents, 48, 1); !reflect.DeepEqual(again, queries) {
		t.Error("the same seed gave other queries")
	}
	if _, err := Queries(documents, 300, 1); err == nil {
		t.Error("got 50 distinct words from a text of 21")
	}
}
