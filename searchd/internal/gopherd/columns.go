package gopherd

import (
	"strings"
	"unicode/utf8"

	"dilton/internal/text"
)

// cut shortens s to that many columns, and as many characters: combining marks
// take no column, and could otherwise make a label of any length.
func cut(s string, columns int) string {
	if len(s) <= columns {
		return s
	}
	if head := prefix(s, columns); head == s {
		return s
	}
	return strings.TrimRight(prefix(s, columns-len("...")), " ") + "..."
}

// prefix returns the longest start of s within that many columns and characters.
func prefix(s string, columns int) string {
	for i, r := range s {
		if r < utf8.RuneSelf {
			columns--
		} else {
			columns -= max(1, text.Width(string(r)))
		}
		if columns < 0 {
			return s[:i]
		}
	}
	return s
}

// wrap breaks s into rows at spaces, and within a word if that fills half a row.
func wrap(s string, columns int) (rows []string) {
	for s != "" {
		row := prefix(s, columns)
		if space := strings.LastIndexByte(s[:min(len(s), len(row)+1)], ' '); row != s && space > len(row)/2 {
			row = s[:space]
		}
		rows, s = append(rows, row), strings.TrimLeft(s[len(row):], " ")
	}
	return rows
}

// wrapAtMost is wrap with a last row that is cut, if the rest does not fit.
func wrapAtMost(s string, columns, most int) []string {
	rows := wrap(s, columns)
	if len(rows) > most {
		rows[most-1] = cut(rows[most-1]+" "+rows[most], columns)
		rows = rows[:most]
	}
	return rows
}

func pad(s string, columns int) string { return s + strings.Repeat(" ", max(0, columns-text.Width(s))) }
