package index

// SearchInParallel makes r search its parts as it would if they were large.
func (r *Reader) SearchInParallel() { r.parallelFrom = 0 }

// Parts returns the number of segments.
func (r *Reader) Parts() int { return len(r.parts) }

// StopMerging keeps a new index in as many parts as it has had batches.
func StopMerging(dir string) (*Writer, error) {
	e, err := openEngine(dir, map[string]any{"scorchMergePlanOptions": map[string]any{"MaxSegmentSize": 2}})
	return &Writer{dir: dir, engine: e}, err
}
