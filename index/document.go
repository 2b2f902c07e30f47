package index

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"math"

	"dilton/index/internal/segment"
	"dilton/internal/gopher"
	"dilton/internal/store"
	"dilton/internal/text"
)

// Tags start with a byte that no word holds.
func typeTag(t gopher.Type) string { return string([]byte{0, 't', byte(t)}) }

func hostTag(id store.HostID) string {
	return string(binary.BigEndian.AppendUint32([]byte{0, 'h'}, uint32(id)))
}

// document returns what the index holds of a searchable item.
func document(view *store.View, it *store.Item) (*segment.Document, error) {
	// One body that cannot be read must not keep all others out of the index.
	body, err := view.Text(it)
	if err != nil && !errors.Is(err, store.ErrDamaged) {
		return nil, err
	}
	doc := &segment.Document{
		Item:     uint64(it.ID),
		Host:     uint32(it.Host),
		Group:    it.Group,
		Tiebreak: tiebreak(view.Host(it.Host), it),
		Boost:    boost(it),
		Title:    it.Name(),
		Selector: text.SelectorWords(it.Selector),
		Text:     body,
		Tags:     []string{typeTag(it.Type), hostTag(it.Host)},
	}
	if it.IsRoot() {
		doc.Labels = view.Host(it.Host).Names()
	}
	for _, label := range it.Labels {
		// Ten thousand menus that say "Back" do not describe their parent.
		if label != doc.Title && (len(it.Labels) == 1 || text.LabelScore(label) > 0) {
			doc.Labels = append(doc.Labels, label)
		}
	}
	if it.Heading != "" && it.Heading != doc.Title {
		doc.Labels = append(doc.Labels, it.Heading)
	}
	return doc, nil
}

// tiebreak puts the shorter of two selectors first. It depends on the URL
// alone, so equal scores fall the same way whatever order a crawl took.
func tiebreak(host *store.Host, it *store.Item) uint32 {
	hash := crc32.ChecksumIEEE([]byte(host.Name + it.Selector))
	hash = hash*31 + uint32(host.Port) + uint32(it.Type)<<16
	return uint32(min(len(it.Selector), math.MaxUint8))<<24 | hash&(1<<24-1)
}

// boostUnit is the Boost that leaves a score as it is.
const boostUnit = 128

// boost lifts roots, and items that other hosts link to, by a third at most.
func boost(it *store.Item) uint8 {
	lift := min(0.08*math.Log1p(float64(it.ForeignLinks)), 0.25)
	if it.IsRoot() {
		lift += 0.08
	}
	return uint8(boostUnit * (1 + lift))
}
