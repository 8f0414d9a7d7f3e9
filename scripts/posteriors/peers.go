package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// mostForDense is the most parameters whose dense metric 1,000 warm-up iterations can estimate.
const mostForDense = 150

// A peer is another sampler. Each of its variants is timed as an engine, named like stan_dense.
type peer struct {
	name, extension string
	variants        func(p *posterior) []string
	// missing says how to get the peer, if it is not installed.
	missing func(ctx context.Context) error
	// run writes the job's draws file, and gives the CPU time.
	run func(j *job, ctx context.Context, p *posterior, variant string, seed int) (float64, error)
}

var peers = []peer{
	{"stan", ".stan", metrics, missingStan, (*job).runStan},
	{"jags", ".bug", func(*posterior) []string { return []string{"base", "glm"} }, missingJAGS, (*job).runJAGS},
}

func metrics(p *posterior) []string {
	if len(p.reference) > mostForDense {
		return []string{"diag"}
	}
	return []string{"diag", "dense"}
}

func missingStan(context.Context) error {
	if home := os.Getenv("CMDSTAN"); home != "" && exists(filepath.Join(home, "makefile")) {
		return nil
	}
	return errors.New("CmdStan is missing: $CMDSTAN must name its folder. With conda-forge:\n" +
		"  micromamba create -n stan -c conda-forge cmdstan\n  micromamba run -n stan go run ./scripts/posteriors FLAGS")
}

func missingJAGS(ctx context.Context) error {
	if _, err := execute(ctx, "Rscript", "-e", "library(rjags); library(jsonlite)"); err != nil {
		return errors.New("JAGS is missing: it runs through R, with rjags and jsonlite. On Debian:\n  sudo apt install jags r-cran-rjags r-cran-jsonlite")
	}
	return nil
}

// timePeers adds the runs that the timings file lacks.
func (j *job) timePeers(ctx context.Context, chosen []*posterior) error {
	kept, err := readTimings(j.timingsFile)
	if err != nil {
		return err
	}
	var faults []error
	for _, sampler := range peers {
		posteriors := slices.DeleteFunc(slices.Clone(chosen), func(p *posterior) bool { return p.program(sampler.extension) == "" })
		if len(posteriors) == 0 {
			continue
		}
		if err := sampler.missing(ctx); err != nil {
			fmt.Fprintln(j.progress, "note:", err)
			continue
		}
		for _, p := range posteriors {
			for _, variant := range sampler.variants(p) {
				if err := j.timeEngine(ctx, kept, p, sampler, variant); ctx.Err() != nil {
					return err
				} else if err != nil {
					faults = append(faults, fmt.Errorf("%s by %s_%s: %w", p.name, sampler.name, variant, err))
				}
			}
		}
	}
	return errors.Join(faults...)
}

func (j *job) timeEngine(ctx context.Context, kept timings, p *posterior, sampler peer, variant string) error {
	engine := sampler.name + "_" + variant
	spent := 0.0
	for seed := 1; seed <= j.peerSeeds && (seed == 1 || spent < j.peerSeconds); seed++ {
		key := runKey{p.name, engine, seed}
		run, done := kept[key]
		if !done {
			seconds, err := sampler.run(j, ctx, p, variant, seed)
			if err != nil {
				return err
			}
			summary, err := j.summary(ctx)
			if err != nil {
				return err
			}
			if summary = inReference(summary, p.reference); len(summary) == 0 {
				return errors.New("the draws have no variable of the reference")
			}
			run = timing{seconds, leastESS(summary)}
			fmt.Fprintf(j.progress, "%s by %s, seed %d: ESS %.0f in %.3f s\n", p.name, engine, seed, run.ess, run.seconds)
			if err := appendTiming(j.timingsFile, key, run); err != nil {
				return err
			}
		}
		spent += run.seconds
	}
	return nil
}

// inReference drops what only the peer's program has, such as lp__ and auxiliary variables.
func inReference(summary, reference []row) []row {
	stem := func(r row) string {
		name := r["variable"]
		return name[:strings.IndexAny(name+"[", "[.")]
	}
	wanted := map[string]bool{}
	for _, r := range reference {
		wanted[stem(r)] = true
	}
	return slices.DeleteFunc(summary, func(r row) bool { return !wanted[stem(r)] })
}

func (j *job) runR(ctx context.Context, verb string, p *posterior, args ...string) (outcome, error) {
	return execute(ctx, "Rscript", slices.Concat([]string{filepath.Join(j.benchmarks, "peers.R"), verb, p.dir, p.data}, args)...)
}

func (j *job) runJAGS(ctx context.Context, p *posterior, module string, seed int) (float64, error) {
	args := []string{j.drawsFile(), p.program(".bug"), strconv.Itoa(seed), strconv.Itoa(p.suite.draws)}
	if module != "base" {
		args = append(args, module)
	}
	out, err := j.runR(ctx, "jags", p, args...)
	if err != nil {
		return 0, err
	}
	// JAGS may print notes before the time.
	text := strings.TrimSpace(out.stdout)
	return strconv.ParseFloat(text[strings.LastIndexAny(text, " \n")+1:], 64)
}

func (j *job) runStan(ctx context.Context, p *posterior, metric string, seed int) (float64, error) {
	program, err := j.compile(ctx, p)
	if err != nil {
		return 0, err
	}
	data := p.data
	if exists(p.file("peer.R")) {
		if data = filepath.Join(j.scratch, p.name+"-stan.json"); !exists(data) {
			if _, err := j.runR(ctx, "data", p, data); err != nil {
				return 0, fmt.Errorf("its data is prepared by R with jsonlite (Debian's r-cran-jsonlite): %w", err)
			}
		}
	}
	out, err := execute(ctx, program, "sample", fmt.Sprint("num_samples=", p.suite.draws), "algorithm=hmc", "metric="+metric+"_e",
		"data", "file="+data, "random", fmt.Sprint("seed=", seed), "output", "file="+j.drawsFile(), "refresh=0")
	return out.seconds, err
}

// compile gives the posterior's Stan program, built with the options that make it fastest.
func (j *job) compile(ctx context.Context, p *posterior) (string, error) {
	path := p.program(".stan")
	source, err := os.ReadFile(path)
	if err != nil {
		return "", err
	}
	name := strings.TrimSuffix(filepath.Base(path), ".stan")
	if name == "model" {
		name = p.name
	}
	program := filepath.Join(j.cache, name)
	if old, _ := os.ReadFile(program + ".stan"); bytes.Equal(old, source) && exists(program) {
		return program, nil
	}
	fmt.Fprintf(j.progress, "compiling %s for Stan\n", name)
	if err := os.Remove(program); err != nil && exists(program) {
		return "", err
	}
	if err := os.WriteFile(program+".stan", source, 0o644); err != nil {
		return "", err
	}
	_, err = execute(ctx, "make", "-s", "-C", os.Getenv("CMDSTAN"),
		"PRECOMPILED_HEADERS=true", "STAN_NO_RANGE_CHECKS=true", "STANCFLAGS=--O1", "CXXFLAGS_OPTIM=-march=native", program)
	return program, err
}

func (j *job) compileAll(ctx context.Context, chosen []*posterior) error {
	if err := missingStan(ctx); err != nil {
		return err
	}
	for _, p := range chosen {
		if _, err := j.compile(ctx, p); err != nil {
			return err
		}
	}
	return nil
}
