package index

import (
	"context"
	"slices"

	"dilton/internal/store"
)

const (
	// headSize is how many of the best candidates get a closer look. It is the
	// same for every page, so that the order is too.
	headSize = 50
	// No host has more than hostQuota of the first firstPage hits, unless the
	// others have too few.
	firstPage = 20
	hostQuota = 10
	// tierHeight is more than any document can earn for each unit of term
	// weight: saturation, title, lifts and nearness together.
	tierHeight = 4
)

// search is one query, matched and ready to be ranked.
type search struct {
	*plan
	reader *Reader
	found  []matched // by part
	scored []*term
	// tier is added once to the score of an exact match and twice to that of
	// a hole's root, which puts each ahead of everything below.
	tier float32
}

func (r *Reader) newSearch(p *plan, found []matched) *search {
	s := &search{plan: p, reader: r, found: found, scored: r.weigh(p.wanted), tier: tierHeight * baseScore}
	for _, t := range s.scored {
		s.tier += tierHeight * t.weight
	}
	return s
}

func (s *search) namedIn(p *part) (docs []uint32) {
	for _, id := range s.named {
		if doc, found := p.find(id); found {
			docs = append(docs, doc)
		}
	}
	return docs
}

// rank returns at least the first depth hits, in their final order.
func (s *search) rank(ctx context.Context, depth int) ([]candidate, error) {
	ranked, err := s.best(ctx, max(depth, headSize), func(p *part) (bitset, error) { return s.found[p.number].all, nil })
	if err != nil {
		return nil, err
	}
	s.rewardNearness(ranked[:min(len(ranked), headSize)])
	return s.shareFirstPage(ctx, ranked)
}

// best returns the best of the documents that among picks in each part.
func (s *search) best(ctx context.Context, size int, among func(*part) (bitset, error)) ([]candidate, error) {
	best := newShortlist(size)
	lists := make([]*shortlist, len(s.found))
	err := s.reader.eachPart(func(p *part) error {
		docs, err := among(p)
		if err != nil {
			return err
		}
		if !s.reader.parallel() {
			return s.score(ctx, p, docs, best)
		}
		lists[p.number] = newShortlist(size)
		return s.score(ctx, p, docs, lists[p.number])
	})
	for _, list := range lists {
		if list != nil {
			best.kept = append(best.kept, list.kept...)
		}
	}
	return best.cut(), err
}

// shareFirstPage moves the best hits of other hosts onto a first page that one
// host has too much of. The hits that they displace open the second page.
func (s *search) shareFirstPage(ctx context.Context, ranked []candidate) ([]candidate, error) {
	if len(ranked) <= firstPage || len(s.reader.hosts.all) < 2 {
		return ranked, nil
	}
	host, count := busiestHost(ranked[:firstPage])
	if count <= hostQuota {
		return ranked, nil
	}
	guests, err := s.guests(ctx, ranked[:min(len(ranked), headSize)], host, count-hostQuota)
	if err != nil {
		return nil, err
	}
	rest := slices.DeleteFunc(slices.Clone(ranked[firstPage:]), func(c candidate) bool {
		return slices.ContainsFunc(guests, c.sameHit)
	})
	page := slices.Clone(ranked[:firstPage])
	for i, room := firstPage-1, len(guests); room > 0; i-- {
		if page[i].host() == host {
			rest = slices.Insert(rest, 0, page[i])
			page, room = slices.Delete(page, i, i+1), room-1
		}
	}
	shared := slices.Concat(page, guests, rest)
	// Scores still never rise down the list.
	for i := firstPage - 1; i >= 0; i-- {
		shared[i].score = max(shared[i].score, shared[i+1].score)
	}
	return shared, nil
}

func busiestHost(page []candidate) (host uint32, count int) {
	counts := map[uint32]int{}
	for _, c := range page {
		if counts[c.host()]++; counts[c.host()] > count {
			host, count = c.host(), counts[c.host()]
		}
	}
	return host, count
}

// guests returns the best hits past the first page that are not on host.
func (s *search) guests(ctx context.Context, head []candidate, host uint32, wanted int) ([]candidate, error) {
	guests := slices.DeleteFunc(slices.Clone(head[firstPage:]), func(c candidate) bool { return c.host() == host })
	if len(guests) < wanted && len(head) == headSize {
		elsewhere := not{tags{hostTag(store.HostID(host))}}
		more, err := s.best(ctx, headSize+wanted, func(p *part) (bitset, error) {
			m := &matching{part: p, ctx: ctx}
			docs := elsewhere.match(m, s.found[p.number].all).all
			return docs, m.err
		})
		if err != nil {
			return nil, err
		}
		guests = append(guests, slices.DeleteFunc(more, func(c candidate) bool { return slices.ContainsFunc(head, c.sameHit) })...)
	}
	return guests[:min(len(guests), wanted)], nil
}
