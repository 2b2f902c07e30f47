// Package lists reads the files that people type: seed lists, exclude lists
// and the text of the configuration. However an editor saved a file, it gives
// the result of a clean one, or an error that names the line.
package lists

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Decode returns a text file as UTF-8 with LF line ends and no byte order mark.
// It reads UTF-8 and UTF-16. A legacy code page cannot be told from the bytes,
// so outside comments it is an error.
func Decode(raw []byte) (string, error) {
	text, err := decodeLines(raw)
	if err != nil {
		return "", err
	}
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		if !utf8.ValidString(stripComment(line)) {
			return "", fmt.Errorf("line %d: %q: %w", i+1, line, errNotUTF8)
		}
	}
	return strings.ToValidUTF8(text, "?"), nil
}

var errNotUTF8 = errors.New("the text is not UTF-8; save the file as UTF-8")

// decodeLines is Decode without the check for valid UTF-8.
func decodeLines(raw []byte) (string, error) {
	raw = bytes.TrimPrefix(raw, []byte("\ufeff"))
	decoded, _, err := transform.Bytes(unicode.BOMOverride(guessEncoding(raw).NewDecoder()), raw)
	if err != nil {
		return "", fmt.Errorf("%w: %w", errNotUTF8, err)
	}
	text := strings.TrimRight(string(decoded), "\x00\x1a") // padding, and DOS's end of file
	if strings.Contains(text, "\x00") {
		return "", errors.New("the file is not plain text; save it as UTF-8")
	}
	// Files that were joined have byte order marks in the middle.
	return strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\ufeff", "").Replace(text), nil
}

// guessEncoding recognizes UTF-16 that has no byte order mark by its ASCII
// characters, whose zero bytes all fall on one side.
func guessEncoding(raw []byte) encoding.Encoding {
	var high, low int
	for i := 0; i+1 < len(raw); i += 2 {
		switch {
		case raw[i] == 0 && raw[i+1] != 0:
			high++
		case raw[i] != 0 && raw[i+1] == 0:
			low++
		}
	}
	switch {
	case max(high, low)*8 <= len(raw):
		return encoding.Nop
	case high > low:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
}
