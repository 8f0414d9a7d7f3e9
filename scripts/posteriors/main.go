// Command posteriors checks slicer's draws of the posteriors in benchmarks/ against
// their references, times slicer and the installed peers, and prints the Markdown
// tables of docs/speed.md. benchmarks/README.md gives the method.
//
//	go run ./scripts/posteriors -posteriordb CHECKOUT
//
// It exits with 1 if one of slicer's runs is wrong or warns, or if any run fails.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// A job is one call of the command: its flags and its folders.
type job struct {
	posteriordb, suites, models string
	only, slicer                string
	cache, timingsFile          string
	seeds, peerSeeds            int
	peerSeconds                 float64
	limit                       time.Duration
	cost                        bool

	benchmarks, scratch string
	tables, progress    io.Writer
}

func main() {
	j := job{tables: os.Stdout, progress: os.Stderr}
	flag.StringVar(&j.posteriordb, "posteriordb", "", "a checkout of posteriordb, which the suites small and large need")
	flag.StringVar(&j.suites, "suites", "small,large,bugs", "the suites to run")
	flag.StringVar(&j.models, "models", "", "only these posteriors, as in radon,wells")
	flag.StringVar(&j.only, "only", "", "do one part: compile (Stan's programs), peers, or slicer (against the kept timings)")
	flag.StringVar(&j.slicer, "slicer", "", "the program to measure (default: a build of this clone)")
	flag.StringVar(&j.cache, "cache", "", "the folder for compiled Stan programs (default: slicer-benchmarks in the user's cache)")
	flag.StringVar(&j.timingsFile, "timings", "", "the CSV that keeps the peers' runs (default: peers.csv in the cache)")
	flag.IntVar(&j.seeds, "seeds", 5, "slicer's runs of each posterior")
	flag.IntVar(&j.peerSeeds, "peer-seeds", 3, "each peer's runs of each posterior")
	flag.Float64Var(&j.peerSeconds, "peer-seconds", 60, "a peer starts no further run of a posterior after this much CPU time on it")
	flag.DurationVar(&j.limit, "limit", time.Minute, "the longest that one run of slicer may take")
	flag.BoolVar(&j.cost, "cost", false, "print evaluations per effective draw of the small suite, against --method lazy, instead")
	flag.Parse()

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := j.run(ctx, flag.Args())
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "error:", err)
		os.Exit(1)
	}
}

func (j *job) run(ctx context.Context, args []string) (err error) {
	switch {
	case len(args) > 0:
		return fmt.Errorf("%q is not a flag; -h lists them", args[0])
	case j.seeds < 1 || j.peerSeeds < 1:
		return errors.New("-seeds and -peer-seeds must be 1 or more")
	case !slices.Contains([]string{"", "compile", "peers", "slicer"}, j.only):
		return fmt.Errorf("-only takes compile, peers or slicer, not %q", j.only)
	}
	if j.cost {
		j.suites = "small"
	}
	if j.scratch, err = os.MkdirTemp("", "posteriors"); err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(j.scratch) }()
	clone, err := findClone(ctx)
	if err != nil {
		return err
	}
	j.benchmarks = filepath.Join(clone, "benchmarks")
	chosen, err := j.choose()
	if err != nil {
		return err
	}
	if err := j.findCache(); err != nil {
		return err
	}
	if j.only == "compile" {
		return j.compileAll(ctx, chosen)
	}
	for _, p := range chosen {
		if err := j.unpackData(p); err != nil {
			return err
		}
	}
	if j.slicer == "" {
		j.slicer = filepath.Join(j.scratch, "slicer")
		if _, err := execute(ctx, "go", "-C", clone, "build", "-o", j.slicer, "./cmd/slicer"); err != nil {
			return err
		}
	}
	if j.cost {
		return j.compareCost(ctx, chosen)
	}
	if j.only != "slicer" {
		err = j.timePeers(ctx, chosen)
	}
	if j.only != "peers" && ctx.Err() == nil {
		err = errors.Join(err, j.compareSpeed(ctx, chosen))
	}
	return err
}

func findClone(ctx context.Context) (string, error) {
	module, err := exec.CommandContext(ctx, "go", "env", "GOMOD").Output()
	clone := filepath.Dir(strings.TrimSpace(string(module)))
	if err != nil || !exists(filepath.Join(clone, "benchmarks", "peers.R")) {
		return "", errors.New("run this in a clone of slicer, with go on PATH")
	}
	return clone, nil
}

func (j *job) findCache() (err error) {
	if j.cache == "" {
		if j.cache, err = os.UserCacheDir(); err != nil {
			return fmt.Errorf("%w; name a folder with -cache", err)
		}
		j.cache = filepath.Join(j.cache, "slicer-benchmarks")
	}
	// make runs in CmdStan's folder.
	if j.cache, err = filepath.Abs(j.cache); err != nil {
		return err
	}
	if j.timingsFile == "" {
		j.timingsFile = filepath.Join(j.cache, "peers.csv")
	}
	return os.MkdirAll(j.cache, 0o755)
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
