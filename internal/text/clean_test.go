package text

import (
	"bytes"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"
)

var cleanCases = map[string]string{
	"a\r\nb\rc\r\r\nd\r\re\ff":               "a\nb\nc\nd\n\ne\nf",
	"col\x1b[1;31mour\x1b[0m\tx":             "colour\tx",
	"col\u009b31mour\x1b(B\x1b7":             "colour",
	"one\x1b[3Ctwo\x1b[5;1Hthree":            "one   two\nthree",
	"\x1b]0;title\aa\x1b]8;;http://x\x1b\\b": "ab",
	"cut\x1b[3":                              "cut",
	"a\x1b\nb":                               "a\nb",
	"end\x1a\x1a\x00\x00\x7f":                "end",
	"art\x1aSAUCE00title":                    "art",
	"b\bbo\bol\bld\bd _\bu_\bl u\b_l\b_":     "bold ul ul",
	"word\b\b\b\b____ 漢\b\b漢":                "word 漢",
	"a\n\b\bb\b":                             "a\nb",
	"\ufeffa\u202eb\u2066c hy\u00adphen":     "abc hyphen",
	"bad\xff":                                "bad\ufffd",
	"né — “ok” Ａ":                            "né — “ok” Ａ",
}

func TestClean(t *testing.T) {
	for in, want := range cleanCases {
		if got := Clean([]byte(in)); string(got) != want {
			t.Errorf("Clean(%q) = %q, want %q", in, got, want)
		}
	}
}

func TestCleanTextIsNotCopied(t *testing.T) {
	in := []byte("plain\ttext, né — Привет\n")
	if got := Read(in, UTF8); &got[0] != &in[0] {
		t.Error("Read made a copy")
	}
}

func TestCleanMissesNoCharacter(t *testing.T) {
	for r := range rune(0x10000) {
		if isUnwanted(r) && r != '\t' && r != '\n' && bytes.ContainsRune(Clean([]byte(string(r))), r) {
			t.Errorf("%U was kept", r)
		}
	}
}

func FuzzClean(f *testing.F) {
	for in := range cleanCases {
		f.Add([]byte(in))
	}
	f.Fuzz(func(t *testing.T, in []byte) {
		original := bytes.Clone(in)
		got := Clean(in)
		unsafe := func(r rune) bool {
			return unicode.IsControl(r) && r != '\n' && r != '\t' || 0x202a <= r && r <= 0x202e
		}
		if !utf8.Valid(got) || bytes.ContainsFunc(got, unsafe) || !bytes.Equal(Clean(got), got) || !bytes.Equal(in, original) {
			t.Errorf("Clean(%q) = %q", original, got)
		}
		if line := Line(string(in)); strings.ContainsFunc(line, unicode.IsControl) || Width(Truncate(line, 10)) > 10 {
			t.Errorf("Line(%q) = %q", in, line)
		}
	})
}

func TestLineAndTruncate(t *testing.T) {
	for _, c := range []struct {
		in    string
		limit int
		want  string
	}{
		{"  a\t\x1b[1mb\r\n c ", 10, "a b c"},
		{"exactly 10", 10, "exactly 10"},
		{"eleven long", 10, "eleven..."},
		{"日本語のテキスト", 10, "日本語..."},
		{"éééééééééé", 10, "éééééééééé"},
		{"long", 2, ".."},
		{"", 0, ""},
	} {
		if got := Truncate(Line(c.in), c.limit); got != c.want {
			t.Errorf("%q in %d columns is %q, want %q", c.in, c.limit, got, c.want)
		}
	}
}

func BenchmarkClean(b *testing.B) {
	const english = "The quick brown fox jumps over the lazy dog, again and again."
	for name, line := range map[string]string{
		"LF": english + "\n", "CRLF": english + "\r\n", "Russian": "Съешь ещё этих мягких французских булок — да выпей чаю.\n",
	} {
		b.Run(name, func(b *testing.B) {
			in := bytes.Repeat([]byte(line), 200)
			b.SetBytes(int64(len(in)))
			b.ReportAllocs()
			for b.Loop() {
				Clean(in)
			}
		})
	}
}
