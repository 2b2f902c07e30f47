package query

import (
	"fmt"
	"strings"
	"unicode"
)

// An Error says what is wrong with a query, in words for whoever typed it.
// Neither field holds a control character.
type Error struct {
	Reason  string // a sentence or two
	Example string // a valid query that shows the right form
}

func (e *Error) Error() string {
	return e.Reason + " Example: " + e.Example
}

func errorf(example, format string, args ...any) error {
	return &Error{Reason: fmt.Sprintf(format, args...), Example: example}
}

// echo quotes part of a query for a message, shortened and safe to display.
func echo(s string) string {
	const most = 24
	if runes := []rune(s); len(runes) > most {
		s = string(runes[:most-3]) + "..."
	}
	return `"` + strings.Map(func(r rune) rune {
		if !unicode.IsPrint(r) {
			return '?'
		}
		return r
	}, s) + `"`
}
