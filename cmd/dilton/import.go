package main

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strings"

	"dilton/internal/datadir"
	"dilton/internal/dataset"
	"dilton/internal/progress"
	"dilton/internal/status"
)

type importCmd struct {
	Files []string `arg:"" name:"file" help:"WARC files, or folders that hold them."`
}

func (*importCmd) Help() string {
	return `Name all files of an export at once, as one may refer to another.

Example:

    dilton import week/*.warc.gz`
}

func (c *importCmd) Run(ctx context.Context, a *app) error {
	for _, file := range c.Files {
		if err := checkSource(file); err != nil {
			return fmt.Errorf("nothing was imported: %w", err)
		}
	}
	_, err := a.Edit(ctx, status.Importing, func(w *datadir.Writer) error {
		var meter progress.Meter
		stop := a.Display.Show(func() string { return meter.Line("importing", progress.Bytes) })
		summary, err := dataset.Import(ctx, w.Store, c.Files, dataset.ImportOptions{
			Room: w.Room, Progress: func(p dataset.Progress) { meter.Set(p.Done, p.Total) },
		})
		stop()
		if err == nil || summary.Records > 0 {
			fmt.Fprintln(a.out, summary)
		}
		return err
	})
	return err
}

// checkSource finds a wrong path before the data directory is created.
func checkSource(path string) error {
	info, err := os.Stat(path)
	if err != nil || !info.IsDir() {
		return err
	}
	entries, err := os.ReadDir(path)
	if err == nil && !slices.ContainsFunc(entries, isWARC) {
		err = fmt.Errorf("%s holds no .warc or .warc.gz file; export with --format warc to make some", path)
	}
	return err
}

func isWARC(entry os.DirEntry) bool {
	return !entry.IsDir() && strings.HasSuffix(strings.TrimSuffix(entry.Name(), ".gz"), ".warc")
}
