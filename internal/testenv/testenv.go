// Package testenv owns the rules for skipping tests. One that needs something
// from outside the project is skipped without it and says why, except in CI,
// where it fails. A heavy one is left to the run without the race detector.
package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Program returns the path of an installed program.
func Program(tb testing.TB, name string) string {
	tb.Helper()
	// Debian puts servers in /usr/sbin, which is not on a plain user's PATH.
	for _, candidate := range []string{name, filepath.Join("/usr/sbin", name)} {
		if path, err := exec.LookPath(candidate); err == nil {
			return path
		}
	}
	missing(tb, "the program "+name)
	return ""
}

// File returns path, once sure that a file or directory is there.
func File(tb testing.TB, path string) string {
	tb.Helper()
	if _, err := os.Stat(path); err != nil {
		missing(tb, path)
	}
	return path
}

func missing(tb testing.TB, what string) {
	tb.Helper()
	if os.Getenv("CI") != "" {
		tb.Fatalf("%s is missing, and CI skips no test: install it", what)
	}
	tb.Skipf("%s is missing: install it to run this test", what)
}
