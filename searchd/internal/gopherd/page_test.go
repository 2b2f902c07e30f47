package gopherd

import (
	"slices"
	"strings"
	"testing"
)

func TestWrap(t *testing.T) {
	for _, tt := range []struct {
		text string
		want []string
	}{
		{"", nil},
		{"just fits.", []string{"just fits."}},
		{"just fits. And more", []string{"just fits.", "And more"}},
		{"breaks at a space", []string{"breaks at", "a space"}},
		{"a gopher://long.url", []string{"a gopher:/", "/long.url"}},
		{"日本語のテキスト", []string{"日本語のテ", "キスト"}},
		{"one two three four five six", []string{"one two", "three f..."}},
		{"e" + strings.Repeat("\u0301", 30), []string{"e" + strings.Repeat("\u0301", 9), strings.Repeat("\u0301", 7) + "..."}},
	} {
		if got := wrapAtMost(tt.text, 10, 2); !slices.Equal(got, tt.want) {
			t.Errorf("%q: got %q, want %q", tt.text, got, tt.want)
		}
	}
}
