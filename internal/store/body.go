package store

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"slices"

	"github.com/klauspost/compress/zstd"

	"dilton/internal/content"
)

// chunkSize is how much of a body one zstd frame holds. Chunks let a snippet
// read the start of a long text without the rest.
const chunkSize = 64 << 10

// Digest is the SHA-256 of a body as it was received.
type Digest [sha256.Size]byte

func (d Digest) String() string { return hex.EncodeToString(d[:]) }

// fingerprint identifies what a reader sees, so that one file served with
// other line ends, or in another charset, still counts as a copy.
type fingerprint [16]byte

func fingerprintOf(page *content.Page, digest Digest) fingerprint {
	text := bytes.TrimSpace(page.Text)
	switch {
	case page.Kind == content.Binary:
		return fingerprint(digest[:])
	case len(text) == 0 && len(page.Links) == 0:
		return fingerprint{}
	}
	hash := sha256.New()
	hash.Write(text)
	var line encoder
	for _, link := range page.Links {
		line = line[:0]
		line.texts([]string{link.Label, link.URL.Host, link.URL.Selector})
		line.uint(uint64(link.URL.Port)<<8 | uint64(link.URL.Type))
		hash.Write(line)
	}
	return fingerprint(hash.Sum(nil))
}

// bodyCodec works on whole buffers only, so it has no goroutines and needs no closing.
type bodyCodec struct {
	encoder *zstd.Encoder
	decoder *zstd.Decoder
}

func newBodyCodec() (*bodyCodec, error) {
	// Pebble checksums every block, and Verify checks the SHA-256.
	encoder, err := zstd.NewWriter(nil, zstd.WithWindowSize(chunkSize), zstd.WithEncoderCRC(false))
	if err != nil {
		return nil, err
	}
	decoder, err := zstd.NewReader(nil, zstd.WithDecoderConcurrency(0), zstd.WithDecoderMaxMemory(1<<30))
	return &bodyCodec{encoder, decoder}, err
}

func (c *bodyCodec) compress(raw []byte) (frames [][]byte) {
	for chunk := range slices.Chunk(raw, chunkSize) {
		frames = append(frames, c.encoder.EncodeAll(chunk, make([]byte, 0, len(chunk)/2+32)))
	}
	return frames
}

func (c *bodyCodec) decompress(body, frame []byte) ([]byte, error) {
	body, err := c.decoder.DecodeAll(frame, body)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrDamaged, err)
	}
	return body, nil
}

// Body returns the bytes of a fetched item, exactly as they were received.
func (v *View) Body(it *Item) ([]byte, error) { return v.bodyPrefix(it, it.Size) }

// BodyByDigest returns the body with that SHA-256, or ErrNotFound.
func (v *View) BodyByDigest(digest Digest) (body []byte, err error) {
	var s share
	found, err := v.get(digestKey(digest), s.decode)
	if err != nil {
		return nil, err
	}
	if !found {
		return nil, fmt.Errorf("body %s: %w", digest, ErrNotFound)
	}
	err = v.scan(table(tableBodies).number(s.number), func(_ key, frame []byte) (err error) {
		body, err = v.codec.decompress(body, frame)
		return err
	})
	return body, err
}

// bodyPrefix returns the start of a body: at least size bytes, if it has them.
func (v *View) bodyPrefix(it *Item, size int64) ([]byte, error) {
	if it.Status != Fetched {
		return nil, fmt.Errorf("body of item %d: %w", it.ID, ErrNotFound)
	}
	chunks := chunksIn(min(size, it.Size))
	// zstd decodes faster into a buffer with a little room to spare.
	body := make([]byte, 0, min(it.Size, chunks*chunkSize)+32)
	for n := range chunks {
		found, err := v.use(chunkKey(it.body, n), func(frame []byte) (err error) {
			body, err = v.codec.decompress(body, frame)
			return err
		})
		if err == nil && !found {
			err = fmt.Errorf("%w: chunk %d is missing", ErrDamaged, n)
		}
		if err != nil {
			return nil, fmt.Errorf("body of %s: %w", v.URL(it), err)
		}
	}
	return body, nil
}

// Text returns an item's cleaned UTF-8 text, which is empty if it has none.
func (v *View) Text(it *Item) ([]byte, error) { return v.TextPrefix(it, it.Size) }

// TextPrefix returns the text of at least the first size bytes of a body.
func (v *View) TextPrefix(it *Item, size int64) ([]byte, error) {
	if it.Status != Fetched || it.Kind == content.Binary {
		return nil, nil
	}
	body, err := v.bodyPrefix(it, size)
	if err != nil {
		return nil, err
	}
	return content.Extract(it.Kind, it.Charset, body), nil
}

func chunksIn(size int64) int64 { return (size + chunkSize - 1) / chunkSize }

// share is a numbered thing that several items hold: a body or a text.
type share struct{ number, references uint64 }

func (s *share) decode(d *decoder) { s.number, s.references = d.uint(), d.uint() }

// hold takes a reference to the share under k, numbered after *last if new.
func (tx *Tx) hold(k key, last *uint64) (s share, err error) {
	if _, err := tx.get(k, s.decode); err != nil {
		return s, err
	}
	if s.references++; s.references == 1 {
		*last++
		s.number = *last
	}
	tx.set(k, encodeNumbers(s.number, s.references))
	return s, nil
}

// release gives a reference back, and reports whether it was the last.
func (tx *Tx) release(k key) (last bool, err error) {
	var s share
	if _, err := tx.get(k, s.decode); err != nil {
		return false, err
	}
	if s.references <= 1 {
		tx.delete(k)
		return true, nil
	}
	tx.set(k, encodeNumbers(s.number, s.references-1))
	return false, nil
}

// holdContent stores the body of c unless it is there, and numbers c's body and group.
func (tx *Tx) holdContent(c *Content, frames [][]byte) error {
	body, err := tx.hold(digestKey(c.Digest), &tx.meta.LastBody)
	if err != nil {
		return err
	}
	c.body = body.number
	if body.references == 1 {
		for n, frame := range frames {
			tx.set(chunkKey(c.body, int64(n)), frame)
		}
	}
	if c.print == (fingerprint{}) {
		return nil
	}
	group, err := tx.hold(printKey(c.print), &tx.meta.LastGroup)
	c.Group = group.number
	return err
}

// releaseContent frees the body of c if nothing else refers to it.
func (tx *Tx) releaseContent(c Content) error {
	if c.body == 0 {
		return nil
	}
	last, err := tx.release(digestKey(c.Digest))
	if err != nil {
		return err
	}
	if last {
		for n := range chunksIn(c.Size) {
			tx.delete(chunkKey(c.body, n))
		}
	}
	if c.Group != 0 {
		_, err = tx.release(printKey(c.print))
	}
	return err
}
