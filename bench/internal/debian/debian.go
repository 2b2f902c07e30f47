// Package debian finds the Debian packages that the benchmarks are made from.
package debian

import (
	"context"
	"fmt"
	"os/exec"
	"slices"
	"strings"
)

// Require fails unless all the packages are installed, and says how to get the rest.
func Require(ctx context.Context, packages ...string) error {
	var missing []string
	for _, name := range packages {
		status, err := exec.CommandContext(ctx, "dpkg-query", "--show", "--showformat=${db:Status-Status}\n", name).Output()
		if err != nil || !slices.Contains(strings.Fields(string(status)), "installed") {
			missing = append(missing, name)
		}
	}
	if len(missing) == 0 {
		return nil
	}
	return fmt.Errorf("packages of Debian 12 are missing; install them with\n\tsudo apt-get install %s", strings.Join(missing, " "))
}

// Files lists the paths of an installed package, in order.
func Files(ctx context.Context, name string) ([]string, error) {
	out, err := exec.CommandContext(ctx, "dpkg-query", "--listfiles", name).Output()
	if err != nil {
		return nil, fmt.Errorf("list the files of %s: %w", name, err)
	}
	paths := strings.Split(strings.TrimSpace(string(out)), "\n")
	slices.Sort(paths)
	return paths, nil
}
