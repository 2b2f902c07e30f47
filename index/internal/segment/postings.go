package segment

// Postings are the documents of one segment that hold a term.
type Postings struct {
	Docs   int
	blocks []byte
}

// Cursor walks forward over postings, a block at a time. It decodes hits and
// finds positions only when asked.
type Cursor struct {
	rest []byte // the blocks after this one
	last uint32 // this block's last document

	docs      []uint32
	hits      []Hits // nil until decoded
	rawHits   []byte
	positions []byte // from those of docs[passed] on
	passed    int
	at        int // where Seek stopped

	docBuffer [blockSize]uint32
	hitBuffer [blockSize]Hits
}

// Reset puts the cursor before the first block of p.
func (c *Cursor) Reset(p Postings) { c.rest, c.last, c.docs = p.blocks, 0, nil }

// NextBlock moves to the next block that reaches doc, skipping the others
// unread, and reports whether there is one.
func (c *Cursor) NextBlock(doc uint32) bool {
	for len(c.rest) > 0 {
		block := c.rest
		count, at := uvarint(block, 0)
		span, at := uvarint(block, at)
		docsSize, at := uvarint(block, at)
		hitsSize, at := uvarint(block, at)
		positionsSize, at := uvarint(block, at)
		block = block[at:]
		c.rest = block[docsSize+hitsSize+positionsSize:]
		previous := c.last
		if c.last += span; c.last < doc {
			continue
		}
		c.docs = c.docBuffer[:count]
		decodeDocs(c.docs, block[:docsSize], previous)
		c.hits, c.rawHits = nil, block[docsSize:][:hitsSize]
		c.positions, c.passed, c.at = block[docsSize+hitsSize:], 0, 0
		return true
	}
	c.docs = nil
	return false
}

func decodeDocs(docs []uint32, raw []byte, doc uint32) {
	if len(raw) == len(docs) { // the usual case for a common term
		for i, step := range raw {
			doc += uint32(step)
			docs[i] = doc
		}
		return
	}
	at := 0
	for i := range docs {
		var step uint32
		step, at = uvarint(raw, at)
		doc += step
		docs[i] = doc
	}
}

// Docs returns the documents of the block.
func (c *Cursor) Docs() []uint32 { return c.docs }

// Hits returns the hits of each document of the block.
func (c *Cursor) Hits() []Hits {
	if c.hits == nil {
		c.hits = c.hitBuffer[:len(c.docs)]
		at := 0
		for i := range c.hits {
			var hits uint32
			hits, at = uvarint(c.rawHits, at)
			c.hits[i] = Hits(hits)
		}
	}
	return c.hits
}

// Seek returns the place of doc in the block that it moves to, if the term is
// in doc. Documents must be sought in ascending order.
func (c *Cursor) Seek(doc uint32) (place int, found bool) {
	if (c.docs == nil || c.last < doc) && !c.NextBlock(doc) {
		return 0, false
	}
	for c.docs[c.at] < doc {
		c.at++
	}
	return c.at, c.docs[c.at] == doc
}

// Positions returns those of the document at a place in the block. Places must
// be asked for in ascending order.
func (c *Cursor) Positions(place int) Positions {
	size, at := uvarint(c.positions, 0)
	for ; c.passed < place; c.passed++ {
		c.positions = c.positions[at+int(size):]
		size, at = uvarint(c.positions, 0)
	}
	return Positions{raw: c.positions[at:][:size]}
}

// Positions walks over a term's places in one document.
type Positions struct {
	// At is the current position, once Next has been called.
	At   Position
	raw  []byte
	read int
}

// Next moves to the next position, and reports whether there is one.
func (p *Positions) Next() bool {
	if p.read >= len(p.raw) {
		return false
	}
	var step uint32
	step, p.read = uvarint(p.raw, p.read)
	p.At += Position(step)
	return true
}

// Reach moves to the first position at or after word, and reports whether there is one.
func (p *Positions) Reach(word uint32) bool {
	for p.read == 0 || p.At.Word() < word {
		if !p.Next() {
			return false
		}
	}
	return true
}

// uvarint reads the number at data[at:] and returns where it ends. Unlike the
// one in encoding/binary, it is small enough to be inlined.
func uvarint(data []byte, at int) (n uint32, end int) {
	for shift := uint(0); ; shift += 7 {
		b := data[at]
		at++
		n |= uint32(b&0x7f) << (shift & 31)
		if b < 0x80 {
			return n, at
		}
	}
}
