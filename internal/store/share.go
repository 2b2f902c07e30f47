package store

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
			tx.set(chunkKey(c.body, n), frame)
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
		for n := range c.chunks {
			tx.delete(chunkKey(c.body, n))
		}
	}
	if c.Group != 0 {
		_, err = tx.release(printKey(c.print))
	}
	return err
}
