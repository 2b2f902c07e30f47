package lists

import (
	"net"
	"strings"

	"dilton/internal/gopher"
)

// Excludes is a set of places to keep out of. It is safe for concurrent use,
// and a nil *Excludes matches nothing.
type Excludes struct {
	byHost map[string][]exclusion
}

type exclusion struct {
	rule   string // in its plain spelling
	port   uint16 // 0 covers every port, and the subdomains too
	prefix string // of selectors, without a leading slash
}

// ReadExcludes reads an exclude list. name is the file's name, for errors.
// Each line is one of:
//
//	example.org                   the host and its subdomains, on any port
//	example.org:7070              one server
//	gopher://example.org/1/games  the selectors that begin so, of any type
func ReadExcludes(name string, raw []byte) (*Excludes, error) {
	e := Merge()
	if err := eachEntry(name, raw, e.add); err != nil {
		return nil, err
	}
	return e, nil
}

// Merge returns the union of lists, any of which may be nil.
func Merge(lists ...*Excludes) *Excludes {
	merged := &Excludes{byHost: map[string][]exclusion{}}
	for _, list := range lists {
		if list == nil {
			continue
		}
		for host, exclusions := range list.byHost {
			merged.byHost[host] = append(merged.byHost[host], exclusions...)
		}
	}
	return merged
}

// Match returns the rule that excludes u, if there is one.
func (e *Excludes) Match(u gopher.URL) (rule string, ok bool) {
	if e == nil {
		return "", false
	}
	selector := strings.TrimLeft(u.Selector, "/")
	for domain, more := u.Host, true; more; _, domain, more = strings.Cut(domain, ".") {
		for _, x := range e.byHost[domain] {
			if x.port == 0 || domain == u.Host && x.port == u.Port && x.covers(selector) {
				return x.rule, true
			}
		}
	}
	return "", false
}

// covers reports whether selector has x's prefix. "games/" covers the menu "games".
func (x exclusion) covers(selector string) bool {
	return strings.HasPrefix(selector, x.prefix) || selector == strings.TrimSuffix(x.prefix, "/")
}

func (e *Excludes) add(entry string) error {
	entry = strings.TrimPrefix(strings.TrimPrefix(entry, "*."), ".")
	u, err := parseURL(entry)
	if err != nil {
		return err
	}
	e.byHost[u.Host] = append(e.byHost[u.Host], exclusions(entry, u)...)
	return nil
}

func exclusions(entry string, u gopher.URL) []exclusion {
	if authority := strings.TrimSuffix(entry, "/"); !strings.Contains(authority, "/") {
		if _, port, _ := net.SplitHostPort(authority); port != "" {
			return []exclusion{{rule: u.Address(), port: u.Port}}
		}
		return []exclusion{{rule: u.Host}}
	}
	all := []exclusion{{u.String(), u.Port, strings.TrimLeft(u.Selector, "/")}}
	// In example.org/private the author left the type out, and did not mean
	// the selector "rivate" of type p.
	if u.Selector != "" && u.Selector[0] != '/' {
		all = append(all, exclusion{u.String(), u.Port, string([]byte{byte(u.Type)}) + u.Selector})
	}
	return all
}
