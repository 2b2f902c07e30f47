package query

import (
	"slices"
	"strings"
)

const (
	// commonTypes are the item types of RFC 1436 and the later ones in wide use.
	// Info lines are never hits, and without their "i" -tips and -this are words.
	commonTypes = digits + "+gIT" + "hdsp;PM"
	// knownTypes adds calendars and XML.
	knownTypes = commonTypes + "cx"
)

// parseTypes reads a comma-separated list. Each element is the name of a type,
// a run of known type characters, or any one character.
func parseTypes(list string) (Node, error) {
	var set []byte
	for element := range strings.SplitSeq(list, ",") {
		switch named := typesNamed(element); {
		case named != "":
			set = append(set, named...)
		case element != "" && only(element, knownTypes),
			len(element) == 1 && element[0] > ' ' && element[0] <= '~' && !only(element, `()"`):
			set = append(set, element...)
		default:
			return nil, errorf("gopher type:text",
				"%s is not an item type. Use characters such as 0 and 1, or text, menu, image, sound, binary.", echo(element))
		}
	}
	return newTypes(string(set)), nil
}

func typesNamed(name string) string {
	switch strings.TrimSuffix(strings.ToLower(name), "s") {
	case "text", "txt":
		return "0"
	case "menu", "dir", "directory":
		return "1"
	case "cso", "phonebook":
		return "2"
	case "archive":
		return "5"
	case "search":
		return "7"
	case "telnet":
		return "8T"
	case "binary", "bin":
		return "4569"
	case "image", "picture":
		return "Igp"
	case "gif":
		return "g"
	case "png":
		return "p"
	case "html":
		return "h"
	case "document", "doc", "pdf":
		return "dP"
	case "sound", "audio":
		return "s"
	case "video", "movie":
		return ";"
	case "mail", "mbox":
		return "M"
	case "calendar":
		return "c"
	case "xml":
		return "x"
	}
	return ""
}

// newTypes returns set in order and without repeats.
func newTypes(set string) Types {
	types := []byte(set)
	slices.Sort(types)
	return Types{string(slices.Compact(types))}
}
