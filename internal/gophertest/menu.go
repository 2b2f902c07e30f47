package gophertest

import (
	"fmt"
	"io"
	"strings"

	"dilton/internal/gopher"
)

// Menu joins lines into a menu, with CRLF line ends and a final ".".
func Menu(lines ...string) string {
	if len(lines) == 0 {
		return ".\r\n"
	}
	return strings.Join(lines, "\r\n") + "\r\n.\r\n"
}

// Info returns a menu line of plain text.
func Info(text string) string { return "i" + text + "\t\tnull.host\t1" }

// Link returns a menu line that leads to any URL.
func Link(label string, to gopher.URL) string {
	return fmt.Sprintf("%s%s\t%s\t%s\t%d", to.Type, label, to.Selector, to.Host, to.Port)
}

// Link returns a menu line that leads to one of the server's own items.
func (s *Server) Link(t gopher.Type, label, selector string) string {
	return Link(label, s.URL(t, selector))
}

// Pages returns a handler that serves a fixed map of selectors to bodies.
func Pages(pages map[string]string) Handler {
	return func(w io.Writer, selector string) {
		if body, ok := pages[selector]; ok {
			send(w, body)
		} else {
			NotFound(w, selector)
		}
	}
}

// NotFound is a handler that answers with an error line.
func NotFound(w io.Writer, selector string) {
	send(w, Menu("3'"+selector+"' does not exist\t\terror.host\t1"))
}

func send(w io.Writer, body string) {
	_, _ = io.WriteString(w, body) // a client may hang up early
}
