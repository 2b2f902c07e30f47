package space

import (
	"path"
	"strconv"
	"strings"

	"dilton/bench/internal/corpus"
	"dilton/internal/gopher"
	"dilton/internal/gophertest"
)

// Answer returns what the host with that number has at a selector, or nil.
func (s *Space) Answer(hostNumber int, selector string) []byte {
	h := &s.hosts[hostNumber]
	if n, ok := h.bySelector[selector]; ok {
		return s.menu(h, n)
	}
	dir, name := path.Split(selector)
	n, ok := h.bySelector[strings.TrimSuffix(dir, "/")]
	_, digits, _ := strings.Cut(strings.TrimSuffix(name, ".txt"), "-")
	place, err := strconv.Atoi(digits)
	f := h.folders[n]
	if !ok || err != nil || place < 0 || place >= f.end-f.first {
		return nil
	}
	if _, u := s.file(h, f, f.first+place); u != h.url(gopher.TypeText, selector) {
		return nil
	}
	return s.text(f.first + place)
}

func (s *Space) menu(h *host, n int) []byte {
	f := h.folders[n]
	lines := []string{gophertest.Info(f.title), gophertest.Info("")}
	for child := n*subfolders + 1; child <= (n+1)*subfolders && child < len(h.folders); child++ {
		lines = append(lines, h.link(child))
	}
	for number := f.first; number < f.end; number++ {
		lines = append(lines, gophertest.Link(s.file(h, f, number)))
	}
	if random := s.random(forMenu, f.first); random.IntN(linkEvery) == 0 {
		other := &s.hosts[random.IntN(len(s.hosts))]
		lines = append(lines, other.link(random.IntN(min(len(other.folders), 1+subfolders))))
	}
	return []byte(gophertest.Menu(lines...))
}

func (h *host) link(n int) string {
	return gophertest.Link(h.folders[n].title, h.url(gopher.TypeMenu, h.folders[n].selector))
}

// text opens with the file's number, so no two are the same.
func (s *Space) text(number int) []byte {
	const slack = 256 // for the heading and the last run
	random := s.random(forText, number)
	size := corpus.Size(random, meanTextSize)
	out := append(make([]byte, 0, size+slack), "No. "...)
	out = append(strconv.AppendInt(out, int64(number), 10), "\n\n"...)
	return s.prose.appendText(out, random, size)
}
