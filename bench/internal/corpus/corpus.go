// Package corpus owns the benchmarks' real text, which comes from Debian's
// documentation packages, and the queries that are drawn from a text.
package corpus

import (
	"bytes"
	"compress/gzip"
	"context"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"strings"

	"dilton/bench/internal/debian"
)

// MeanSize is the mean size of a document in bytes, before it is run on to a line's end.
const MeanSize = 2850

// sources name each package, and what is in the path of the files taken from it.
var sources = []struct{ pkg, pathPart string }{
	{"linux-doc-6.1", "/linux-doc-6.1/Documentation/"},
	{"perl-doc", ".pod"},
	{"python3.11-doc", "/_sources/"},
	{"dict-gcide", ".dict.dz"},
}

// Packages returns the Debian packages that Load reads.
func Packages() (names []string) {
	for _, source := range sources {
		names = append(names, source.pkg)
	}
	return names
}

// Load returns all the text as UTF-8 with no NUL in it, about 99 MB.
func Load(ctx context.Context) (string, error) {
	var text strings.Builder
	for _, source := range sources {
		paths, err := debian.Files(ctx, source.pkg)
		if err != nil {
			return "", err
		}
		for _, path := range paths {
			if !strings.Contains(path, source.pathPart) {
				continue
			}
			data, err := readText(path)
			if err != nil {
				return "", fmt.Errorf("%w; reinstall %s, with no dpkg path-exclude rule for its files", err, source.pkg)
			}
			text.Write(data)
		}
	}
	return text.String(), nil
}

// readText returns nothing for a folder, a link or a binary file.
func readText(path string) ([]byte, error) {
	if info, err := os.Lstat(path); err != nil || !info.Mode().IsRegular() {
		return nil, err
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	if unpacked, err := gzip.NewReader(bytes.NewReader(data)); err == nil {
		if data, err = io.ReadAll(unpacked); err != nil {
			return nil, fmt.Errorf("unpack %s: %w", path, err)
		}
	}
	if bytes.IndexByte(data, 0) >= 0 {
		return nil, nil
	}
	return bytes.ToValidUTF8(data, nil), nil
}

// Size draws a document's size from a log-normal distribution with the given mean.
func Size(random *rand.Rand, mean float64) int {
	const sigma, least = 1.0, 100
	return max(least, int(mean*math.Exp(sigma*random.NormFloat64()-sigma*sigma/2)))
}

// Cut divides text at line ends into documents, and keeps a fraction of them,
// evenly spread.
func Cut(text string, fraction float64, seed uint64) (documents []string) {
	random := rand.New(rand.NewPCG(seed, 0))
	for count := 1; text != ""; count++ {
		end := min(Size(random, MeanSize), len(text))
		restOfLine, _, _ := strings.Cut(text[end:], "\n")
		end = min(end+len(restOfLine)+1, len(text))
		if len(documents) < int(float64(count)*fraction) {
			documents = append(documents, text[:end])
		}
		text = text[end:]
	}
	return documents
}
