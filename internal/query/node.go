package query

import (
	"net"
	"net/url"
	"strconv"
	"strings"

	"dilton/internal/gopher"
)

// A Node is a condition on a document. String gives it in the query language.
type Node interface {
	String() string
}

// A Field is the part of a document in which text is sought.
type Field uint8

// The fields that a query can name.
const (
	AnyField Field = iota
	TitleField
	SelectorField
)

// And matches what all of its nodes match.
type And struct{ Nodes []Node }

// Or matches what any of its nodes matches.
type Or struct{ Nodes []Node }

// Not matches what its node does not.
type Not struct{ Node Node }

// Word matches a bare word and its inflections. Text that splits into several
// terms, as file.txt does, matches them in a row.
type Word struct {
	Field Field
	Text  string
}

// Phrase matches one or more quoted words exactly and in a row.
type Phrase struct {
	Field Field
	Text  string
}

// Prefix matches the words that begin with Text, which has no star.
type Prefix struct {
	Field Field
	Text  string
}

// Host matches the items on a host and its subdomains.
type Host struct {
	Name string // as gopher.NormalizeHost gives it
	Port uint16 // 0 for any
}

// Types matches the items whose type is one of the bytes of Set.
type Types struct{ Set string }

// Link matches the items that link to URL.
type Link struct{ URL gopher.URL }

// Name looks up the common name of a go: URI among titles and host names.
type Name struct{ Text string }

// ID matches the one item that has this id.
type ID struct{ ID uint64 }

func (n And) String() string {
	var b strings.Builder
	for i, child := range n.Nodes {
		if i > 0 {
			b.WriteString(andAfter(n.Nodes[i-1]))
		}
		b.WriteString(operand(child))
	}
	return b.String()
}

// andAfter spells out "and" after a go: name, which would take in a next word.
func andAfter(n Node) string {
	switch n := n.(type) {
	case Name:
		return " and "
	case Not:
		return andAfter(n.Node)
	}
	return " "
}

func (n Or) String() string {
	operands := make([]string, len(n.Nodes))
	for i, child := range n.Nodes {
		operands[i] = operand(child)
	}
	return strings.Join(operands, " or ")
}

func operand(n Node) string {
	switch n.(type) {
	case And, Or:
		return "(" + n.String() + ")"
	}
	return n.String()
}

func (n Not) String() string    { return "not " + operand(n.Node) }
func (n Word) String() string   { return n.Field.label() + n.Text }
func (n Phrase) String() string { return n.Field.label() + `"` + n.Text + `"` }
func (n Prefix) String() string { return n.Field.label() + n.Text + "*" }
func (n ID) String() string     { return "go://?id=" + strconv.FormatUint(n.ID, 10) }

func (n Host) String() string {
	if n.Port == 0 {
		return "host:" + n.Name
	}
	return "host:" + net.JoinHostPort(n.Name, strconv.Itoa(int(n.Port)))
}

func (n Types) String() string {
	if only(n.Set, knownTypes) {
		return "type:" + n.Set
	}
	return "type:" + strings.Join(strings.Split(n.Set, ""), ",")
}

func (n Link) String() string {
	return "link:" + strings.NewReplacer("(", "%28", ")", "%29").Replace(n.URL.String())
}

func (n Name) String() string {
	return "go:" + strings.ReplaceAll(url.QueryEscape(n.Text), "+", "%20")
}

func (f Field) label() string {
	switch f {
	case TitleField:
		return "title:"
	case SelectorField:
		return "selector:"
	}
	return ""
}
