package gopher

import (
	"slices"
	"strings"
	"testing"
)

func describe(it Item) string {
	s := it.Type.String() + "|" + it.Label + "|" + it.Outside
	if it.IsLink() {
		s += it.URL.String()
	}
	if it.Plus {
		s += "|plus"
	}
	return s
}

func TestItems(t *testing.T) {
	for line, want := range map[string]string{
		"iHello\t\tnull.host\t1":                        "i|Hello|",
		"iHello\t/x\ta.org\t70":                         "i|Hello|",
		"iHello":                                        "i|Hello|",
		"it was late":                                   "i|it was late|",
		"1 line with no tab":                            "i|1 line with no tab|",
		"\tindented":                                    "i|\tindented|",
		"Name\tValue":                                   "i|Name\tValue|",
		"":                                              "i||",
		".":                                             "i|.|",
		"3Oops\t/x\ta.org\t70":                          "3|Oops|",
		"0A\t/a\ta.org\t70\t+\tmore":                    "0|A|gopher://a.org/0/a|plus",
		"0A\t/a\t A.ORG. \t 71   ":                      "0|A|gopher://a.org:71/0/a",
		"0A\t/a\ta.org":                                 "0|A|gopher://a.org/0/a",
		"0A\t/a\ta.org\t":                               "0|A|gopher://a.org/0/a",
		"0A\t a%25?#\xe9 \t::1\t70":                     "0|A|gopher://[::1]/0%20a%2525%3F%23%E9%20",
		"zA\t/a\ta.org\t70":                             "z|A|gopher://a.org/z/a",
		"0A\t/a\ta.org\t0":                              "0|A|",
		"0A\t/a\ta.org\t@port":                          "0|A|",
		"0A\t/a\t\t70":                                  "0|A|",
		"0A\t/a\t70":                                    "0|A|",
		"0A\t/a\tError.Host\t1":                         "0|A|",
		"0A\t/a\t(NULL)\t70":                            "0|A|",
		"0A\t/a\rQUIT\ta.org\t70":                       "0|A|",
		"hW\tURL:https://b.org/?q\ta.org\t70":           "h|W|https://b.org/?q",
		"hW\t/url:mailto:x@b.org":                       "h|W|mailto:x@b.org",
		"hW\tURI:http://b.org\tfake\t0":                 "h|W|http://b.org",
		"1W\tURL=http://b.org\ta.org\t70":               "1|W|http://b.org",
		"hW\thttps://b.org\ta.org\t70":                  "h|W|https://b.org",
		"hW\tGET /x HTTP/1.0\tb.org\t80":                "h|W|http://b.org/x",
		"hW\t/page.html\ta.org\t70":                     "h|W|gopher://a.org/h/page.html",
		"hG\tURL:gopher://b.org/0/x\ta.org\t70":         "h|G|gopher://b.org/0/x",
		"hG\tURL:gopher://b.org/1x%09q%09+%0Ay\ta\t70":  "h|G|gopher://b.org/1x",
		"hG\tURL:gopher://b.org/1x%0D%0AQUIT\ta\t70":    "h|G|",
		"hG\tURL:gopher://b.org/hURL:http://c.org\ta\t": "h|G|http://c.org",
	} {
		items := slices.Collect(Items(line + "\r\n1Next\t/n\tn.org\t70\r\n"))
		if len(items) != 2 || describe(items[0]) != want || describe(items[1]) != "1|Next|gopher://n.org/1/n" {
			t.Errorf("line %q gave %+v, want %q and the next line unharmed", line, items, want)
		}
	}
}

func TestLineEndsMakeNoDifference(t *testing.T) {
	const a, b = "iA\t\tfake\t0", "0B\t/b\ta.org\t70"
	want := []Item{{Type: TypeInfo, Label: "A"}, {Type: TypeText, Label: "B", URL: URL{Host: "a.org", Port: 70, Type: TypeText, Selector: "/b"}}}
	for _, menu := range []string{
		a + "\r\n" + b + "\r\n.\r\n", a + "\n" + b + "\n", a + "\r\n" + b, a + "\r" + b + "\r.\r",
		a + "\r\r\n" + b + "\n.", "\ufeff" + a + "\n" + b + "\r\n.\r\n\r\n\x00",
	} {
		if got := slices.Collect(Items(menu)); !slices.Equal(got, want) {
			t.Errorf("menu %q gave %+v", menu, got)
		}
	}
}

func FuzzMenu(f *testing.F) {
	f.Add("iHi\t\tfake\t0\r\n1A\t/a\ta.org\t70\t+\r\n+B\t/b\t[::1]\t71\r\n.\r\n")
	f.Add("hG\tURL:gopher://b.org/1x%09q%09+%0Ay\ta\t70\n0A\t/a\rb\ta.org\t70")
	f.Fuzz(func(t *testing.T, menu string) {
		for item := range Items(menu) {
			if !item.IsLink() {
				continue
			}
			request := string(item.URL.Request())
			if hasSeparator(strings.TrimSuffix(request, "\r\n")) {
				t.Errorf("the request %q is more than a selector", request)
			}
			if again, err := ParseURL(item.URL.String()); err != nil || again != item.URL {
				t.Errorf("%#v came back as %#v, %v", item.URL, again, err)
			}
		}
	})
}
