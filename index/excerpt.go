package index

import (
	"bytes"
	"unicode"
	"unicode/utf8"

	"dilton/internal/text"
)

const (
	snippetBytes = 170
	// leadBytes is the most that a snippet shows before its first match.
	leadBytes = 30
	// searchedForProse bounds how far an excerpt looks past art for more to say.
	searchedForProse = 8 << 10
	ellipsis         = "..."
)

// excerpt returns one line of prose from body, starting a little before at.
func excerpt(body []byte, at int) string {
	start, isCut := leadIn(body, at)
	var out []byte
	if isCut {
		out = append(out, ellipsis...)
	}
	for next := start; next < min(len(body), start+searchedForProse) && len(out) <= snippetBytes; {
		// The first line is judged whole, as it was when its match was chosen.
		lineStart, lineEnd := lineAround(body, max(next, at))
		if text.IsProse(body[lineStart:lineEnd]) {
			out = appendWordsOf(out, body[next:lineEnd])
		}
		if next = lineEnd; next < len(body) && body[next] == '\n' {
			next++
		}
	}
	return text.Line(string(clip(out)))
}

// leadIn returns where to start for a match at an offset: at its line or
// sentence if that is near, else at a word.
func leadIn(body []byte, at int) (start int, isCut bool) {
	lineStart, _ := lineAround(body, at)
	before := bytes.TrimLeft(body[lineStart:at], " \t")
	if len(before) <= leadBytes {
		start = at - len(before)
		first, _ := utf8.DecodeRune(body[start:])
		return start, lineStart > 1 && body[lineStart-2] != '\n' && unicode.IsLower(first) // a wrapped sentence
	}
	start = at - leadBytes
	if stop := bytes.LastIndex(body[start:at], []byte(". ")); stop >= 0 {
		return start + stop + 2, false
	}
	if space := bytes.IndexByte(body[start:at], ' '); space >= 0 {
		return start + space + 1, true
	}
	return runeStart(body, start), true
}

// appendWordsOf leaves out the rules and leaders that prose is often set in.
func appendWordsOf(out, line []byte) []byte {
	for word := range bytes.FieldsSeq(line) {
		if isRule(word) {
			continue
		}
		if len(out) > 0 && string(out) != ellipsis {
			out = append(out, ' ')
		}
		out = append(out, word...)
	}
	return out
}

// isRule reports whether word is one sign, three or more times over.
func isRule(word []byte) bool {
	sign, size := utf8.DecodeRune(word)
	return len(word) >= 3*size && !unicode.IsLetter(sign) && !unicode.IsDigit(sign) &&
		bytes.Count(word, word[:size])*size == len(word)
}

func clip(snippet []byte) []byte {
	if len(snippet) <= snippetBytes {
		return snippet
	}
	end := snippetBytes
	if space := bytes.LastIndexByte(snippet[:end], ' '); space > end-leadBytes {
		end = space
	}
	return append(snippet[:runeStart(snippet, end)], ellipsis...)
}

// lineAround returns the line at an offset, or as much of it as a snippet could show.
func lineAround(body []byte, at int) (start, end int) {
	start, end = runeStart(body, max(at-snippetBytes, 0)), runeStart(body, min(at+snippetBytes, len(body)))
	start += bytes.LastIndexByte(body[start:at], '\n') + 1
	if length := bytes.IndexByte(body[at:end], '\n'); length >= 0 {
		end = at + length
	}
	return start, end
}

// runeStart returns the first offset from at that is not inside a character.
func runeStart(text []byte, at int) int {
	for at < len(text) && !utf8.RuneStart(text[at]) {
		at++
	}
	return at
}
