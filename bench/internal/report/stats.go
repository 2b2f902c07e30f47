package report

import (
	"cmp"
	"slices"
	"time"
)

// Mean returns the mean of times, which must not be empty.
func Mean(times []time.Duration) time.Duration {
	var sum time.Duration
	for _, t := range times {
		sum += t
	}
	return sum / time.Duration(len(times))
}

// Percentile returns the least of values, which must not be empty, that at
// least percent of them do not exceed.
func Percentile[T cmp.Ordered](values []T, percent int) T {
	rank := (len(values)*percent + 99) / 100
	return slices.Sorted(slices.Values(values))[max(rank, 1)-1]
}
