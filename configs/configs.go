// Package configs holds the lists that are built into the dilton binary.
package configs

import _ "embed" // for go:embed

var (
	//go:embed seeds.txt
	seeds string
	//go:embed exclude.txt
	excludes string
)

// Seeds returns seeds.txt: the hubs that --well-known starts from.
func Seeds() []byte { return []byte(seeds) }

// Excludes returns exclude.txt: the places that no crawl enters.
func Excludes() []byte { return []byte(excludes) }
