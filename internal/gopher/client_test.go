package gopher

import (
	"bufio"
	"context"
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"io"
	"net"
	"strings"
	"sync"
	"syscall"
	"testing"
	"testing/synctest"
	"time"

	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

var item = URL{Host: "a.test", Port: 70, Type: TypeText, Selector: "/x"}

// resetConn ends in a reset where its peer closed.
type resetConn struct{ net.Conn }

func (c resetConn) Read(p []byte) (int, error) {
	n, err := c.Conn.Read(p)
	if errors.Is(err, io.EOF) {
		err = syscall.ECONNRESET
	}
	return n, err
}

// scripted returns a client whose server sends each string and sleeps for each duration.
func scripted(t *testing.T, reset bool, wrap func(net.Conn) net.Conn, script ...any) *Client {
	t.Helper()
	var servers sync.WaitGroup
	t.Cleanup(servers.Wait)
	dial := func(context.Context, string, string) (net.Conn, error) {
		near, far := net.Pipe()
		if wrap != nil {
			far = wrap(far)
		}
		servers.Go(func() {
			defer far.Close()
			if request, _ := bufio.NewReader(far).ReadString('\n'); request != "/x\r\n" {
				t.Errorf("the server got %q", request)
			}
			for _, step := range script {
				switch step := step.(type) {
				case string:
					_, _ = io.WriteString(far, step)
				case time.Duration:
					time.Sleep(step)
				}
			}
		})
		if reset {
			return resetConn{near}, nil
		}
		return near, nil
	}
	return &Client{Dial: dial, Timeout: time.Minute, MaxSize: 100_000}
}

func TestFetch(t *testing.T) {
	full := strings.Repeat("x", 100_000)
	for _, c := range []struct {
		name      string
		script    []any
		reset     bool
		body      string
		truncated bool
		elapsed   time.Duration
		err       error
	}{
		{name: "no final dot", script: []any{"a\n", "b"}, body: "a\nb"},
		{name: "empty"},
		{name: "left open after the dot", script: []any{"a\r\n.\r\n", time.Hour}, body: "a\r\n.\r\n", elapsed: DefaultQuiet},
		{name: "pauses after a dot in mid-file", script: []any{"a\n.\n", 1500 * time.Millisecond, "b\n", 10 * time.Second, "c"},
			body: "a\n.\nb\nc", elapsed: 11500 * time.Millisecond},
		{name: "pause after a sentence", script: []any{"end.\n", 5 * time.Second, "b"}, body: "end.\nb", elapsed: 5 * time.Second},
		{name: "reset after the dot", script: []any{"a\n.\n"}, reset: true, body: "a\n.\n"},
		{name: "reset in mid-answer", script: []any{"a\n"}, reset: true, body: "a\n", err: ErrBroken},
		{name: "silent", script: []any{time.Hour}, elapsed: time.Minute, err: ErrTimeout},
		{name: "dripping", script: []any{"a", 40 * time.Second, "b", 40 * time.Second, "c"}, body: "ab", elapsed: time.Minute, err: ErrTimeout},
		{name: "exactly the size limit", script: []any{full}, body: full},
		{name: "over the size limit", script: []any{full, "y", time.Hour}, body: full, truncated: true},
	} {
		t.Run(c.name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				got, err := scripted(t, c.reset, nil, c.script...).Fetch(t.Context(), item)
				if !errors.Is(err, c.err) || string(got.Body) != c.body || got.Truncated != c.truncated || got.Elapsed != c.elapsed {
					t.Errorf("got %.40q, truncated %v, after %v, error %v", got.Body, got.Truncated, got.Elapsed, err)
				}
			})
		})
	}
}

func TestFetchStopsWhenCancelled(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithCancel(t.Context())
		time.AfterFunc(time.Second, cancel)
		got, err := scripted(t, false, nil, "a", time.Hour).Fetch(ctx, item)
		if !errors.Is(err, context.Canceled) || errors.Is(err, ErrBroken) || got.Elapsed != time.Second {
			t.Errorf("got %v after %v", err, got.Elapsed)
		}
	})
}

func TestFetchKeepsTheCauseOfAFailedDial(t *testing.T) {
	client := Client{Dial: func(context.Context, string, string) (net.Conn, error) { return nil, syscall.ECONNREFUSED }}
	if _, err := client.Fetch(t.Context(), item); !errors.Is(err, ErrConnect) || !errors.Is(err, syscall.ECONNREFUSED) {
		t.Errorf("got %v", err)
	}
}

func TestFetchNeverSendsTwoLines(t *testing.T) {
	u := item
	u.Selector = "/x\r\nQUIT"
	if _, err := scripted(t, false, nil).Fetch(t.Context(), u); err == nil {
		t.Error("the request was sent")
	}
}

func TestFetchAcceptsASelfSignedCertificate(t *testing.T) {
	public, private, err := ed25519.GenerateKey(rand.Reader)
	if err != nil {
		t.Fatal(err)
	}
	der, err := x509.CreateCertificate(rand.Reader, &x509.Certificate{}, &x509.Certificate{}, public, private)
	if err != nil {
		t.Fatal(err)
	}
	config := &tls.Config{Certificates: []tls.Certificate{{Certificate: [][]byte{der}, PrivateKey: private}}}
	u := item
	u.TLS = true
	synctest.Test(t, func(t *testing.T) {
		client := scripted(t, false, func(conn net.Conn) net.Conn { return tls.Server(conn, config) }, "secret")
		if got, err := client.Fetch(t.Context(), u); err != nil || string(got.Body) != "secret" {
			t.Errorf("got %q, %v", got.Body, err)
		}
	})
}
