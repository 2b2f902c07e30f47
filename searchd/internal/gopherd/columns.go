package gopherd

import (
	"strings"

	"dilton/internal/text"
)

// wrapAtMost wraps s, and cuts the last row if the rest does not fit.
func wrapAtMost(s string, columns, most int) []string {
	rows := text.Wrap(s, columns)
	if len(rows) > most {
		rows[most-1] = text.Truncate(rows[most-1]+" "+rows[most], columns)
		rows = rows[:most]
	}
	return rows
}

func pad(s string, columns int) string { return s + strings.Repeat(" ", max(0, columns-text.Width(s))) }
