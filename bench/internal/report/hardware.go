package report

import (
	"fmt"
	"os"
	"runtime"
	"strconv"
	"strings"
)

func hardware() string {
	return fmt.Sprintf("%d cores of %s, %.0f GiB of memory, %s/%s, %s",
		runtime.NumCPU(), procField("/proc/cpuinfo", "model name"), float64(ProcBytes("/proc/meminfo", "MemTotal"))/(1<<30),
		runtime.GOOS, runtime.GOARCH, runtime.Version())
}

// ProcBytes returns a size that a file under /proc gives in kB, or 0.
func ProcBytes(path, name string) int64 {
	kibibytes, _ := strconv.ParseInt(strings.TrimSuffix(procField(path, name), " kB"), 10, 64)
	return kibibytes << 10
}

func procField(path, name string) string {
	data, _ := os.ReadFile(path) // a missing file has no fields
	for line := range strings.Lines(string(data)) {
		if key, value, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == name {
			return strings.TrimSpace(value)
		}
	}
	return "unknown"
}
