package main

import (
	"context"
	"fmt"
	"time"

	"dilton/bench/internal/corpus"
	"dilton/bench/internal/drive"
	"dilton/bench/internal/report"
)

// search runs the queries on Dilton, unless an earlier phase has.
func (b *benchmark) search(ctx context.Context) (err error) {
	if b.results == nil {
		b.results, err = b.dilton.Search(ctx, b.queries)
	}
	return err
}

// query times Dilton alone, which is quick enough to tune by.
func (b *benchmark) query(ctx context.Context) error {
	if err := b.search(ctx); err != nil {
		return err
	}
	times := drive.Times(b.results)
	b.table.Add("Query with snippets, p50", report.Millis(report.Percentile(times, 50)), nil)
	b.table.Add("Query with snippets, p99", p99(times), nil)
	b.table.Add("Query with snippets, mean", mean(times), nil)
	for _, kind := range corpus.Kinds() {
		b.table.Add(fmt.Sprintf("Query with snippets, mean of `%s`", kind), mean(b.timesOf(kind, b.results)), nil)
	}
	return nil
}

// compareQueries sets Dilton, which always makes snippets, beside each peer.
func (b *benchmark) compareQueries(ctx context.Context) error {
	if err := b.search(ctx); err != nil {
		return err
	}
	for _, xapian := range []struct {
		name, mode string
		target     *report.Target // only for like work
	}{{"Xapian with snippets", "snippets", report.AtMost(1)}, {"Xapian without", "search", nil}} {
		results, err := b.xapian.Search(ctx, xapian.mode, b.queries)
		if err != nil {
			return err
		}
		b.compareTimes(xapian.name, results, xapian.target)
		for _, kind := range corpus.Kinds() {
			b.table.Compare(fmt.Sprintf("Query, mean of `%s`", kind), mean(b.timesOf(kind, b.results)), xapian.name, mean(b.timesOf(kind, results)), nil)
		}
	}
	results, err := b.fts5.Search(ctx, "search", b.queries)
	if err != nil {
		return err
	}
	b.compareTimes("FTS5 without snippets", results, nil)
	b.table.Add("Total of hits over FTS5's, median", report.Number(medianRatio(b.results, results)), &report.Target{Least: 0.9, Most: 1.1})
	return nil
}

func (b *benchmark) compareTimes(peerName string, results []drive.Result, target *report.Target) {
	ours, theirs := drive.Times(b.results), drive.Times(results)
	b.table.Compare("Query, mean", mean(ours), peerName, mean(theirs), target)
	b.table.Compare("Query, p99", p99(ours), peerName, p99(theirs), target)
}

func (b *benchmark) timesOf(kind corpus.Kind, results []drive.Result) (times []time.Duration) {
	for i, q := range b.queries {
		if q.Kind == kind {
			times = append(times, results[i].Took)
		}
	}
	return times
}

// medianRatio is near 1 if two engines find about the same, and so do like work.
func medianRatio(ours, theirs []drive.Result) float64 {
	ratios := make([]float64, len(ours))
	for i := range ratios {
		const nearZero = 1e-3 // two totals of 0 agree
		ratios[i] = max(float64(ours[i].Total), nearZero) / max(float64(theirs[i].Total), nearZero)
	}
	return report.Percentile(ratios, 50)
}

func mean(times []time.Duration) report.Value { return report.Millis(report.Mean(times)) }

func p99(times []time.Duration) report.Value { return report.Millis(report.Percentile(times, 99)) }

// searchd loads the server from this process, so the clients share its cores.
func (b *benchmark) searchd(ctx context.Context) error {
	if err := b.search(ctx); err != nil {
		return err
	}
	server, err := b.dilton.Searchd(ctx, b.queries, b.results)
	if err != nil {
		return err
	}
	defer server.Stop()
	load, err := server.Load(ctx, b.Harness)
	if err != nil {
		return err
	}
	b.table.Add(fmt.Sprintf("searchd with %d clients, searches", b.Clients), report.Rate(load.Answered, load.Took), report.AtLeast(1000))
	b.table.Add("searchd, failed searches", report.Number(load.Failed), report.AtMost(0))
	return nil
}
