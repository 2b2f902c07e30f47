package index

import (
	"context"
	"unicode/utf8"

	"dilton/index/internal/segment"
	"dilton/index/internal/words"
	"dilton/internal/query"
)

// Suggest returns q with the words that no item holds replaced by near
// spellings from the index, if that query has hits.
func (r *Reader) Suggest(ctx context.Context, q *query.Query) (suggestion string, ok bool) {
	var damage error
	defer catchDamage(&damage)() // a search reports it; here it only means no suggestion
	suggestion, ok = q.Respell(func(word string) string { return r.respell(ctx, word) })
	if !ok {
		return "", false
	}
	respelled, err := query.Parse(suggestion)
	if err != nil || !r.hasHits(ctx, respelled.Root) {
		return "", false
	}
	return suggestion, true
}

func (r *Reader) hasHits(ctx context.Context, n query.Node) bool {
	page, err := r.Search(ctx, &query.Query{Root: n}, 0, 0)
	return err == nil && page.Total > 0
}

// respell returns the commonest of the nearest words, or word itself.
func (r *Reader) respell(ctx context.Context, word string) string {
	terms := words.Terms(word)
	if len(terms) != 1 || r.hasHits(ctx, query.Word{Text: word}) {
		return word
	}
	// A word gets one slip for every three letters, and two at most.
	for slips := 1; slips <= min(utf8.RuneCountInString(terms[0])/3, 2) && ctx.Err() == nil; slips++ {
		if near := r.commonestNear(ctx, terms[0], slips); near != "" {
			return near
		}
	}
	return word
}

func (r *Reader) commonestNear(ctx context.Context, term string, slips int) (best string) {
	near, err := r.state.FieldDictFuzzy(segment.BleveField, term, slips, "")
	if err != nil {
		return ""
	}
	defer near.Close()
	var most uint64
	for entry, err := near.Next(); entry != nil && err == nil; entry, err = near.Next() {
		// The dictionary still has the words of deleted documents.
		if entry.Count > most && r.hasHits(ctx, query.Phrase{Text: entry.Term}) {
			best, most = entry.Term, entry.Count
		}
	}
	return best
}
