// Package pause owns the one way in which Dilton sleeps: until told to stop.
package pause

import "time"

// For waits for d, and reports false if stop closed first.
func For(stop <-chan struct{}, d time.Duration) bool {
	select {
	case <-stop:
		return false
	case <-time.After(d):
		return true
	}
}
