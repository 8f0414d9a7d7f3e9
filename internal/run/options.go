package run

import (
	"cmp"
	"context"
	"runtime"

	"slicer/internal/chain"
	"slicer/internal/target"
)

// Options say how to run chains on a target. Start from Defaults.
type Options struct {
	Chain         chain.Options
	First, Chains int  // the chains are numbered First, First+1, ...
	Jobs          int  // how many run at once; 0 for all cores
	Stats         bool // rows carry each draw's log density and counts
	// ESS, if not 0, is a Goal. Chain.Draws is then the most draws, and is Capped if the user chose it.
	ESS    int
	Capped bool
}

// Defaults are the options of a run with no flags.
func Defaults() Options { return Options{Chain: chain.Defaults(), First: 1, Chains: 1} }

// plannedDraws is the length that a chain's warm-up is suited to.
func (o Options) plannedDraws() int {
	if o.ESS == 0 {
		return o.Chain.Draws
	}
	return min(o.Chain.Draws, max(chain.Defaults().Draws, o.ESS/o.Chains))
}

// Iterations counts those that all chains plan, but for a warm-up whose length is left to the method.
func (o Options) Iterations() float64 {
	return float64(o.Chains) * (float64(o.plannedDraws())*float64(o.Chain.Thin) + float64(max(o.Chain.Warmup, 0)))
}

// Plan runs the options on t. It keeps and writes nothing until the caller says what.
// Only the first chain reports the progress of its warm-up.
func (o Options) Plan(t *target.Target) Plan {
	plan := Plan{
		Start: func(ctx context.Context, number int) (Chain, error) {
			options := o.Chain
			options.Draws = o.plannedDraws()
			if number != o.First {
				options.Progress = nil
			}
			return chain.New(ctx, t, options, number)
		},
		First: o.First, Chains: o.Chains, Jobs: cmp.Or(o.Jobs, runtime.GOMAXPROCS(0)),
		Draws: o.Chain.Draws, Width: len(t.Columns()), Stats: o.Stats, Divergences: o.Chain.Method.UsesGradients(), Eager: t.External(),
	}
	if o.ESS > 0 {
		plan.Goal = &Goal{ESS: o.ESS, Params: t.ParameterColumns(), Capped: o.Capped}
	}
	return plan
}
