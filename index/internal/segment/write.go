package segment

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/binary"
	"hash"
	"hash/crc32"
	"io"
	"slices"

	"github.com/blevesearch/vellum"
)

// writer streams a segment out: the postings of each term in order, then the rest.
type writer struct {
	out      *bufio.Writer // it keeps the first error until Flush
	checksum hash.Hash32
	offset   int

	dictionary *vellum.Builder
	fst        bytes.Buffer

	termStart, termDocs   int
	blockDocs             int
	last, lastWritten     uint32
	docs, hits, positions []byte
	header, scratch       []byte
}

func newWriter(out io.Writer) (w *writer, err error) {
	w = &writer{checksum: crc32.New(checksumTable())}
	w.out = bufio.NewWriterSize(io.MultiWriter(out, w.checksum), 256<<10)
	// Offsets all differ, so few states can be shared: a small registry finds
	// nearly as many as the default and is much faster.
	w.dictionary, err = vellum.New(&w.fst, &vellum.BuilderOpts{Encoder: 1, RegistryTableSize: 4096, RegistryMRUSize: 1})
	return w, err
}

func (w *writer) write(data []byte) {
	n, _ := w.out.Write(data)
	w.offset += n
}

func (w *writer) writeNumbers(numbers ...int) {
	w.header = w.header[:0]
	for _, n := range numbers {
		w.header = binary.AppendUvarint(w.header, uint64(n))
	}
	w.write(w.header)
}

// add appends a document, later than the last, to the current term.
func (w *writer) add(doc uint32, hits Hits, positions []byte) {
	w.docs = binary.AppendUvarint(w.docs, uint64(doc-w.last))
	w.hits = binary.AppendUvarint(w.hits, uint64(hits))
	w.positions = append(binary.AppendUvarint(w.positions, uint64(len(positions))), positions...)
	w.last = doc
	w.termDocs++
	if w.blockDocs++; w.blockDocs == blockSize {
		w.endBlock()
	}
}

func (w *writer) endBlock() {
	w.writeNumbers(w.blockDocs, int(w.last-w.lastWritten), len(w.docs), len(w.hits), len(w.positions))
	w.write(w.docs)
	w.write(w.hits)
	w.write(w.positions)
	w.docs, w.hits, w.positions = w.docs[:0], w.hits[:0], w.positions[:0]
	w.blockDocs, w.lastWritten = 0, w.last
}

// endTerm names the documents added since the last term. With none, the term is left out.
func (w *writer) endTerm(term []byte) error {
	if w.termDocs == 0 {
		return nil
	}
	if w.blockDocs > 0 {
		w.endBlock()
	}
	trailer := w.offset
	w.writeNumbers(w.termDocs, trailer-w.termStart)
	w.termStart, w.termDocs, w.last, w.lastWritten = w.offset, 0, 0, 0
	return w.dictionary.Insert(term, uint64(trailer))
}

func (w *writer) finish(c *Columns) error {
	if err := w.dictionary.Close(); err != nil {
		return err
	}
	byItem := countTo(len(c.lengths))
	slices.SortFunc(byItem, func(a, b uint32) int { return cmp.Compare(c.Item(a), c.Item(b)) })
	for _, doc := range byItem {
		c.byItem = binary.LittleEndian.AppendUint32(c.byItem, doc)
	}

	columnsStart := w.offset
	for _, column := range c.layout() {
		w.write(*column.values)
	}
	w.write(w.fst.Bytes())
	w.write(binary.LittleEndian.AppendUint64(nil, uint64(columnsStart)))
	w.write(binary.LittleEndian.AppendUint32(nil, uint32(len(byItem))))
	if err := w.out.Flush(); err != nil {
		return err
	}
	w.write(append(binary.LittleEndian.AppendUint32(nil, w.checksum.Sum32()), magic...))
	return w.out.Flush()
}
