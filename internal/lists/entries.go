package lists

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"dilton/internal/gopher"
)

// ReadSeeds reads a list of URLs and bare host[:port] lines, and drops repeats.
// name is the file's name, for errors.
func ReadSeeds(name string, raw []byte) ([]gopher.URL, error) {
	var seeds []gopher.URL
	seen := map[gopher.URL]bool{}
	err := eachEntry(name, raw, func(entry string) error {
		u, err := parseURL(entry)
		if err == nil && !seen[u] {
			seen[u] = true
			seeds = append(seeds, u)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return seeds, nil
}

// eachEntry calls read with each line that is not blank or a comment, and adds
// the place and text of the line to the first error.
func eachEntry(name string, raw []byte, read func(entry string) error) error {
	text, err := decodeLines(raw)
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	for i, line := range strings.Split(text, "\n") {
		entry := trim(stripComment(line))
		switch {
		case entry == "":
			continue
		case !utf8.ValidString(entry):
			err = errNotUTF8
		default:
			err = read(unwrap(entry))
		}
		if err != nil {
			return fmt.Errorf("%s:%d: %.200q: %w", name, i+1, entry, err)
		}
	}
	return nil
}

// stripComment cuts line at the first # that is not part of a selector, which
// is one that follows a space or comes before any slash.
func stripComment(line string) string {
	afterSpace, afterSlash := false, false
	for i, r := range line {
		if r == '#' && (afterSpace || !afterSlash) {
			return line[:i]
		}
		afterSpace = isBlank(r)
		inScheme := strings.HasSuffix(line[:i], ":") || strings.HasSuffix(line[:i], ":/")
		afterSlash = afterSlash || r == '/' && !inScheme
	}
	return line
}

func isBlank(r rune) bool {
	return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) // zero-width spaces and direction marks
}

func trim(s string) string { return strings.TrimFunc(s, isBlank) }

// unwrap removes the quotes or brackets that spreadsheets and mail programs
// put around a URL, and makes non-breaking spaces plain.
func unwrap(entry string) string {
	for _, pair := range [][2]string{{`"`, `"`}, {"'", "'"}, {"“", "”"}, {"<", ">"}} {
		inner, opens := strings.CutPrefix(entry, pair[0])
		if inner, closes := strings.CutSuffix(inner, pair[1]); opens && closes {
			entry = trim(inner)
		}
	}
	return strings.ReplaceAll(entry, "\u00a0", " ")
}

// parseURL returns only the cause of an error, as eachEntry quotes the line.
func parseURL(entry string) (gopher.URL, error) {
	u, err := gopher.ParseURL(entry)
	return u, cmp.Or(errors.Unwrap(err), err)
}
