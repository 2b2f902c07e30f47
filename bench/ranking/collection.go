package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// record is a document or a query: fields under one-letter names.
type record struct {
	id     string
	fields map[byte]string
}

type collection struct {
	documents, queries []record
	// relevant holds document IDs by the query's position in its file, from 1.
	relevant map[int]map[string]bool
}

func readCollection(dir string) (*collection, error) {
	documents, documentsErr := os.ReadFile(filepath.Join(dir, "cran.all.1400"))
	queries, queriesErr := os.ReadFile(filepath.Join(dir, "cran.qry"))
	judgements, judgementsErr := os.ReadFile(filepath.Join(dir, "cranqrel"))
	if err := errors.Join(documentsErr, queriesErr, judgementsErr); err != nil {
		return nil, err
	}
	relevant, err := parseJudgements(string(judgements))
	return &collection{parseRecords(string(documents)), parseRecords(string(queries)), relevant}, err
}

func parseRecords(text string) (records []record) {
	var field byte
	for line := range strings.Lines(text) {
		switch marker := strings.TrimSpace(line); {
		case strings.HasPrefix(marker, ".I "):
			records = append(records, record{strings.TrimSpace(marker[3:]), map[byte]string{}})
		case len(marker) == 2 && marker[0] == '.':
			field = marker[1]
		case len(records) > 0:
			records[len(records)-1].fields[field] += line
		}
	}
	return records
}

// parseJudgements counts grades 1 to 4 as relevant.
func parseJudgements(text string) (map[int]map[string]bool, error) {
	relevant := map[int]map[string]bool{}
	for line := range strings.Lines(text) {
		if strings.TrimSpace(line) == "" {
			continue
		}
		var (
			query, grade int
			document     string
		)
		if _, err := fmt.Sscan(line, &query, &document, &grade); err != nil {
			return nil, fmt.Errorf("judgement %q: %w", line, err)
		}
		if relevant[query] == nil {
			relevant[query] = map[string]bool{}
		}
		if 1 <= grade && grade <= 4 {
			relevant[query][document] = true
		}
	}
	return relevant, nil
}
