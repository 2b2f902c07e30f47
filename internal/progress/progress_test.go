package progress

import (
	"fmt"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestLiveLineStaysBelowTheLog(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var out strings.Builder
		d := &Display{out: &out, width: func() int { return 11 }}
		stop := d.Show(func() string { return "a line too long" })
		time.Sleep(time.Second)
		fmt.Fprintln(d, "log")
		stop()
		const live = "a line..."
		if want := erase + live + erase + "log\n" + live + erase; out.String() != want {
			t.Errorf("got %q, want %q", &out, want)
		}
	})
}

func TestPlainLinesComeOnlyWithNews(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var out strings.Builder
		var meter Meter
		stop := New(&out).Show(func() string { return meter.Line("copying", Bytes) })
		time.Sleep(time.Hour)
		meter.Set(512, 3<<19)
		time.Sleep(time.Hour)
		stop()
		if want := "copying\ncopying: 512 B of 1.5 MiB (0%)\n"; out.String() != want {
			t.Errorf("got %q, want %q", &out, want)
		}
	})
}

func TestWords(t *testing.T) {
	for want, got := range map[string]string{
		"999": Number(999), "1,234,567": Number(1234567), "-100": Number(-100),
		"1 hit": Plural(1, "hit"), "0 hits": Plural(0, "hit"),
		"250ms": Span(251 * time.Millisecond), "1m00s": Span(59600 * time.Millisecond), "2d1h": Span(49 * time.Hour),
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
