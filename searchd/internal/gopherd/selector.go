package gopherd

import (
	"regexp"
	"strconv"

	"dilton/internal/store"
)

// The server's own selectors. Some clients rewrite "?", "%", "+" and spaces and
// cut a selector at 255 bytes, so none is made that has them or is that long.
const (
	frontSelector  = "/"
	searchSelector = "/search" // and /search/OFFSET/KEY, a page of hits
	linksSelector  = "/links"  // /links/OFFSET/KEY
	itemSelector   = "/item"   // /item/ID
	cacheSelector  = "/cache"  // /cache/ID
	hostsSelector  = "/hosts"  // and /hosts/OFFSET
	newSelector    = "/new"
	recentSelector = "/recent"
	randomSelector = "/random"
	statsSelector  = "/stats"
	helpSelector   = "/help"
	aboutSelector  = "/about"
	submitSelector = "/submit"
	capsSelector   = "/caps.txt"
	robotsSelector = "/robots.txt"
)

var ownSelector = regexp.MustCompile(`^[\w/-]{1,254}$`)

func itemAt(base string, id store.ItemID) string {
	return base + "/" + strconv.FormatUint(uint64(id), 10)
}
