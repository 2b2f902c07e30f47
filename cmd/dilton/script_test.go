package main

import (
	"io"
	"net/http"
	"os"
	"regexp"
	"strconv"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"dilton/internal/gopher"
	"dilton/internal/gophertest"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"dilton": main}) }

// TestScripts runs testdata/script. Each script has a small gopherhole at $HOLE,
// a port where nothing listens at $DEAD, and the data directory "data".
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata/script",
		RequireExplicitExec: true,
		Setup:               setUp,
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits": exits, "eventually": eventually, "address": address, "web": web,
		},
	})
}

func setUp(env *testscript.Env) error {
	hole, err := gophertest.Listen("127.0.0.1:0", nil)
	if err != nil {
		return err
	}
	env.Defer(hole.Close)
	hole.Set("", gophertest.Menu(
		hole.Link(gopher.TypeText, "Apple pie", "/apple"),
		hole.Link(gopher.TypeText, "Pear \x1b[31mtart", "/pear"),
		hole.Link(gopher.TypeText, "Diary", "/diary/1"),
		hole.Link(gopher.TypeText, "Secret", "/private/x"),
		hole.Link(gopher.TypeImage, "Fruit bowl", "/bowl.png"),
	))
	hole.Set("robots.txt", "User-agent: *\nDisallow: /private\n")
	hole.Set("/apple", "Bake the fruit with cinnamon.\n.\n")
	hole.Set("/pear", "Poach the fruit \x1b]0;owned\x07in wine.\n")
	hole.Set("/diary/1", "Today I saw a heron.\n")
	hole.Set("/bowl.png", "PNG\n.\n")
	env.Setenv("HOLE", hole.Root().Address())
	env.Setenv("DEAD", "127.0.0.1:2") // below the ports that the system hands out
	env.Setenv("DILTON_DATA", "data")
	env.Setenv("DILTON_NET", "127.0.0.0/8")
	env.Setenv("DILTON_DELAY", "0")
	env.Setenv("GORACE", "atexit_sleep_ms=0")
	return nil
}

// exits STATUS ARG... runs dilton, which must end with that status.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	if err := ts.Exec("dilton", args[1:]...); err == nil || err.Error() != "exit status "+args[0] {
		ts.Fatalf("got %v, want exit status %s", err, args[0])
	}
}

// eventually PATTERN ARG... runs dilton until its output matches.
func eventually(ts *testscript.TestScript, _ bool, args []string) {
	await(ts, args[0], func() string {
		_ = ts.Exec("dilton", args[1:]...) // it may fail until the other process is ready
		return ts.ReadFile("stdout") + ts.ReadFile("stderr")
	})
}

// address VARIABLE FILE PATTERN waits for the pattern, and keeps the address after it.
func address(ts *testscript.TestScript, _ bool, args []string) {
	match := await(ts, args[2]+`(127\.0\.0\.1:\d+)\D`, func() string {
		log, _ := os.ReadFile(ts.MkAbs(args[1]))
		return string(log)
	})
	ts.Setenv(args[0], match[1])
}

func await(ts *testscript.TestScript, pattern string, read func() string) []string {
	want, got := regexp.MustCompile("(?m)"+pattern), ""
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(100 * time.Millisecond) {
		got = read()
		if match := want.FindStringSubmatch(got); match != nil {
			return match
		}
	}
	ts.Fatalf("no match for %q in:\n%s", pattern, got)
	return nil
}

// web STATUS URL prints a page, which must have that status.
func web(ts *testscript.TestScript, _ bool, args []string) {
	response, err := http.Get(args[1])
	ts.Check(err)
	defer response.Body.Close()
	_, err = io.Copy(ts.Stdout(), response.Body)
	ts.Check(err)
	if strconv.Itoa(response.StatusCode) != args[0] {
		ts.Fatalf("got %s, want %s", response.Status, args[0])
	}
}
