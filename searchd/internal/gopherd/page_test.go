package gopherd

import (
	"slices"
	"strings"
	"testing"

	"dilton/internal/gopher"
)

func TestWritable(t *testing.T) {
	for selector, want := range map[string]bool{
		"/plain": true, "/caf\xe9": true, "/漢字 ?": true, "/\x93quoted\x94": true,
		"/bell\a": false, "/del\x7f": false, "/csi\u009b2J": false, "/next\u0085line": false, "/next\u2028line": false,
	} {
		if got := writable(gopher.URL{Type: gopher.TypeText, Selector: selector}); got != want {
			t.Errorf("%q: got %v, want %v", selector, got, want)
		}
	}
}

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
