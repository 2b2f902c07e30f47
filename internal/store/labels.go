package store

import (
	"cmp"
	"slices"
	"strings"

	"dilton/internal/text"
)

const (
	maxLabels     = 8
	maxLabelBytes = 512
)

// compareLabels is a total order, best first, so that an item's title does not
// depend on the order in which its links were found.
func compareLabels(a, b string) int {
	if a == b {
		return 0
	}
	return cmp.Or(cmp.Compare(text.LabelScore(b), text.LabelScore(a)), cmp.Compare(a, b))
}

func clipLabel(label string) string {
	if len(label) <= maxLabelBytes {
		return label
	}
	return strings.ToValidUTF8(label[:maxLabelBytes], "")
}

// AddLabel gives the item a label that no stored link carries, as an import does.
func (it *Item) AddLabel(label string) { it.Labels = withLabel(it.Labels, clipLabel(label)) }

// withLabel adds label to the best labels, if it is one of them.
func withLabel(best []string, label string) []string {
	place, present := slices.BinarySearchFunc(best, label, compareLabels)
	if present || label == "" || place == maxLabels {
		return best
	}
	best = slices.Insert(best, place, label)
	return best[:min(len(best), maxLabels)]
}

// withdrawLabel puts the labels of it right after a link with that label has gone.
func (tx *Tx) withdrawLabel(it *Item, label string) error {
	if !slices.Contains(it.Labels, label) {
		return nil
	}
	var best []string
	for link, err := range tx.Inlinks(it.ID) {
		if err != nil || link.Label == label {
			return err // another link still says the same
		}
		best = withLabel(best, link.Label)
	}
	it.Labels = best
	return nil
}
