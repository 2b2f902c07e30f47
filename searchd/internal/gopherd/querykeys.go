package gopherd

import (
	"container/list"
	"crypto/sha256"
	"encoding/base64"
	"strconv"
	"strings"
	"sync"

	"dilton/searchd/internal/service"
)

const (
	maxInlineQuery = 168  // 224 bytes in base64
	maxLongQueries = 8192 // 8 MiB at most
)

// queryKeys puts queries into selectors. A short query is spelled out, so that
// its links outlast a restart. A long one is kept in memory under its hash,
// until newer ones push it out.
type queryKeys struct {
	mu     sync.Mutex
	byKey  map[string]*list.Element
	recent list.List // of longQuery, the last used first
}

type longQuery struct{ key, query string }

// selector returns the selector under base for the hits of query from offset on.
func (k *queryKeys) selector(base, query string, offset int) string {
	return base + "/" + strconv.Itoa(offset) + "/" + k.key(query)
}

func (k *queryKeys) key(query string) string {
	if len(query) <= maxInlineQuery {
		return "q" + base64.RawURLEncoding.EncodeToString([]byte(query))
	}
	hash := sha256.Sum256([]byte(query))
	key := "k" + base64.RawURLEncoding.EncodeToString(hash[:15])

	k.mu.Lock()
	defer k.mu.Unlock()
	if e := k.byKey[key]; e != nil {
		k.recent.MoveToFront(e)
		return key
	}
	if k.byKey == nil {
		k.byKey = map[string]*list.Element{}
	}
	k.byKey[key] = k.recent.PushFront(longQuery{key, strings.Clone(query)})
	if k.recent.Len() > maxLongQueries {
		delete(k.byKey, k.recent.Remove(k.recent.Back()).(longQuery).key)
	}
	return key
}

// parse reads the OFFSET/KEY that selector wrote.
func (k *queryKeys) parse(argument string) (query string, offset int, err error) {
	digits, key, _ := strings.Cut(argument, "/")
	if offset, err = strconv.Atoi(digits); err != nil || offset < 0 || key == "" {
		return "", 0, service.NoSuchPage()
	}
	if encoded, inline := strings.CutPrefix(key, "q"); inline {
		decoded, err := base64.RawURLEncoding.DecodeString(encoded)
		if err != nil {
			return "", 0, service.NoSuchPage()
		}
		return string(decoded), offset, nil
	}
	k.mu.Lock()
	defer k.mu.Unlock()
	e := k.byKey[key]
	if e == nil {
		return "", 0, service.Errorf(service.NotFound, "This link to a long query has expired. Please search again.")
	}
	return e.Value.(longQuery).query, offset, nil
}
