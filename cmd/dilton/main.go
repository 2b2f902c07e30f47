// Dilton crawls gopherspace, keeps what it finds, and serves full-text search
// to Gopher clients and web browsers. Run "dilton --help" for its commands.
package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"runtime/debug"

	"github.com/alecthomas/kong"

	"dilton/internal/config"
	"dilton/internal/daemon"
	"dilton/internal/dataset"
	"dilton/internal/metrics"
	"dilton/internal/progress"
	"dilton/internal/query"
	"dilton/internal/text"
)

// version is set by the linker in a release.
var version string

const description = `Dilton crawls gopherspace and serves full-text search to any Gopher client.

Start with "dilton demo", which needs no network. Each setting can also be given
as a variable (DILTON_MAX_SIZE) or in the config file (max-size = "8MiB").`

type cli struct {
	Data     config.Path      `group:"General" placeholder:"DIR" help:"Data directory (default: $$XDG_DATA_HOME/dilton)."`
	LogLevel slog.Level       `group:"General" default:"info" help:"Least level to log: debug, info, warn or error."`
	Config   config.Path      `placeholder:"FILE" help:"Config file (default: $$XDG_CONFIG_HOME/dilton/dilton.toml, if there is one)."`
	Version  kong.VersionFlag `help:"Print the version."`

	Demo    demoCmd    `cmd:"" help:"Crawl and search a small built-in gopherspace, offline."`
	Crawl   crawlCmd   `cmd:"" help:"Crawl until nothing is due, index, publish and exit."`
	Searchd searchdCmd `cmd:"" help:"Serve the newest snapshot to Gopher clients and browsers."`
	Run     runCmd     `cmd:"" help:"Crawl, recrawl and serve, for good."`
	Search  searchCmd  `cmd:"" help:"Search from the command line."`
	Export  exportCmd  `cmd:"" help:"Write the crawl as JSON Lines, Parquet, WARC or a host graph."`
	Import  importCmd  `cmd:"" help:"Load WARC files, with no network."`
	Get     getCmd     `cmd:"" help:"Fetch one URL, or explain what the crawler would do with it."`
	Status  statusCmd  `cmd:"" help:"Show totals, the queue and each host's state."`
	Forget  forgetCmd  `cmd:"" help:"Remove a host or a selector prefix, and keep it out."`
	Reindex reindexCmd `cmd:"" help:"Rebuild the index from the store."`
	Verify  verifyCmd  `cmd:"" help:"Check store, queue and index against each other."`
	Backup  backupCmd  `cmd:"" help:"Copy the newest snapshot into a data directory of its own."`

	settings config.Resolver
}

// BeforeResolve loads the config file, once kong has seen the command line.
func (c *cli) BeforeResolve(k *kong.Context) error {
	if k.Selected() == nil || k.Selected().Name == "demo" {
		return nil
	}
	var path config.Path
	for _, flag := range k.Model.Flags {
		if flag.Name == "config" {
			path = k.FlagValue(flag).(config.Path)
		}
	}
	k.AddResolver(&c.settings)
	return c.settings.Load(k.Model, string(path))
}

// app is what a command runs with. Results go to out, and all else to Display.
type app struct {
	daemon.Process
	cli *cli
	out io.Writer
}

func (a *app) notef(format string, args ...any) { fmt.Fprintf(a.Display, format+"\n", args...) }

// usageError is a fault in what the user typed.
type usageError struct{ error }

func (e usageError) Unwrap() error { return e.error }

func main() {
	err := run(os.Args[1:])
	if err == nil {
		return
	}
	message := err.Error()
	if errors.Is(err, context.Canceled) {
		message = "interrupted; run the command again to finish"
	}
	fmt.Fprintf(os.Stderr, "dilton: %s\n", text.Read([]byte(message), text.UTF8))
	os.Exit(exitStatus(err))
}

func exitStatus(err error) int {
	_, badUsage := errors.AsType[usageError](err)
	_, badQuery := errors.AsType[*query.Error](err)
	if badUsage || badQuery || errors.Is(err, dataset.ErrBadOption) || errors.Is(err, daemon.ErrNoSeeds) {
		return 2
	}
	return 1
}

func newParser(c *cli) *kong.Kong {
	return kong.Must(c, kong.Name("dilton"), kong.Description(description), defaults(),
		kong.Vars{"version": "dilton " + ownVersion()}, kong.ConfigureHelp(kong.HelpOptions{Compact: true, WrapUpperBound: 110}))
}

func run(args []string) error {
	var c cli
	parser := newParser(&c)
	k, err := parser.Parse(config.Arrange(parser.Model, args, "search"))
	if failure, ok := errors.AsType[*kong.ParseError](err); ok {
		return explainUsage(failure, len(args) == 0)
	} else if err != nil {
		return err
	}
	command := k.Selected().Name
	data := cmp.Or(string(c.Data), config.DefaultData())
	if data == "" && command != "demo" && command != "get" {
		return usageError{errors.New("there is no home directory to keep the data in; pass --data DIR")}
	}
	display := progress.New(os.Stderr)
	log := slog.New(slog.NewTextHandler(display, &slog.HandlerOptions{Level: c.LogLevel}))
	limitMemory(command)
	ctx, stop := interruptible(command, display)
	defer stop()
	k.BindTo(ctx, (*context.Context)(nil))
	err = k.Run(&app{daemon.Process{Data: data, Log: log, Display: display, Metrics: metrics.New(ownVersion())}, &c, os.Stdout})
	if errors.Is(err, context.Canceled) && runsUntilStopped(command) {
		return nil
	}
	return err
}

func explainUsage(failure *kong.ParseError, bare bool) error {
	if bare {
		failure.Context.Stdout = os.Stderr
		return usageError{errors.Join(failure.Context.PrintUsage(false), errors.New("name a command"))}
	}
	help := "dilton --help"
	if command := failure.Context.Selected(); command != nil {
		help = "dilton " + command.Name + " --help"
	}
	return usageError{fmt.Errorf("%w (see %s)", failure, help)}
}

func ownVersion() string {
	if info, ok := debug.ReadBuildInfo(); ok && version == "" && info.Main.Version != "(devel)" {
		return cmp.Or(info.Main.Version, "devel")
	}
	return cmp.Or(version, "devel")
}
