package space

import (
	"testing"

	"dilton/bench/internal/corpus"
	"dilton/bench/internal/debian"
	"dilton/internal/gopher"
)

// BenchmarkPages shows how much the generator takes from the crawler beside it.
func BenchmarkPages(b *testing.B) {
	if err := debian.Require(b.Context(), corpus.Packages()...); err != nil {
		b.Skip(err)
	}
	text, err := corpus.Load(b.Context())
	if err != nil {
		b.Fatal(err)
	}
	prose, err := NewProse(text)
	if err != nil {
		b.Fatal(err)
	}
	s := New(prose, []gopher.URL{{Host: "example.org", Port: 70, Type: gopher.TypeMenu}}, 50_000, 1)
	for b.Loop() {
		var size int64
		for _, answer := range s.Pages() {
			size += int64(len(answer))
		}
		b.SetBytes(size)
	}
}
