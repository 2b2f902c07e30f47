package text

import (
	"math"
	"strings"
	"unicode"
	"unicode/utf8"
)

// This file is a small model of writing. Its costs are rough bits of surprise:
// a wrong charset gives rare letters, capitals and symbols inside words, and
// scripts that change in mid-word.

type class uint8

const (
	gap         class = iota // ASCII that is no letter
	latin                    // with or without an accent
	alphabetic               // Cyrillic, Greek and the like
	ideographic              // Chinese, Japanese, Korean, and their punctuation
	drawing                  // box lines and blocks
	symbol
)

const (
	asciiCost      = 4.0 // a two-byte charset can swallow ASCII, so it is not free
	foreignCost    = 11.0
	impossibleCost = 24.0
)

func classOf(r rune) class {
	switch {
	case r < utf8.RuneSelf && !unicode.IsLetter(r):
		return gap
	case 0x2500 <= r && r <= 0x25a0:
		return drawing
	case r >= 0x3000 && r != utf8.RuneError && (r < 0xe000 || r >= 0xff00):
		return ideographic
	case !unicode.In(r, unicode.Letter, unicode.Mn) || strings.ContainsRune("ªºµƒˆˇﬁﬂⁿ", r):
		return symbol
	case r < 0x250:
		return latin
	}
	return alphabetic
}

func (c class) isLetter() bool { return c == latin || c == alphabetic }

// surprise returns the cost of a text, in whichever of the alphabets suits it best.
func surprise(text []rune, alphabets string) float64 {
	var bits float64
	letters := map[rune]float64{}
	before, current := ' ', ' '
	for i, r := range text {
		before, current = current, r
		after := ' '
		if i+1 < len(text) {
			after = text[i+1]
		}
		if r < utf8.RuneSelf {
			bits += asciiCost
			continue
		}
		switch c := classOf(r); {
		case c.isLetter():
			letters[unicode.ToLower(r)]++
			bits += letterPlaceCost(before, r, after)
		case c == ideographic:
			bits += ideographCost(before, r, after, alphabets == "")
		default:
			bits += symbolCost(before, r, after)
		}
	}
	least := math.Inf(1)
	for alphabet := range strings.SplitSeq(alphabets, " ") {
		least = min(least, spellingCost(letters, []rune(alphabet)))
	}
	return bits + least
}

// spellingCost prices letters by their rank in one language. Costs are multiples
// of 1/8, so the sum is exact in any order.
func spellingCost(counts map[rune]float64, alphabet []rune) (bits float64) {
	for letter, count := range counts {
		cost := foreignCost
		if len(alphabet) == 0 {
			cost = 4.75
		}
		for rank, r := range alphabet {
			if unicode.ToLower(r) != letter {
				continue
			}
			if cost = 2.5 + float64(rank)/4; len(alphabet) > 20 {
				cost = 3 + float64(rank)/8
			}
		}
		bits += count * cost
	}
	return bits
}

func letterPlaceCost(before, r, after rune) (bits float64) {
	own, left, right := classOf(r), classOf(before), classOf(after)
	if left.isLetter() && left != own || right.isLetter() && right != own {
		bits += 9
	}
	switch upper := unicode.IsUpper(r); {
	case upper && unicode.IsLower(before), !upper && unicode.IsUpper(after) && r != 'ß':
		bits += 8
	case upper && unicode.IsUpper(before) && unicode.IsLower(after):
		bits += 7
	case upper && unicode.IsUpper(before):
		bits += 0.5
	case upper:
		bits += 2
	}
	switch {
	case r == before && r == after:
		bits += 6
	case own == latin && left == latin && before >= utf8.RuneSelf:
		bits += 2.5
	case !left.isLetter() && !right.isLetter() && !strings.ContainsRune("àèéåáíóаивксуоя", unicode.ToLower(r)):
		bits += 4
	}
	return bits
}

func ideographCost(before, r, after rune, vouched bool) (bits float64) {
	switch {
	case 0xff61 <= r && r <= 0xff9f: // half-width kana: Shift_JIS reads many lone bytes so
		bits = 10
	case r == before && !unicode.IsLetter(r):
		return 1
	case r <= 0x30ff: // kana and punctuation
		bits = 6
	case vouched, r >= 0xff00:
		bits = 9
	default:
		bits = 11
	}
	if classOf(before) != ideographic && classOf(after) != ideographic {
		bits += 5
	}
	if classOf(before) == latin || classOf(after) == latin {
		bits += 3
	}
	return bits
}

func symbolCost(before, r, after rune) float64 {
	own, left, right := classOf(r), classOf(before), classOf(after)
	var bits float64
	switch {
	case r == utf8.RuneError || !unicode.IsGraphic(r) && r != 0xad:
		return impossibleCost
	case r == before && strings.ContainsRune("─━═█▄▀░▒▓■·•¯—―–…\u00a0", r):
		return 1
	case r == '’' || r == '—' || r == '–' || r == '…':
		return 2.5 // at home inside words too
	case r == '´' || r == '\u00a0' || r == 0xad:
		return 6
	case strings.ContainsRune("“”„‘«»", r):
		bits = 2.5
	case strings.ContainsRune("°©®£€§·•±½×¡¿™№─│═║█▄▀░▒▓▌▐", r):
		bits = 5
	case own == drawing:
		bits = 7
	default:
		bits = 9
	}
	switch {
	case left.isLetter() && right.isLetter():
		bits += 8
	case own == drawing && joins(before, r):
		bits -= 3
	case own == drawing && (left.isLetter() || right.isLetter() || unicode.IsDigit(before)):
		bits += 4
	case left == symbol:
		bits += 2
	}
	return bits
}

// joins reports whether two drawing characters fit side by side.
func joins(left, right rune) bool {
	const blocks = "█▄▀░▒▓▌▐"
	both := func(lefts, rights string) bool {
		return strings.ContainsRune(lefts, left) && strings.ContainsRune(rights, right)
	}
	return both(blocks, blocks) ||
		both("─", "┐┘┤┬┴┼╖╜╢╥╨╫") || both("┌└├┬┴┼╓╙╟╥╨╫", "─") ||
		both("═", "╗╝╣╦╩╬╕╛╡╤╧╪") || both("╔╚╠╦╩╬╒╘╞╤╧╪", "═")
}
