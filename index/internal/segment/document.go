package segment

import (
	"encoding/binary"

	index "github.com/blevesearch/bleve_index_api"
)

// Document is one item as the index sees it.
type Document struct {
	Item     uint64
	Host     uint32
	Group    uint64 // shared by copies; 0 for none
	Tiebreak uint32 // orders equal scores, lowest first
	Boost    uint8

	Title, Selector string
	Labels          []string
	Text            []byte
	// Tags are terms with no position, for filters.
	Tags []string
}

// ID returns the name under which bleve knows an item.
func ID(item uint64) string { return string(binary.BigEndian.AppendUint64(nil, item)) }

// The methods below make a Document an [index.Document]. It shows bleve no
// fields, because the plugin analyses a whole batch at once.

// ID returns the document's name in bleve.
func (d *Document) ID() string { return ID(d.Item) }

// Size returns about how much memory the document takes.
func (d *Document) Size() int { return len(d.Text) + len(d.Title) + len(d.Selector) + 256 }

// NumPlainTextBytes returns the length of the text.
func (d *Document) NumPlainTextBytes() uint64 { return uint64(len(d.Text)) }

// Indexed reports true: every document is searchable.
func (*Document) Indexed() bool { return true }

// StoredFieldsBytes returns 0, as the store keeps the text.
func (*Document) StoredFieldsBytes() uint64 { return 0 }

// HasComposite reports false.
func (*Document) HasComposite() bool { return false }

// VisitFields visits nothing.
func (*Document) VisitFields(index.FieldVisitor) {}

// VisitComposite visits nothing.
func (*Document) VisitComposite(index.CompositeFieldVisitor) {}

// AddIDField does nothing, as the item is a column.
func (*Document) AddIDField() {}
