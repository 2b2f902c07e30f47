package lists

import (
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"dilton/configs"
	"dilton/internal/gopher"
)

const cleanSeeds = "# hubs\nexample.org\nbücher.de:7070\ngopher://[::1]/0/a#040b c.txt\n"

func utf16(t *testing.T, order unicode.Endianness, bom unicode.BOMPolicy) string {
	t.Helper()
	s, err := unicode.UTF16(order, bom).NewEncoder().String(strings.ReplaceAll(cleanSeeds, "\n", "\r\n"))
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func savedForms(t *testing.T) map[string]string {
	t.Helper()
	return map[string]string{
		"clean":            cleanSeeds,
		"BOM":              "\ufeff" + cleanSeeds,
		"CR":               strings.ReplaceAll(cleanSeeds, "\n", "\r"),
		"DOS":              strings.ReplaceAll(cleanSeeds, "\n", "\r\n") + "\x1a",
		"UTF-16LE":         utf16(t, unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE":         utf16(t, unicode.BigEndian, unicode.UseBOM),
		"UTF-16LE, no BOM": utf16(t, unicode.LittleEndian, unicode.IgnoreBOM),
		"UTF-16BE, no BOM": utf16(t, unicode.BigEndian, unicode.IgnoreBOM),
	}
}

func TestDecode(t *testing.T) {
	for name, file := range savedForms(t) {
		if got, err := Decode([]byte(file)); got != cleanSeeds || err != nil {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
	if got, err := Decode([]byte("a = 1 # caf\xe9")); got != "a = 1 # caf?" || err != nil {
		t.Errorf("Latin-1 comment: got %q, %v", got, err)
	}
	if _, err := Decode([]byte("\na = 'caf\xe9'")); err == nil || !strings.HasPrefix(err.Error(), "line 2:") {
		t.Errorf("Latin-1 value: got %v", err)
	}
}

func TestReadSeeds(t *testing.T) {
	want := []gopher.URL{
		{Host: "example.org", Port: 70, Type: '1'},
		{Host: "xn--bcher-kva.de", Port: 7070, Type: '1'},
		{Host: "::1", Port: 70, Type: '0', Selector: "/a#040b c.txt"},
	}
	files := savedForms(t)
	files["untidy"] = "\n \t# caf\xe9\n\u00a0Example.ORG.\u200b\n\nGOPHER://example.org#again\n" +
		"\"BÜCHER.de:7070\"\t\n<gopher://[::1]/0/a#040b\u00a0c.txt>\u00a0# note"
	for name, file := range files {
		if got, err := ReadSeeds("seeds", []byte(file)); !slices.Equal(got, want) || err != nil {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

func TestBadLines(t *testing.T) {
	for file, want := range map[string]string{
		"a.org\r\n\r\nhttp://b.org\r\n": `f:3: "http://b.org": the scheme`,
		"a.org:99999":                   `f:1: "a.org:99999": the port`,
		"#\na.org b.org # two":          `f:2: "a.org b.org": `,
		"a.org/0/caf\xe9":               `f:1: "a.org/0/caf\xe9": the text is not UTF-8`,
		"PK\x03\x04\x00\x00\x00\x00ab":  "f: the file is not plain text",
	} {
		_, seedsErr := ReadSeeds("f", []byte(file))
		_, excludesErr := ReadExcludes("f", []byte(file))
		for _, err := range []error{seedsErr, excludesErr} {
			if err == nil || !strings.HasPrefix(err.Error(), want) {
				t.Errorf("%q: got %v, want %s", file, err, want)
			}
		}
	}
}

func TestExcludes(t *testing.T) {
	first, err := ReadExcludes("first", []byte("All.org\n*.star.org\none.org:70\n::1\nsome.org/private"))
	if err != nil {
		t.Fatal(err)
	}
	second, err := ReadExcludes("second", []byte("gopher://some.org/1/games/"))
	if err != nil {
		t.Fatal(err)
	}
	excludes := Merge(first, nil, second)
	for url, want := range map[string]string{
		"all.org:7070/0/a":             "all.org",
		"a.b.all.org":                  "all.org",
		"small.org":                    "",
		"a.star.org":                   "star.org",
		"one.org/0/a":                  "one.org:70",
		"one.org:71":                   "",
		"www.one.org":                  "",
		"[::1]:7070":                   "::1",
		"some.org":                     "",
		"some.org/0/private/a":         "gopher://some.org/private",
		"some.org/1/games":             "gopher://some.org/1/games/",
		"gophers://some.org/0games/go": "gopher://some.org/1/games/",
		"some.org/1/gamesmanship":      "",
		"some.org:71/1/games":          "",
	} {
		u, err := gopher.ParseURL(url)
		if err != nil {
			t.Fatal(err)
		}
		if got, ok := excludes.Match(u); got != want || ok != (want != "") {
			t.Errorf("Match(%s) = %q, %v; want %q", url, got, ok, want)
		}
		if _, ok := (*Excludes)(nil).Match(u); ok {
			t.Errorf("a nil list matches %s", url)
		}
	}
}

func TestBuiltInLists(t *testing.T) {
	seeds, err := ReadSeeds("seeds.txt", configs.Seeds())
	if err != nil || len(seeds) == 0 {
		t.Fatalf("%d seeds, %v", len(seeds), err)
	}
	excludes, err := ReadExcludes("exclude.txt", configs.Excludes())
	if err != nil {
		t.Fatal(err)
	}
	if _, ok := excludes.Match(gopher.URL{Host: "gopherpedia.com", Port: 70}); !ok {
		t.Error("the Wikipedia gateway is not excluded")
	}
	for _, seed := range seeds {
		if rule, ok := excludes.Match(seed); ok {
			t.Errorf("the seed %s is excluded by %s", seed, rule)
		}
	}
}
