package main

import (
	"errors"
	"fmt"
	"slices"
)

const (
	chains    = 4
	rhatLimit = 1.01
)

// A priced run has its evaluations for each effective draw, and those of warm-up for each chain.
type priced struct {
	verdict
	warned         bool
	perESS, warmup float64
}

// price runs twice from one seed, since a run shows its summary or its cost.
func (p posterior) price(seed int, method string) (priced, error) {
	show := func(what string) (outcome, error) {
		return p.sample(seed, "--chains", fmt.Sprint(chains), "-n", "4000", "--method", method, "--show", what)
	}
	summary, err := show("summary")
	if err != nil {
		return priced{}, err
	}
	costs, err := show("cost")
	if err != nil {
		return priced{}, err
	}
	evals := map[string]float64{}
	for _, r := range costs.rows {
		evals[r["stage"]] += r.number("evals")
	}
	v, err := p.judge(summary.rows)
	return priced{v, summary.warned, evals["sampling"] / v.ess, evals["warmup"] / chains}, err
}

func compareCost(all []posterior, seeds int) error {
	fmt.Println("| Posterior | Median | Worst | `lazy` | Warm-up | Least ESS | Mean error | Sd error | R-hat |\n|---|---|---|---|---|---|---|---|---|")
	var faults []error
	for _, p := range all {
		lazy, err := p.price(1, "lazy")
		if err != nil {
			return err
		}
		var costs []float64
		worst := priced{verdict: verdict{ess: 1e9}}
		for seed := 1; seed <= seeds; seed++ {
			run, err := p.price(seed, "auto")
			if err != nil {
				return err
			}
			if !run.right() || !(run.rhat < rhatLimit) || run.warned {
				faults = append(faults, fmt.Errorf("%s is wrong or warned at seed %d: %+v", p.name, seed, run))
			}
			costs, worst.warmup = append(costs, run.perESS), max(worst.warmup, run.warmup)
			worst.verdict = verdict{min(worst.ess, run.ess), max(worst.rhat, run.rhat), max(worst.meanError, run.meanError), max(worst.sdError, run.sdError)}
		}
		fmt.Printf("| `%s` | %.1f | %.1f | %.0f | %.0f | %.0f | %.2f | %.2f | %.3f |\n",
			p.name, median(costs), slices.Max(costs), lazy.perESS, worst.warmup, worst.ess, worst.meanError, worst.sdError, worst.rhat)
	}
	return errors.Join(faults...)
}
