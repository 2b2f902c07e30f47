package service

import "strings"

// About describes this server, how its crawler behaves and whom to ask.
func (s *Service) About() []Section {
	pace := "The crawler makes one request at a time to a server"
	if s.Config.CrawlDelay > 0 {
		pace += ", and waits at least " + Seconds(s.Config.CrawlDelay) + " between them"
	}
	contact := "The operator of this server has given no contact address."
	if s.Contact() != "" {
		contact = "To have something removed, or for anything else, write to the operator: " + s.Contact()
	}
	return []Section{
		{Heading: "What this is", Paragraphs: []string{
			strings.TrimSpace("Dilton "+s.Config.Version) + " crawls gopherspace and searches the full text of what it finds.",
		}},
		{Heading: "Crawl policy", Paragraphs: []string{
			pace + ". It fetches menus and texts. Other items are known only by their labels, and search servers are never queried.",
			"It obeys robots.txt. A group for `User-agent: dilton` stands alone; " +
				"without one, the groups for `*`, `veronica` and `indexer` all apply. " +
				"A disallowed item is not fetched and not shown. `Crawl-delay` slows the crawler further.",
			"To be searchable but have no cached copy shown or exported, disallow `User-agent: archiver`.",
		}},
		{Heading: "Privacy", Paragraphs: []string{s.logPolicy()}},
		{Heading: "Contact", Paragraphs: []string{contact}},
	}
}

func (s *Service) logPolicy() string {
	switch {
	case s.Config.LogQueries && s.Config.LogAddresses:
		return "This server logs queries and the addresses of its visitors."
	case s.Config.LogQueries:
		return "This server logs queries, but not the addresses of its visitors."
	case s.Config.LogAddresses:
		return "This server logs the addresses of its visitors, but not their queries."
	}
	return "This server logs neither queries nor the addresses of its visitors."
}
