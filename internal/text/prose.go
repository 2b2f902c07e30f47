package text

import (
	"bytes"
	"unicode"
	"unicode/utf8"
)

// IsProse reports whether a line is meant to be read: not blank, a rule, a row
// of a banner or a server's footer.
func IsProse(line []byte) bool {
	var (
		writing, ornament, repeats int
		word                       wordShape
		hasWord                    bool
		last                       rune
	)
	for rest := line; len(rest) > 0; {
		r, size := utf8.DecodeRune(rest)
		rest = rest[size:]
		if repeats++; r != last {
			last, repeats = r, 0
		}
		switch {
		case unicode.IsLetter(r) || r >= 0x300 && unicode.IsMark(r):
			hasWord = word.add(r) || hasWord
		case r == ' ' || r == '\t':
			word = wordShape{}
			continue
		case r < '0' || r > '9':
			// A run counts once, so that "===== News =====" is prose.
			if word = (wordShape{}); repeats == 0 {
				ornament++
			}
			continue
		default:
			word = wordShape{}
		}
		switch {
		case repeats < 2:
			writing++
		case repeats == 2: // three alike are a stroke of a drawing
			writing, ornament = writing-2, ornament+3
		default:
			ornament++
		}
	}
	return hasWord && writing > ornament && !IsFooter(line)
}

// wordShape tells a word from the letters that art is drawn with: "dP", "oOo", "MMM".
type wordShape struct {
	letters  uint32 // a bit for each of a to z
	distinct int
	vowel    bool
}

func (w *wordShape) add(r rune) (isWord bool) {
	if r >= utf8.RuneSelf {
		w.distinct++
		w.vowel = true
		return w.distinct >= 2 || r >= 0x3000
	}
	const vowels = 1 | 1<<('e'-'a') | 1<<('i'-'a') | 1<<('o'-'a') | 1<<('u'-'a')
	if bit := uint32(1) << (r | 0x20 - 'a'); w.letters&bit == 0 {
		w.letters |= bit
		w.distinct++
		w.vowel = w.vowel || bit&vowels != 0
	}
	return w.distinct >= 2 && w.vowel || w.distinct >= 4
}

// IsFooter reports whether a line is the signature that server software adds.
func IsFooter(line []byte) bool {
	before, after, found := bytes.Cut(line, []byte(" by "))
	before = bytes.TrimLeft(before, " \t-_=*[(")
	if !found || len(before) > len("this page was generated") || len(after) > 80 {
		return false
	}
	before, after = bytes.ToLower(before), bytes.ToLower(after)
	if string(before) == "gophered" {
		return true
	}
	return containsAny(before, "generated", "powered", "served") &&
		containsAny(after, "gophernicus", "gopherd", "bucktooth", "geomyidae", "motsognir", "gophrier", "gophor")
}

func containsAny(s []byte, words ...string) bool {
	for _, word := range words {
		if bytes.Contains(s, []byte(word)) {
			return true
		}
	}
	return false
}
