package gopherd

import (
	"bufio"
	"errors"
	"io"
	"net/url"
	"regexp"
	"strings"
	"unicode/utf8"
)

// request is what one request line asks for.
type request struct {
	selector string // starts with "/"
	query    string
	plus     string // a Gopher+ command: "+", "!" or "$", and what follows it
	http     string // the method, if a web client has come to the wrong port
}

var (
	httpLine = regexp.MustCompile(`^([A-Z]+) \S+ HTTP/\d\.\d$`)
	// plusCommand is strict, because in the second field it competes with a query.
	plusCommand = regexp.MustCompile(`^(\+([a-zA-Z]+/\S+( \w+)?)?|[!$](\+[A-Z]+ ?)*)$`)
	// wellKnownFile is asked for by crawlers that never saw it in a menu.
	wellKnownFile = regexp.MustCompile(`^(0/)?(robots|caps)\.txt$`)
	escape        = regexp.MustCompile(`%[0-9a-fA-F]{2}`)
)

// readLine reads up to a line feed, or to where the client closes its side. A
// line longer than the reader's buffer is bufio.ErrBufferFull.
func readLine(r *bufio.Reader) (string, error) {
	line, err := r.ReadSlice('\n')
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return strings.TrimRight(string(line), "\r\n"), err
}

// parseRequest understands any line: what is no selector is a search.
func parseRequest(line string) request {
	if match := httpLine.FindStringSubmatch(line); match != nil {
		return request{selector: frontSelector, http: match[1]}
	}
	var r request
	selector, rest, _ := strings.Cut(restoreTab(line), "\t")
	r.query, r.plus = splitPlus(rest)
	switch {
	case selector == "" || selector == frontSelector:
		r.selector = frontSelector
		if r.query != "" {
			r.selector = searchSelector
		}
	case selector[0] == '/':
		r.selector = "/" + strings.Trim(selector, "/")
	case wellKnownFile.MatchString(selector):
		r.selector = "/" + strings.TrimPrefix(selector, "0/")
	default: // bare words, as in RFC 1436, 3.7
		r.selector = searchSelector
		if r.query == "" {
			r.query = selector
		}
	}
	return r
}

// splitPlus parts what follows the selector into a query and a Gopher+ command.
func splitPlus(fields string) (query, plus string) {
	query, rest, _ := strings.Cut(fields, "\t")
	third, _, _ := strings.Cut(rest, "\t")
	switch {
	case strings.IndexAny(third, "+!$") == 0:
		return query, third
	case plusCommand.MatchString(query):
		return "", query
	}
	return query, ""
}

// restoreTab undoes the ways in which clients and proxies spell the tab before
// a query.
func restoreTab(line string) string {
	for _, selector := range []string{searchSelector, submitSelector, frontSelector} {
		if query, ok := strings.CutPrefix(line, selector+"%09"); ok {
			return selector + "\t" + unescape(query)
		}
		if query, ok := strings.CutPrefix(line, selector+"?"); ok {
			if isStillEscaped(query) {
				query, plus, _ := strings.Cut(strings.Replace(query, "%09", "\t", 1), "\t")
				return selector + "\t" + unescape(plusToSpace(query)+"\t"+plus)
			}
			return selector + "\t" + query
		}
	}
	return line
}

// isStillEscaped tells a query that a proxy passed on as it stood in the URL
// from one that the client decoded, whose percent signs are its own.
func isStillEscaped(query string) bool {
	decoded, err := url.PathUnescape(query)
	lower := strings.ToLower(query)
	holdsURI := strings.Contains(lower, "go:") || strings.Contains(lower, "link:")
	return err == nil && utf8.ValidString(decoded) && !strings.Contains(query, " ") && !holdsURI
}

// plusToSpace reads a lone plus within a query as a web form's space. Those of
// "c++" and "a+" stay.
func plusToSpace(query string) string {
	spaced := []byte(query)
	for i := 1; i < len(query)-1; i++ {
		if query[i] == '+' && query[i-1] != '+' && query[i+1] != '+' && !strings.HasPrefix(query[i+1:], "%20") {
			spaced[i] = ' '
		}
	}
	return string(spaced)
}

// unescape decodes %XX, and leaves any other percent sign alone.
func unescape(s string) string {
	return escape.ReplaceAllStringFunc(s, func(code string) string {
		decoded, _ := url.PathUnescape(code) // the pattern admits only valid escapes
		return decoded
	})
}
