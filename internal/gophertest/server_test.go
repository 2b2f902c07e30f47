package gophertest

import (
	"context"
	"io"
	"strings"
	"sync"
	"testing"

	"go.uber.org/goleak"

	"dilton/internal/gopher"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func start(tb testing.TB, handler Handler) *Server {
	tb.Helper()
	s, err := Listen("127.0.0.1:0", handler)
	if err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(s.Close)
	return s
}

func TestServerAnswersAndRecords(t *testing.T) {
	s := start(t, Pages(map[string]string{"/a": "handled", "/b": "hidden"}))
	s.Set("/b", "set")
	var client gopher.Client
	for selector, want := range map[string]string{"/a": "handled", "/b": "set", "/c": "3'/c' does not exist"} {
		got, err := client.Fetch(t.Context(), s.URL(gopher.TypeText, selector))
		if err != nil || !strings.HasPrefix(string(got.Body), want) || s.Count(selector) != 1 {
			t.Errorf("%s gave %q, %v, and was recorded %d times", selector, got.Body, err, s.Count(selector))
		}
	}
	for _, r := range s.Requests() {
		if r.Line != r.Selector+"\r\n" || r.End.Before(r.Start) {
			t.Errorf("recorded %+v", r)
		}
	}
}

func TestCloseEndsAnEndlessAnswer(t *testing.T) {
	began := make(chan struct{})
	s := start(t, func(w io.Writer, _ string) {
		close(began)
		for err := error(nil); err == nil; {
			_, err = io.WriteString(w, "x")
		}
	})
	var fetching sync.WaitGroup
	fetching.Go(func() { _, _ = new(gopher.Client).Fetch(context.Background(), s.Root()) })
	<-began
	s.Close()
	fetching.Wait()
	if requests := s.Requests(); len(requests) != 1 || requests[0].End.IsZero() {
		t.Errorf("Close returned before the handler: %+v", requests)
	}
}

func BenchmarkFetch(b *testing.B) {
	s := start(b, nil)
	s.StopRecording()
	s.Set("", strings.Repeat("x", 3000))
	var client gopher.Client
	b.ReportAllocs()
	for b.Loop() {
		if _, err := client.Fetch(b.Context(), s.Root()); err != nil {
			b.Fatal(err)
		}
	}
}
