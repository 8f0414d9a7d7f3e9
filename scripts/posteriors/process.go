package main

import (
	"context"
	"fmt"
	"math"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// An outcome is what one process printed and cost.
type outcome struct {
	stdout, stderr string
	seconds        float64 // of CPU
}

func execute(ctx context.Context, program string, args ...string) (outcome, error) {
	var stdout, stderr strings.Builder
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	if err := cmd.Run(); ctx.Err() != nil {
		return outcome{}, context.Cause(ctx)
	} else if err != nil {
		return outcome{}, fmt.Errorf("%s: %w: %s", filepath.Base(program), err, strings.TrimSpace(stderr.String()))
	}
	return outcome{stdout.String(), stderr.String(), (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds()}, nil
}

func (o outcome) rows() ([]row, error) { return parseRows([]byte(o.stdout)) }

// sample runs slicer on one of a posterior's model files.
func (j *job) sample(ctx context.Context, p *posterior, model string, seed int, args ...string) (outcome, error) {
	ctx, cancel := context.WithTimeoutCause(ctx, j.limit, fmt.Errorf("no answer in %v", j.limit))
	defer cancel()
	return execute(ctx, j.slicer, slices.Concat([]string{"sample", "--model", model, "--data", p.data, "--seed", strconv.Itoa(seed)}, args)...)
}

func (j *job) drawsFile() string { return filepath.Join(j.scratch, "draws.csv") }

// summary summarises the draws of the last run, whichever sampler wrote them.
func (j *job) summary(ctx context.Context) ([]row, error) {
	out, err := execute(ctx, j.slicer, "summary", "--quiet", j.drawsFile())
	if err != nil {
		return nil, err
	}
	return out.rows()
}

// A timing is one run of one sampler.
type timing struct{ seconds, ess float64 }

// leastESS is the least bulk or tail ESS in a summary. A chain that never moved has none, and gets 0.
func leastESS(summary []row) float64 {
	least := math.Inf(1)
	for _, r := range summary {
		bulk, tail := r.number("ess_bulk"), r.number("ess_tail")
		if math.IsNaN(bulk) {
			return 0
		}
		// A chain that sticks at its 95% quantile has no tail ESS, and a small bulk ESS.
		if least = min(least, bulk); tail < least {
			least = tail
		}
	}
	return least
}
