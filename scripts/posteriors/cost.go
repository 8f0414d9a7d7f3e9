package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
)

const (
	costChains = 4
	rhatLimit  = 1.01
)

// A priced run has its evaluations for each bulk effective draw, and those of warm-up for each chain.
type priced struct {
	perESS, warmup, ess float64
	fault               error
}

// price runs twice from one seed, since a run shows its summary or its cost.
func (j *job) price(ctx context.Context, p *posterior, seed int, method string) (priced, error) {
	run := priced{ess: math.Inf(1)}
	shown := map[string][]row{}
	for _, what := range []string{"summary", "cost"} {
		out, err := j.sample(ctx, p, p.file("model.slicer"), seed, "--chains", fmt.Sprint(costChains), "-n", "4000", "--method", method, "--show", what)
		if err == nil {
			shown[what], err = out.rows()
		}
		if err != nil {
			return run, fmt.Errorf("%s: %w", p.name, err)
		}
		run.fault = warning(out)
	}
	run.fault = errors.Join(run.fault, p.suite.compare(shown["summary"], p.reference))
	for _, r := range shown["summary"] {
		run.ess = min(run.ess, r.number("ess_bulk"))
		if rhat := r.number("rhat"); !(rhat < rhatLimit) {
			run.fault = errors.Join(run.fault, fmt.Errorf("the R-hat of %s is %.3f", r["variable"], rhat))
		}
	}
	evals := map[string]float64{}
	for _, r := range shown["cost"] {
		evals[r["stage"]] += r.number("evals")
	}
	run.perESS, run.warmup = evals["sampling"]/run.ess, evals["warmup"]/costChains
	return run, nil
}

func (j *job) compareCost(ctx context.Context, chosen []*posterior) error {
	fmt.Fprintln(j.tables, "| Posterior | Median | Worst | `lazy` | Warm-up | Least ESS |\n|---|---|---|---|---|---|")
	var faults []error
	for _, p := range chosen {
		lazy, err := j.price(ctx, p, 1, "lazy")
		if err != nil {
			return err
		}
		var costs []float64
		warmup, ess := 0.0, math.Inf(1)
		for seed := 1; seed <= j.seeds; seed++ {
			run, err := j.price(ctx, p, seed, "auto")
			if err != nil {
				return err
			}
			if run.fault != nil {
				faults = append(faults, fmt.Errorf("%s at seed %d: %w", p.name, seed, run.fault))
			}
			costs, warmup, ess = append(costs, run.perESS), max(warmup, run.warmup), min(ess, run.ess)
		}
		fmt.Fprintf(j.tables, "| `%s` | %s | %s | %s | %s | %s |\n",
			p.name, figure(median(costs)), figure(slices.Max(costs)), figure(lazy.perESS), figure(warmup), figure(ess))
	}
	return errors.Join(faults...)
}
