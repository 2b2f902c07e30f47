package content

import (
	"bytes"
	"regexp"
	"strings"

	"dilton/internal/gopher"
	"dilton/internal/text"
)

// Gopher has no status codes, so an error is known by its shape: a short answer
// that says something went wrong and offers nothing but the way home.
const (
	maxErrorText  = 8 << 10
	maxErrorLinks = 3
	maxErrorProse = 12 // lines of banner and advice around an error line
)

const (
	subject = `(((the|this|that|requested|specified|file|or|directory|selector|resource|page|item|document|path|user|url|token)|` +
		"['\"`].*['\"`]" + `|/\S*):? )*`
	failure = `((was |is |could |can ?)?not (be )?(found|available)|does ?n[o']t exist|no such (file( or directory)?|directory|selector|item|page)|` +
		`(access|permission) denied|forbidden|(bad|invalid|illegal|malformed|unknown) (request|selector)|` +
		`(internal )?server error|service unavailable|too many requests|(cannot|unable to) (access|open|find|locate)( \w+)?)`
)

var (
	// errorMessage matches a line that is an error and nothing else.
	errorMessage = regexp.MustCompile(`(?i)^(3 ?)?(error\b[:! -]*)?([45]\d\d\b[: -]*)?(sorry[,!]? (but )?)?` +
		subject + failure + `( on this server)?($|[.!:]| [-/'"(])`)
	errorWords = regexp.MustCompile(`(?i)\b(error|sorry|404|` + failure + `)\b`)
	// errorStatus matches the first line of a Gopher+ or HTTP refusal.
	errorStatus = regexp.MustCompile(`^(--[12]$|HTTP/1\.[01] [45]\d\d\b)`)
	homeLabel   = regexp.MustCompile(`(?i)\b(home|back|return|main|root|front page)\b`)
)

// notFound returns the server's message if the page is an error, else "".
func notFound(from gopher.URL, page Page, errorLine string) string {
	if len(page.Text) > maxErrorText || len(page.Links)+len(page.Outside) > maxErrorLinks {
		return ""
	}
	for _, link := range page.Links {
		if !leadsHome(from, link) {
			return ""
		}
	}
	lines, signed := proseLines(page.Text)
	switch {
	case errorLine != "":
		plain := len(lines) <= maxErrorProse && len(page.Outside) == 0
		if plain || len(lines) <= 2*maxErrorProse && errorWords.MatchString(errorLine) {
			return errorLine
		}
	case len(lines) == 0:
	case page.Kind == HTML:
		if len(lines) <= 5 && (errorMessage.MatchString(page.Heading) || signed && strings.HasPrefix(page.Heading, "Error: ")) {
			return page.Heading
		}
	case len(lines) <= maxErrorProse:
		return plainError(from, page.Text, lines, signed)
	}
	return ""
}

// plainError recognises an error sent with no error line. A text that only
// begins like one goes on to say more.
func plainError(from gopher.URL, whole []byte, lines []string, signed bool) string {
	first, rest, _ := bytes.Cut(whole, []byte("\n"))
	if errorStatus.Match(first) {
		if first[0] == 'H' {
			return string(first)
		}
		return lines[len(lines)-1]
	}
	message := lines[0]
	if signed && len(lines) == 1 && strings.HasPrefix(message, "Error: ") {
		return message
	}
	// An owner can reword the footer, but not the rule above it.
	ownFooter := len(lines) == 2 && bytes.HasPrefix(rest, []byte("________")) && strings.HasPrefix(message, "Error: ")
	echo := len(lines) == 2 && len(from.Selector) > 1 && strings.Contains(lines[1], from.Selector)
	if (len(lines) == 1 || ownFooter || echo) && len(message) < 200+len(from.Selector) && errorMessage.MatchString(message) {
		return strings.TrimSpace(strings.TrimPrefix(message, "3"))
	}
	return ""
}

// proseLines returns the prose of a text, up to more than an error would have,
// and whether server software signed it.
func proseLines(clean []byte) (lines []string, signed bool) {
	for line := range bytes.Lines(clean) {
		if line = bytes.TrimSpace(line); text.IsProse(line) {
			if lines = append(lines, text.Line(string(line))); len(lines) > 2*maxErrorProse {
				break
			}
		} else {
			signed = signed || text.IsFooter(line)
		}
	}
	return lines, signed
}

// leadsHome reports whether a link only offers a way out: up the same server,
// or to a menu under a label such as "Back".
func leadsHome(from gopher.URL, link Link) bool {
	to := link.URL
	if to.Type != gopher.TypeMenu && to.Type != gopher.TypeSearch {
		return false
	}
	here, there := strings.Trim(from.Selector, "/"), strings.Trim(to.Selector, "/")
	above := there == "" || strings.HasPrefix(here, there+"/")
	if to.Host == from.Host && to.Port == from.Port && (above || to.Type == gopher.TypeSearch && here != "") {
		return true
	}
	return homeLabel.MatchString(link.Label) && (above || text.LabelScore(link.Label) == 0)
}
