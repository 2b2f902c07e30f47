package testenv

import (
	"runtime/debug"
	"slices"
	"testing"
)

// Brief reports whether long tests should do less: under -short, and under the
// race detector, which makes them ten times slower.
func Brief() bool {
	build, known := debug.ReadBuildInfo()
	return testing.Short() || known && slices.Contains(build.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
}

// Heavy marks a long test that does one thing at a time, and so has little to
// show the race detector. It runs in parallel with others, or is skipped if Brief.
func Heavy(t *testing.T) {
	t.Helper()
	if Brief() {
		t.Skip("runs without -race and -short")
	}
	t.Parallel()
}
