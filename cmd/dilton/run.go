package main

import "context"

type runCmd struct {
	crawlFlags
	policyFlags
	serveFlags
}

func (*runCmd) Help() string {
	return `It serves from the first second, pauses the crawl while the disk is full, and
stops within five seconds of SIGINT or SIGTERM.

Examples:

    dilton run --well-known --contact you@example.org
    dilton run --scope seeds --http 127.0.0.1:8080 gopher://example.org`
}

func (c *runCmd) Run(ctx context.Context, a *app) error {
	crawl, err := c.crawl(a, &c.policyFlags)
	if err != nil {
		return err
	}
	serve, listeners, err := c.server(a, &c.policyFlags)
	if err != nil {
		return err
	}
	return crawl.Forever(ctx, listeners, serve)
}
