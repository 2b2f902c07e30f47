package drive

import (
	"strings"
	"testing"

	"dilton/bench/internal/corpus"
	"dilton/internal/gophertest"
)

func TestOnlyAWholeResultPageCounts(t *testing.T) {
	server, err := gophertest.Listen("127.0.0.1:0", nil)
	if err != nil {
		t.Fatal(err)
	}
	defer server.Close()
	s := &Searchd{Front: server.Root(), queries: []corpus.Query{{Kind: corpus.Word, Words: []string{"mole"}}}, want: []Result{{Total: 2}}}
	hit, own := gophertest.Link("A hit", Roots(1, 70)[0]), server.Link('7', "Search again", "/search")
	for name, c := range map[string]struct {
		page string
		ok   bool
	}{
		"whole":       {gophertest.Menu(hit, hit, own), true},
		"a hit short": {gophertest.Menu(hit, own), false},
		"cut off":     {strings.TrimSuffix(gophertest.Menu(hit, hit), ".\r\n"), false},
		"an error":    {gophertest.Menu(hit, hit, "3Busy\t\terror.host\t1"), false},
		"empty":       {"", false},
	} {
		server.Set("/search", c.page)
		if _, err := s.search(t.Context(), 0); (err == nil) != c.ok {
			t.Errorf("%s: the error is %v", name, err)
		}
	}
}
