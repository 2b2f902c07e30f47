# Benchmarks, apart from the tests. Flags go in BENCHFLAGS, as in
#   make bench BENCHFLAGS='--fraction 0.05 --phases crawl,query'
.PHONY: bench bench-scale eval

bench: build ## Measure speed and size beside Xapian and SQLite FTS5
	go run ./bench/speed $(BENCHFLAGS)

bench-scale: build ## Crawl and serve a generated gopherspace of 7 million items
	go run ./bench/scale $(BENCHFLAGS)

eval: ## Score the ranking on the Cranfield collection in CRANFIELD=DIR
	go run ./bench/ranking $(CRANFIELD)
