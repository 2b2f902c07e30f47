package gopher

import (
	"iter"
	"strings"
)

// Line is one line of a menu, split at its tabs and not yet judged. A line
// that is plain text has TypeInfo.
type Line struct {
	Type                        Type
	Label, Selector, Host, Port string
	Mark                        string // the fifth field: "+" or "?" on a Gopher+ item
	Fields                      int    // how many the line has, up to 5
}

// Lines splits a menu into its lines, less a final ".". It accepts any bytes,
// and the strings it yields share the menu's memory.
func Lines(menu string) iter.Seq[Line] {
	return func(yield func(Line) bool) {
		rest := TrimFinalDot(strings.TrimPrefix(menu, "\ufeff"))
		lineEnd := "\n"
		if !strings.Contains(rest, lineEnd) {
			lineEnd = "\r"
		}
		for rest != "" {
			var line string
			line, rest, _ = strings.Cut(rest, lineEnd)
			if !yield(splitLine(strings.Trim(line, "\r"))) {
				return
			}
		}
	}
}

// TrimFinalDot returns an answer without its last line, if that is a lone "."
// followed by nothing but line ends and padding.
func TrimFinalDot[S string | []byte](answer S) S {
	end := len(answer)
	for end > 0 && strings.IndexByte("\r\n\x00\x1a", answer[end-1]) >= 0 {
		end--
	}
	if end > 0 && answer[end-1] == '.' && (end == 1 || answer[end-2] == '\n' || answer[end-2] == '\r') {
		return answer[:end-1]
	}
	return answer
}

func splitLine(line string) Line {
	head, rest, tabbed := strings.Cut(line, "\t")
	switch {
	case !tabbed:
		return Line{Type: TypeInfo, Label: bareText(line), Fields: 1}
	case head == "" || head[0] == ' ', !strings.Contains(rest, "\t") && Type(head[0]).Name() == "other":
		// Text that happens to hold a tab.
		return Line{Type: TypeInfo, Label: line, Fields: 1}
	}
	l := Line{Type: Type(head[0]), Label: head[1:], Fields: 1}
	for _, field := range [...]*string{&l.Selector, &l.Host, &l.Port, &l.Mark} {
		l.Fields++
		if *field, rest, tabbed = strings.Cut(rest, "\t"); !tabbed {
			break
		}
	}
	return l
}

// bareText returns the text of a line with no tab. A leading "i" is taken for
// the item type unless it starts one of the words that often open a line.
func bareText(line string) string {
	switch word, _, _ := strings.Cut(line, " "); word {
	case "if", "in", "into", "is", "isn't", "it", "it's", "its", "i'm", "i've", "i'll", "i'd":
		return line
	}
	return strings.TrimPrefix(line, "i")
}
