package report

import (
	"strings"
	"testing"
	"time"
)

func TestPercentile(t *testing.T) {
	for _, c := range []struct{ count, percent, want int }{
		{1, 99, 1}, {4, 0, 1}, {4, 50, 2}, {5, 50, 3}, {100, 99, 99}, {600, 99, 594}, {50, 99, 50}, {7, 100, 7},
	} {
		values := make([]int, c.count)
		for i := range values {
			values[i] = c.count - i
		}
		if got := Percentile(values, c.percent); got != c.want || values[0] != c.count {
			t.Errorf("p%d of %d down to 1 = %d, want %d and the values left in place", c.percent, c.count, got, c.want)
		}
	}
}

func TestTableJudgesFiguresAndRatios(t *testing.T) {
	var table Table
	table.Add("rate", Rate(4500, 3*time.Second), AtLeast(2000))
	table.Add("failures", Number(0), AtMost(0))
	table.Add("agreement", Number(1.2), &Target{0.9, 1.1})
	table.Add("mean", Millis(Mean([]time.Duration{time.Millisecond, 2 * time.Millisecond})), nil)
	table.Compare("index", Seconds(9*time.Second), "FTS5", Seconds(6*time.Second), AtMost(1.5))
	table.Compare("nothing", Number(0), "peer", Number(0), AtMost(1))
	want := `| rate | 1500 a second |  |  | at least 2000 a second | **no** |
| failures | 0 |  |  | at most 0 | yes |
| agreement | 1.2 |  |  | 0.9 to 1.1 | **no** |
| mean | 1.5 ms |  |  |  |  |
| index | 9 s | FTS5: 6 s | 1.5 x | at most 1.5 x | yes |
| nothing | 0 | peer: 0 | NaN x | at most 1 x | **no** |
`
	if got := table.String(); !strings.HasSuffix(got, want) {
		t.Errorf("got\n%s\nwant it to end with\n%s", got, want)
	}
}
