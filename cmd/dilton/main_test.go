package main

import (
	"fmt"
	"strings"
	"testing"

	"dilton/index"
)

func TestDamageNamesItsCureOnce(t *testing.T) {
	for _, format := range []string{"searching: %w", "%w; run dilton reindex"} {
		if got := describe(fmt.Errorf(format, index.ErrDamaged)); strings.Count(got, "dilton reindex") != 1 {
			t.Errorf("got %q", got)
		}
	}
}
