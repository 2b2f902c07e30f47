package index

import (
	"context"
	"unicode/utf8"

	"dilton/index/internal/segment"
	"dilton/index/internal/words"
	"dilton/internal/query"
)

// likelier is how many times more items a near spelling must have to replace a
// word that some items do hold: typing errors are indexed too.
const likelier = 20

// Suggest returns q with near spellings from the index, if that query has
// hits. It replaces the words that no item holds, and if that is not enough,
// rare ones as well.
func (r *Reader) Suggest(ctx context.Context, q *query.Query) (suggestion string, ok bool) {
	var damage error
	defer catchDamage(&damage)() // a search reports it; here it only means no suggestion
	for _, rareToo := range []bool{false, true} {
		text, changed := q.Respell(func(word string) string { return r.respell(ctx, word, rareToo) })
		if respelled, err := query.Parse(text); changed && err == nil && r.hits(ctx, respelled.Root) > 0 {
			return text, true
		}
	}
	return "", false
}

func (r *Reader) hits(ctx context.Context, n query.Node) int {
	page, err := r.Search(ctx, &query.Query{Root: n}, 0, 0)
	if err != nil {
		return 0
	}
	return page.Total
}

// respell returns the commonest of the nearest words, or word itself.
func (r *Reader) respell(ctx context.Context, word string, rareToo bool) string {
	terms, hits := words.Terms(word), r.hits(ctx, query.Word{Text: word})
	if len(terms) != 1 || hits > 0 && !rareToo {
		return word
	}
	// A word gets one slip for every three letters, and two at most.
	for slips := 1; slips <= min(utf8.RuneCountInString(terms[0])/3, 2) && ctx.Err() == nil; slips++ {
		if near := r.commonestNear(ctx, terms[0], slips, uint64(likelier*hits)); near != "" {
			return near
		}
	}
	return word
}

// commonestNear returns a word that more than most documents hold, or "".
func (r *Reader) commonestNear(ctx context.Context, term string, slips int, most uint64) (best string) {
	near, err := r.state.FieldDictFuzzy(segment.BleveField, term, slips, "")
	if err != nil {
		return ""
	}
	defer near.Close()
	for entry, err := near.Next(); entry != nil && err == nil; entry, err = near.Next() {
		// The dictionary still has the words of deleted documents.
		if entry.Count > most && r.hits(ctx, query.Phrase{Text: entry.Term}) > 0 {
			best, most = entry.Term, entry.Count
		}
	}
	return best
}
