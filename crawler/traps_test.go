package crawler_test

import (
	"fmt"
	"strings"
	"testing"

	"dilton/crawler"
	"dilton/internal/gophertest"
	"dilton/internal/store"
	"dilton/internal/testenv"
)

const trapAllowance = 3000

type site struct {
	name, entry string
	script      script
	items       int // of a real site, besides its entry
}

func traps() []site {
	nested := func(selector string, i int) string { return selector + "/" + "nesw"[i:i+1] }
	return []site{
		{name: "symlink loop", entry: "/files", script: symlinks("/files", 200, "loop")},
		{name: "branching symlink loop", entry: "/files", script: symlinks("/files", 5, "a", "b", "c")},
		{name: "symlink loop with no files", entry: "/files", script: symlinks("/files", 0, "a", "b")},
		{name: "one menu for every sub-path", entry: "/cgi", script: under("/cgi", func(s string) []string { return append(times(6, "1More\t"+s+"/p%d"), "0About\t"+s+"/about.txt") })},
		{name: "calendar of menus", entry: "/cal/2026/03", script: calendar("/cal/2006/01", "/cal/2006/01/02", "1")},
		{name: "calendar of texts", entry: "/cal?y=2026&m=Mar", script: calendar("/cal?y=2006&m=Jan", "/cal?y=2006&m=Jan&d=2", "0")},
		{name: "calendar of named months", entry: "/cal/March/2026", script: calendar("/cal/January/2006", "/cal/January/2006/02", "1")},
		{name: "bare chain", entry: "/page/1", script: chain("/page/%d", 0, 0, "")},
		{name: "chain of texts", entry: "/p1", script: chain("/p%d", 0, 20, textPost)},
		{name: "chain of menus", entry: "/list?page=1", script: chain("/list?page=%d", 0, 20, menuPost)},
		{name: "chain linked as texts", entry: "/x", script: under("/x", func(s string) []string { return []string{"0On\t/x" + hash(s), "0On\t/x" + hash(s, 1)} })},
		{name: "game of hashes", entry: "/game/start", script: hashGame(4, 0)},
		{name: "wide game with texts", entry: "/game/start", script: hashGame(12, 3)},
		{name: "game of words at the top", entry: "/start", script: game("/", 3, 0, func(s string, i int) string { return "/" + word(s, i) })},
		{name: "game of paths", entry: "/fun/game", script: game("/fun/game", 4, 1, nested)},
		{name: "game of long paths", entry: "/g", script: game("/g", 3, 1, func(s string, i int) string { return s + "/" + strings.Repeat(word(s, i), 4) })},
		{name: "game of moves", entry: "/g?m=", script: game("/g?", 3, 0, func(s string, i int) string { return s + "nesw"[i:i+1] })},
		{name: "game of rooms", entry: "/g/hall/0", script: game("/g/", 2, 1, func(s string, i int) string {
			return "/g/" + []string{"hall", "cave", "wood"}[hash(s, i)[0]%3] + "/" + hash(s, i)
		})},
		{name: "game with dead ends", entry: "/game/start", script: first(func(s string) string {
			if strings.HasPrefix(s, "/game/") && s[len(s)-1] < '8' {
				return menu(gophertest.Info("You die. " + prose(s)))
			}
			return ""
		}, hashGame(6, 0))},
		{name: "game with a last move", entry: "/t?", script: under("/t?", func(s string) []string {
			if len(s) > 20 {
				return []string{gophertest.Info(prose(s))}
			}
			return times(2, "1Move\t"+s+"%d")
		})},
		{name: "grid", entry: "/map/0/0", script: game("/map/", 4, 0, func(s string, i int) string {
			var x, y int
			_, _ = fmt.Sscanf(s, "/map/%d/%d", &x, &y)
			return fmt.Sprintf("/map/%d/%d", x+[]int{1, -1, 0, 0}[i], y+[]int{0, 0, 1, -1}[i])
		})},
	}
}

func realSites() []site {
	return []site{
		{"flat archive", "/pub", tree("/pub", 0, 0, 20_000, false), 20_000},
		{"wide tree", "/pub", tree("/pub", 14, 3, 1, false), 14 + 14*14 + 2*14*14*14},
		{"deep tree", "/pub", tree("/pub", 2, 11, 1, true), 2*(1<<12-1) - 1},
		{"folders with the same licence", "/src", licensed(tree("/src", 3, 3, 3, true)), 40*4 - 1},
		{"phlog of texts", "/phlog/1", chain("/phlog/%d", 150, 20, textPost), 149 + 150*20},
		{"phlog of menus", "/phlog/1", chain("/phlog/%d", 150, 20, menuPost), 149 + 150*20},
		{"phlog of linked posts", "/phlog/page/0", threaded(), 150*21 - 1},
		{"dated menus", "/diary", diary(10), 10 + 10*12 + 10*12*28},
		{"dead links", "/old", under("/old", func(string) []string { return append(times(3500, "1Gone\t/gone/%d"), "0Last\t/last.txt") }), 3501},
	}
}

// crawlSites puts the sites on one host, and returns the requests for their items.
func (w *world) crawlSites(sites ...site) int {
	var links []string
	scripts := []script{}
	for _, s := range sites {
		links, scripts = append(links, "1"+s.name+"\t"+s.entry), append(scripts, s.script)
	}
	pages := map[string]string{"": menu(links...), "robots.txt": "Disallow:\n"}
	w.serve("a.test", "127.0.0.2", pages).script = first(append(scripts, texts)...)
	w.opts.MaxItems = 60_000
	return len(w.crawl("a.test")) - len(pages)
}

func TestTrapsEnd(t *testing.T) {
	for _, trap := range traps() {
		t.Run(trap.name, func(t *testing.T) {
			testenv.Heavy(t)
			simulate(t, func(w *world) {
				requests := w.crawlSites(trap)
				cut := crawler.Status(w.host("a.test"), w.opts).Cut
				if t.Logf("%d requests; cut %s", requests, cut); requests > trapAllowance || cut == "" {
					t.Errorf("%d requests, and cut: %q", requests, cut)
				}
			})
		})
	}
}

func TestRealSitesAreFetchedWhole(t *testing.T) {
	for _, s := range realSites() {
		t.Run(s.name, func(t *testing.T) {
			testenv.Heavy(t)
			simulate(t, func(w *world) {
				w.equal("requests", w.crawlSites(s), 1+s.items)
				w.equal("left unfetched", w.totals().Listed, 0)
			})
		})
	}
}

func TestTrapsSpareTheirNeighbours(t *testing.T) {
	testenv.Heavy(t)
	simulate(t, func(w *world) {
		whole := 1 + 10 + 100 + 100*20 + 150 + 150*20 + 1 + 1000
		requests := w.crawlSites(
			site{entry: "/~al/game", script: game("/~al/game", 3, 1, func(s string, i int) string { return s + "/" + word(s, i) })},
			site{entry: "/~al/cal/2026/03", script: calendar("/~al/cal/2006/01", "/~al/cal/2006/01/02", "0")},
			site{entry: "/~al/page1", script: chain("/~al/page%d", 0, 0, "")},
			site{entry: "/0", script: chain("/%d", 0, 0, "")},
			site{entry: "/flat", script: tree("/flat", 0, 0, 1000, false)},
			site{entry: "/~al/pub/self", script: symlinks("/~al/pub/self", 10, "a", "b")},
			site{entry: "/~al/pub", script: tree("/~al/pub", 10, 2, 20, false)},
			site{entry: "/~al/phlog/1", script: chain("/~al/phlog/%d", 150, 20, textPost)},
		)
		fetched := 0
		w.view(func(v *store.View) {
			for it, err := range v.Items() {
				w.check(err)
				for _, prefix := range []string{"/~al/pub", "/~al/phlog", "/posts", "/flat"} {
					if it.Status == store.Fetched && strings.HasPrefix(it.Selector, prefix) && !strings.Contains(it.Selector, "self") {
						fetched++
					}
				}
			}
		})
		w.equal("real items fetched", fetched, whole)
		if t.Logf("%d requests on traps", requests-whole); requests-whole > 4*trapAllowance {
			t.Errorf("%d requests on traps", requests-whole)
		}
	})
}

func TestTrapsOfAFewUsersSpareTheOthers(t *testing.T) {
	testenv.Heavy(t)
	simulate(t, func(w *world) {
		const users = 4000
		games := game("/users/", 2, 0, func(s string, i int) string { return s + "/" + word(s, i) })
		w.crawlSites(site{entry: "/users", script: func(s string) string {
			switch user, _, _ := strings.Cut(strings.TrimPrefix(s, "/users/"), "/"); {
			case s == "/users":
				return menu(times(users, "1User\t/users/u%dx")...)
			case user == "u2000x" || user == "u2500x" || user == "u3000x":
				return games(s)
			case strings.HasSuffix(s, "/phlog"):
				return menu(gophertest.Info(prose(s)))
			}
			return menu("1Phlog\t"+s+"/phlog", "9Photo\t"+s+"/photo")
		}})
		w.equal("the last user's phlog", w.item(fmt.Sprintf("a.test/1/users/u%dx/phlog", users-1)).Status, store.Fetched)
	})
}

func TestArchiveFullOfLoopsIsFetchedOnce(t *testing.T) {
	testenv.Heavy(t)
	simulate(t, func(w *world) {
		const folders, files = 100, 30
		extra := w.crawlSites(site{entry: "/pub", script: linkedBack(folders, files)}) - 1 - folders*(1+files)
		if t.Logf("%d requests on loops", extra); extra > trapAllowance {
			t.Errorf("%d requests on loops", extra)
		}
		for _, folder := range times(folders, "a.test/0/pub/d%d") {
			w.equal("the last file of "+folder, w.item(folder+"/f29.txt").Status, store.Fetched)
		}
		w.equal("rule", w.explain("a.test/1/pub/d0/top/d1/top/d2/top/d3").Rule, "loop")
	})
}

func TestExplainFindsTheLoopAboveAnUnlistedURL(t *testing.T) {
	for _, slash := range []string{"", "/"} {
		simulate(t, func(w *world) {
			folder := symlinks("/pub", 3, "self"+slash)
			w.crawlSites(site{entry: "/pub" + slash, script: func(s string) string { return folder(strings.TrimSuffix(s, "/")) }})
			w.equal("rule", w.explain("a.test/1/pub"+strings.Repeat("/self", 50)+slash).Rule, "loop")
		})
	}
}

func TestRaisingALimitQueuesWhatItCut(t *testing.T) {
	simulate(t, func(w *world) {
		w.opts.Limits.Budget = 50
		w.crawlSites(site{entry: "/page/1", script: chain("/page/%d", 200, 1, textPost)})
		for url, rule := range map[string]string{"a.test/1/page/9": "fetched", "a.test/1/page/199": "endless", "a.test/1/other": "new"} {
			w.equal("rule for "+url, w.explain(url).Rule, rule)
		}
		w.equal("requests under the same limit", len(w.crawl()), 0)
		w.opts.Overrides = map[string]crawler.Override{"a.test:70": {Limits: crawler.Limits{Budget: 400}}}
		w.crawl()
		w.equal("fetched", w.totals().Fetched, 1+2*200)
		w.equal("cut", len(w.totals().Cut), 0)
		w.equal("rule", w.explain("a.test/1/page/199").Rule, "fetched")
	})
}
