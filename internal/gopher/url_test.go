package gopher

import (
	"strings"
	"testing"
)

func TestParseURL(t *testing.T) {
	const form = "+%091%0D%0A+-1%0D%0Ayes%0D%0Ano%0D%0A.%0D%0A"
	for _, c := range []struct{ in, canonical, request string }{
		{"a.org", "gopher://a.org/1", "\r\n"},
		{" GOPHER://A.Org.:70/ ", "gopher://a.org/1", "\r\n"},
		{"a.org:7070/1/x", "gopher://a.org:7070/1/x", "/x\r\n"},
		{"gopher://a.org:/0x", "gopher://a.org/0x", "x\r\n"},
		{"gophers://a.org/11/x", "gophers://a.org/11/x", "1/x\r\n"},
		{"gopher://a.org/0/a b?c#d", "gopher://a.org/0/a%20b%3Fc%23d", "/a b?c#d\r\n"},
		{"gopher://a.org/0/%2525%e9%", "gopher://a.org/0/%2525%E9%25", "/%25\xe9%\r\n"},
		{"a.org/hURL:http://b.org/", "gopher://a.org/hURL:http://b.org/", "URL:http://b.org/\r\n"},
		{"gopher://[2001:DB8:0::1]:71/1", "gopher://[2001:db8::1]:71/1", "\r\n"},
		{"::1", "gopher://[::1]/1", "\r\n"},
		{"gopher://Bücher.example", "gopher://xn--bcher-kva.example/1", "\r\n"},
		{"a.org/7/s%09two%20words", "gopher://a.org/7/s%09two%20words", "/s\ttwo words\r\n"},
		{"a.org/7/s%09q%09+", "gopher://a.org/7/s%09q%09+", "/s\tq\t+\r\n"},
		{"a.org/1%09%09$", "gopher://a.org/1%09%09$", "\t\t$\r\n"},
		{"a.org/0x%09%09!+ABSTRACT%20+SMELL", "gopher://a.org/0x%09%09!+ABSTRACT%20+SMELL", "x\t\t!+ABSTRACT +SMELL\r\n"},
		{"a.org/0x%09%09?", "gopher://a.org/0x%09%09%3F", "x\t\t!+ASK\r\n"},
		{"a.org/0x%09%09" + form, "gopher://a.org/0x%09%09" + form, "x\t+\t1\r\n+-1\r\nyes\r\nno\r\n.\r\n"},
	} {
		u, err := ParseURL(c.in)
		if err != nil || u.String() != c.canonical || string(u.Request()) != c.request {
			t.Errorf("ParseURL(%q) = %s, request %q, %v; want %s, %q", c.in, u, u.Request(), err, c.canonical, c.request)
		}
	}
}

func TestParseURLNamesTheFault(t *testing.T) {
	for in, want := range map[string]string{
		"":                        "host is missing",
		"gopher:///1/x":           "host is missing",
		"https://a.org/":          `scheme is "https"`,
		"a.org:0":                 "1 to 65535",
		"a.org:65536":             "1 to 65535",
		"a.org:seventy":           "1 to 65535",
		"me@a.org":                "no user names",
		"two words":               "not a host name",
		"a..org":                  "not a host name",
		"2130706433":              "not a host name",
		"0x7f.1":                  "not a host name",
		"010.0.0.1":               "not a host name",
		"[fe80::1%25eth0]":        "not a host name",
		"a.org/0x%0D%0AQUIT":      "line break",
		"a.org/7x%09words%0Amore": "line break",
	} {
		if _, err := ParseURL(in); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("ParseURL(%q) gave %v, want an error with %q", in, err, want)
		}
	}
}

func FuzzURLRoundTrip(f *testing.F) {
	f.Add("a.org", uint16(70), byte('1'), "", "", "", false)
	f.Add("::1", uint16(1), byte('?'), "/a b%25?#\xff\x00 ", "q", "+\t1\r\n", true)
	f.Add("BÜCHER.example.", uint16(7070), byte('%'), "41", "", "!", false)
	f.Fuzz(func(t *testing.T, name string, port uint16, typ byte, selector, search, plus string, secure bool) {
		host, err := NormalizeHost(name)
		if err != nil || port == 0 || hasSeparator(string(rune(typ))+selector+search) {
			t.Skip()
		}
		want := URL{host, port, Type(typ), selector, search, plus, secure}
		s := want.String()
		if strings.ContainsFunc(s, func(r rune) bool { return r <= ' ' || r > '~' }) {
			t.Errorf("%q is not printable ASCII", s)
		}
		if got, err := ParseURL(s); err != nil || got != want {
			t.Errorf("ParseURL(%q) = %#v, %v; want %#v", s, got, err, want)
		}
	})
}
