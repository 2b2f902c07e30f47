package main

import (
	"context"
	"fmt"

	"dilton/internal/gopher"
	"dilton/internal/spool"
)

type forgetCmd struct {
	URL  string `arg:"" help:"A host, or a URL whose selector is the prefix to remove."`
	Undo bool   `help:"Let it be crawled again."`
}

func (*forgetCmd) Help() string {
	return `It works while a crawl runs. The items leave results, cache and new exports.

Examples:

    dilton forget example.org
    dilton forget gopher://example.org/1/private/
    dilton forget --undo example.org`
}

func (c *forgetCmd) Run(ctx context.Context, a *app) error {
	u, err := gopher.ParseURL(c.URL)
	if err != nil {
		return usageError{err}
	}
	if err := a.requireData(); err != nil {
		return err
	}
	request := spool.Request{Action: spool.Forget, URL: u}
	if c.Undo {
		request.Action = spool.Unforget
	}
	switch spooled, err := a.Forget(ctx, request); {
	case err != nil:
		return err
	case spooled:
		fmt.Fprintf(a.out, "Another dilton is writing, so the request for %s is left to it; a crawl takes it within seconds.\n", u)
	case c.Undo:
		fmt.Fprintf(a.out, "%s is no longer kept out; give it to dilton crawl to bring it back.\n", u)
	default:
		fmt.Fprintf(a.out, "Forgot %s and all under it. It stays out until dilton forget --undo.\n", u)
	}
	return nil
}
