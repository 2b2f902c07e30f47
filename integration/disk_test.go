//go:build integration

package integration

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"dilton/internal/layout"
	"dilton/internal/testenv"
)

const nearlyFull = "the disk is nearly full"

// onSmallDisk puts the data directory on a tmpfs, if this machine allows that.
func onSmallDisk(t *testing.T) (d dilton, mounted bool) {
	t.Helper()
	disk := t.TempDir()
	if out, err := exec.Command("mount", "-t", "tmpfs", "-o", "size=48m", "tmpfs", disk).CombinedOutput(); err != nil {
		t.Logf("no tmpfs, so --min-free stands in for a full disk: %v: %s", err, out)
		return dilton{t, disk}, false
	}
	t.Cleanup(func() {
		if out, err := exec.Command("umount", disk).CombinedOutput(); err != nil {
			t.Errorf("umount: %v: %s", err, out)
		}
	})
	d = dilton{t, filepath.Join(disk, "data")}
	must(t, os.Mkdir(d.data, 0o777))
	return d, true
}

// fillDisk takes all of a small disk but some bytes.
func (d dilton) fillDisk(spare int64) (makeRoom func()) {
	d.t.Helper()
	filler, err := os.Create(filepath.Join(filepath.Dir(d.data), "filler"))
	must(d.t, err)
	d.t.Cleanup(func() { filler.Close() })
	for block := make([]byte, 1<<20); err == nil; {
		_, err = filler.Write(block)
	}
	if !errors.Is(err, syscall.ENOSPC) {
		d.t.Fatal(err)
	}
	info, err := filler.Stat()
	must(d.t, err)
	must(d.t, filler.Truncate(info.Size()-spare))
	return func() { must(d.t, filler.Truncate(0)) }
}

func TestFullDisk(t *testing.T) {
	t.Parallel()
	for _, tt := range []struct {
		name     string
		scenario func(d dilton, s *space, spare int64)
		spare    int64
	}{
		{"run, to the last byte", runPauses, 0},
		{"run, nearly", runPauses, 4 << 20},
		{"crawl, to the last byte", crawlStops, 0},
		{"crawl, nearly", crawlStops, 4 << 20},
	} {
		t.Run(tt.name, func(t *testing.T) {
			t.Parallel()
			space := newSpace(t)
			_, want := space.crawlUndisturbed(t)
			if d, mounted := onSmallDisk(t); mounted {
				tt.scenario(d, space, tt.spare)
				d.run("verify")
				d.expect(want)
			} else {
				belowMinFree(d, space)
				d.expect(want)
			}
		})
	}
}

func crawlStops(d dilton, s *space, spare int64) {
	s.slowTo(200 * time.Millisecond)
	crawl, searchd := d.start("crawl", s.crawlArgs("--publish-every", "200ms")...), d.serve("searchd")
	stop := searchd.keepAsking("shelf")
	eventually(d.t, "there are hits", func() bool { return searchd.hits("shelf") > 0 })

	makeRoom := d.fillDisk(spare)
	expectStopForRoom(crawl)
	expectStopForRoom(d.start("crawl", s.crawlArgs()...))
	d.run("verify")

	makeRoom()
	s.slowTo(0)
	d.run("crawl", s.crawlArgs()...)
	stop()
	searchd.shutDown()
}

func expectStopForRoom(crawl *process) {
	status, log := crawl.wait(), crawl.stderr.String()
	if status != 1 || !regexp.MustCompile(`dilton: .*(disk is (nearly )?full|no space left)`).MatchString(log) {
		crawl.t.Fatalf("status %d, want 1 and a word on the disk: %s", status, crawl)
	}
}

func runPauses(d dilton, s *space, spare int64) {
	s.slowTo(200 * time.Millisecond)
	run := d.serve("run", s.crawlArgs("--publish-every", "200ms")...)
	stop := run.keepAsking("shelf")
	eventually(d.t, "there are hits", func() bool { return run.hits("shelf") > 0 })

	makeRoom := d.fillDisk(spare)
	run.awaitLog(`the crawl (is paused|has stopped).*(` + nearlyFull + `|no space left)`)
	d.run("status")
	d.search("shelf")

	makeRoom()
	s.slowTo(0)
	eventually(d.t, "the crawl is done", func() bool {
		return run.hits("type:0 "+inEveryText) > spaceHosts*spaceMenus*spaceTexts && d.writer().Activity == "waiting"
	})
	stop()
	run.shutDown()
}

// belowMinFree shows what it can without a disk to fill.
func belowMinFree(d dilton, s *space) {
	d.run("crawl", s.crawlArgs("--max-items", "50")...)
	tooMuch := s.crawlArgs("--min-free", "1000000GiB")
	expectStopForRoom(d.start("crawl", tooMuch...))

	run := d.serve("run", tooMuch...)
	eventually(d.t, "status tells of the pause", func() bool {
		w := d.writer()
		return w.Activity == "paused" && strings.Contains(w.Problem, nearlyFull)
	})
	run.awaitHits("shelf", len(d.search("shelf")))
	run.shutDown()
	d.run("verify")
	d.run("crawl", s.crawlArgs()...)
}

func TestRecrawlsStayLevel(t *testing.T) {
	t.Parallel()
	testenv.File(t, "/proc/self/status")
	space := newSpace(t)
	d, want := space.crawlUndisturbed(t)
	var disk, memory []int64
	for range 20 {
		before := space.requests.Load()
		crawl := d.start("crawl", space.crawlArgs("--refresh")...)
		memory = append(memory, crawl.peakKiB())
		crawl.succeed()
		disk = append(disk, layout.Size(d.data)>>10)
		if asked := space.requests.Load() - before; asked < spaceHosts*spaceMenus*spaceTexts {
			t.Fatalf("a recrawl made only %d requests", asked)
		}
	}
	d.run("verify")
	d.expect(want)
	// Compactions make a sawtooth, so it is the peaks that must not rise.
	for name, kib := range map[string][]int64{"disk use": disk, "peak memory": memory} {
		t.Logf("%s in KiB: %v", name, kib)
		if early, late := slices.Max(kib[:10]), slices.Max(kib[10:]); late > early+early/5 {
			t.Errorf("%s grew from %d KiB to %d KiB", name, early, late)
		}
	}
}

// peakKiB watches the process to its end. Its rusage would not do: on Linux
// that starts from the peak of the parent.
func (p *process) peakKiB() (peak int64) {
	highWater := regexp.MustCompile(`VmHWM:\s*(\d+)`)
	for start := time.Now(); !p.ended() && time.Since(start) < patience; time.Sleep(5 * time.Millisecond) {
		status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", p.cmd.Process.Pid)) // it may just have ended
		if match := highWater.FindSubmatch(status); match != nil {
			peak, _ = strconv.ParseInt(string(match[1]), 10, 64)
		}
	}
	return peak
}
