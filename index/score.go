package index

import (
	"context"
	"math"
	"slices"

	"dilton/index/internal/segment"
	"dilton/index/internal/words"
)

// The score is BM25F with textbook constants: a term's hits in all fields
// are weighed and added up before they saturate.
const (
	saturation   = 1.5  // BM25's k1
	lengthEffect = 0.75 // BM25's b

	// What a hit in a short field is worth, in hits in a text of mean length.
	titleHits    = 2.0
	labelHits    = 1.0
	selectorHits = 0.75
	// What another form of a word, and a relative, are worth beside the one typed.
	inflectionShare = 0.75
	relativeShare   = 0.5
	// titleShare is added, unsaturated, for a title hit. Without it a long text
	// that keeps repeating a word would beat the item that is named by it.
	titleShare = 0.25

	// baseScore lets boosts order the hits of a query that has only filters.
	baseScore = 0.01
)

// hitWeights say what one hit weighs in a field of each stored length.
type hitWeights [256]float32

// weighByLength takes how many documents have each stored length, and the
// words that a stored length stands for. Empty fields stay out of the mean.
func weighByLength(counts [256]int, words func(stored int) float64) (weights hitWeights) {
	var fields, total float64
	for stored := 1; stored < len(counts); stored++ {
		fields += float64(counts[stored])
		total += float64(counts[stored]) * words(stored)
	}
	mean := max(total, 1) / max(fields, 1)
	for stored := range weights {
		weights[stored] = float32(1 / (1 - lengthEffect + lengthEffect*words(stored)/mean))
	}
	return weights
}

// weigh gives the wanted terms their weights, and returns those that have one.
// Words such as "the" get none beside words that say more.
func (r *Reader) weigh(wanted []*term) (scored []*term) {
	isGrammar := func(t *term) bool { return t.reach != prefixed && words.IsFunctionWord(t.text) }
	if scored = slices.DeleteFunc(slices.Clone(wanted), isGrammar); len(scored) == 0 {
		scored = wanted
	}
	for _, t := range scored {
		docs := float64(t.docs())
		t.weight = float32(math.Log1p((float64(r.docs) - docs + 0.5) / (docs + 0.5)))
	}
	return scored
}

// scorer adds up scores in one part, a term at a time. Between uses all its
// slots are zero.
type scorer struct {
	reader  *Reader
	slots   []slot // by document
	touched []uint32
	cursor  segment.Cursor
}

type slot struct {
	score   float32
	hits    float32 // of the term in hand, weighed
	inTitle float32
}

func (r *Reader) scorer(p *part) *scorer {
	s, ok := r.scorers.Get().(*scorer)
	if !ok {
		s = &scorer{reader: r}
	}
	if len(s.slots) < p.Docs() {
		s.slots = make([]slot, p.Docs())
	}
	return s
}

// score offers each document in docs to best.
func (s *search) score(ctx context.Context, p *part, docs bitset, best *shortlist) error {
	if docs.empty() {
		return nil
	}
	scorer := s.reader.scorer(p)
	for _, t := range s.scored {
		if err := ctx.Err(); err != nil {
			return err
		}
		t.parts[p.number].lists(func(postings segment.Postings, exact bool) {
			share := float32(inflectionShare)
			if exact || t.reach == prefixed {
				share = 1
			}
			scorer.gather(p, postings, docs, t.fields, share)
		})
		for _, postings := range t.parts[p.number].relatives {
			scorer.gather(p, postings, docs, t.fields, relativeShare)
		}
		scorer.saturate(t.weight)
	}

	exact := s.found[p.number].exactSet()
	named := s.namedIn(p)
	for doc := range docs.members() {
		lift := float32(p.Boost(doc)) / boostUnit * s.reader.hosts.lift(p.Host(doc))
		score := (baseScore + scorer.slots[doc].score) * lift
		scorer.slots[doc].score = 0
		if exact.has(doc) {
			score += s.tier
		}
		if len(named) > 0 && slices.Contains(named, doc) {
			score += 2 * s.tier
		}
		if score >= best.floor.score {
			best.offer(candidate{score, p.Tiebreak(doc), doc, p})
		}
	}
	s.reader.scorers.Put(scorer)
	return nil
}

// gather adds the hits of one word in docs to those of the term in hand.
func (s *scorer) gather(p *part, postings segment.Postings, docs bitset, fields segment.Field, share float32) {
	c := &s.cursor
	for c.Reset(postings); docs.nextBlock(c); {
		for place, doc := range c.Docs() {
			if !docs.has(doc) {
				continue
			}
			hits, slot := c.Hits()[place], &s.slots[doc]
			in := hits.Fields() & fields
			if in == 0 {
				continue
			}
			if slot.hits == 0 {
				s.touched = append(s.touched, doc)
			}
			if in&segment.Text != 0 {
				slot.hits += share * float32(hits.InText()) * s.reader.inText[p.Length(doc)]
			}
			if in != segment.Text {
				slot.addShortFields(in, s.reader.inTitle[p.TitleWords(doc)], share)
			}
		}
	}
}

func (s *slot) addShortFields(in segment.Field, titleWeight, share float32) {
	if in&segment.Title != 0 {
		weight := share * titleWeight
		s.hits += titleHits * weight
		s.inTitle = max(s.inTitle, weight)
	}
	if in&segment.Labels != 0 {
		s.hits += labelHits * share
	}
	if in&segment.Selector != 0 {
		s.hits += selectorHits * share
	}
}

// saturate turns the hits of the term in hand into score.
func (s *scorer) saturate(weight float32) {
	for _, doc := range s.touched {
		at := &s.slots[doc]
		*at = slot{score: at.score + weight*(at.hits/(saturation+at.hits)+titleShare*at.inTitle)}
	}
	s.touched = s.touched[:0]
}
