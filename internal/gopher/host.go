package gopher

import (
	"errors"
	"fmt"
	"net/netip"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/net/idna"
)

const (
	maxHostLength  = 253
	maxLabelLength = 63
)

// NormalizeHost returns the one spelling of a host name or IP address that
// URL.Host holds: lower-case ASCII, with no brackets and no final dot.
func NormalizeHost(host string) (string, error) {
	name := strings.TrimSpace(host)
	if strings.ContainsAny(name, ":[]") {
		return normalizeIPv6(name)
	}
	if strings.ContainsFunc(name, func(r rune) bool { return r >= utf8.RuneSelf }) {
		ascii, err := idna.Lookup.ToASCII(name)
		if err != nil || !utf8.ValidString(name) {
			return "", fmt.Errorf("%q is not a valid international host name", host)
		}
		name = ascii
	}
	name = strings.ToLower(strings.TrimSuffix(name, "."))
	if name == "" {
		return "", errors.New("the host is missing")
	}
	if !isHostName(name) {
		return "", fmt.Errorf("%q is not a host name or an IP address", host)
	}
	return name, nil
}

func normalizeIPv6(host string) (string, error) {
	bare := host
	if strings.HasPrefix(host, "[") && strings.HasSuffix(host, "]") {
		bare = host[1 : len(host)-1]
	}
	addr, err := netip.ParseAddr(bare)
	if err != nil || !addr.Is6() || addr.Zone() != "" {
		return "", fmt.Errorf("%q is not a host name or an IP address", host)
	}
	return addr.String(), nil
}

// isHostName accepts DNS names and dotted quads. Other numeric forms, such as
// 2130706433 or 0x7f.1, are refused because resolvers disagree about them.
func isHostName(name string) bool {
	var last string
	for last = range strings.SplitSeq(name, ".") {
		if last == "" || len(last) > maxLabelLength || strings.ContainsFunc(last, notInHostName) {
			return false
		}
	}
	if isNumber(last) {
		_, err := netip.ParseAddr(name)
		return err == nil
	}
	return len(name) <= maxHostLength
}

func notInHostName(r rune) bool {
	return (r < 'a' || r > 'z') && (r < '0' || r > '9') && r != '-' && r != '_'
}

func isNumber(label string) bool {
	if hex, ok := strings.CutPrefix(label, "0x"); ok {
		return strings.Trim(hex, "0123456789abcdef") == ""
	}
	return strings.Trim(label, "0123456789") == ""
}

// parsePort reads a port number; an empty one is DefaultPort.
func parsePort(s string) (uint16, bool) {
	if s == "" {
		return DefaultPort, true
	}
	n, err := strconv.ParseUint(s, 10, 16)
	return uint16(n), err == nil && n != 0
}
