package query

import (
	"net/netip"
	"strings"
	"unicode"

	"dilton/internal/gopher"
)

// leaf reads a token's text as its label asks.
func (p *parser) leaf(t token) (Node, error) {
	if t.label == labelGo {
		return p.goURI(t.text)
	}
	if t.text == "" && t.kind == tokenText {
		return nil, errorf(t.label.example(), "%s: needs a value right after it, with no space.", t.label)
	}
	switch t.label {
	case labelHost, labelSite:
		return parseHost(t.text)
	case labelType:
		return parseTypes(t.text)
	case labelLink:
		return parseLink(t.text)
	case labelTitle:
		return parseText(TitleField, t)
	case labelSelector:
		return parseText(SelectorField, t)
	}
	return parseText(AnyField, t)
}

func (l label) example() string {
	switch l {
	case labelHost, labelSite:
		return "phlog host:sdf.org"
	case labelType:
		return "gopher type:text"
	case labelLink:
		return "link:gopher://sdf.org/1/"
	}
	return string(l) + ":gopher"
}

func parseText(field Field, t token) (Node, error) {
	if !searchable(t.text) {
		return nil, errorf(field.label()+`"gopher protocol"`, "%s has no letter or digit to find.", echo(t.text))
	}
	// The keyword of -not or title:(-or) is a word, and quotes keep it one.
	if t.kind == tokenQuoted || keyword(t.text) != tokenText {
		return Phrase{field, strings.Join(strings.Fields(t.text), " ")}, nil
	}
	stem, starred := strings.CutSuffix(t.text, "*")
	switch {
	case strings.Contains(stem, "*"):
		return nil, errorf("gopher proto*", "A star works only at the end of a word, not as in %s.", echo(t.text))
	case !starred:
		return Word{field, t.text}, nil
	case !longEnough(stem):
		return nil, errorf("gopher proto*", "%s is too short: a star needs 2 or more characters before it.", echo(t.text))
	}
	return Prefix{field, stem}, nil
}

// longEnough reports whether a prefix has two letters or digits, or one of a
// script in which a single character can be a word.
func longEnough(prefix string) bool {
	count := 0
	for _, r := range prefix {
		if unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Hangul) {
			return true
		}
		if isAlphanumeric(r) {
			count++
		}
	}
	return count >= 2
}

// parseHost reads host[:port]. It also takes *.example.org, and the host of a URL.
func parseHost(text string) (Host, error) {
	authority := strings.TrimSpace(text)
	if _, rest, ok := strings.Cut(authority, "://"); ok {
		authority = rest
	}
	authority = strings.TrimPrefix(strings.TrimPrefix(authority, "*"), ".")
	authority, path, _ := strings.Cut(authority, "/")
	if path != "" && path != "1" && path != "1/" {
		return Host{}, errorf("host:sdf.org selector:users", "host: takes only a host name. Use selector: for the rest.")
	}
	if addr, err := netip.ParseAddr(authority); err == nil && addr.Is6() {
		authority = "[" + authority + "]"
	}
	u, err := gopher.ParseURL("gopher://" + authority)
	if err != nil {
		return Host{}, errorf(labelHost.example(), "%s is not a host name.", echo(text))
	}
	if colon := strings.LastIndex(authority, ":"); colon <= strings.LastIndex(authority, "]") || colon == len(authority)-1 {
		u.Port = 0
	}
	return Host{u.Host, u.Port}, nil
}

func parseLink(text string) (Node, error) {
	u, err := gopher.ParseURL(text)
	if err != nil {
		return nil, errorf(labelLink.example(), "link: needs a Gopher URL, and %s is not one.", echo(text))
	}
	return Link{u}, nil
}
