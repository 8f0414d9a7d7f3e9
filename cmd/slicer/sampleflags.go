package main

import (
	"fmt"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"slicer/internal/chain"
	"slicer/internal/columns"
	"slicer/internal/kernel"
	"slicer/internal/report"
	"slicer/internal/report/figure"
	"slicer/internal/run"
)

// Limits on a run, well above real use; docs/limits.md lists them.
const (
	maxDraws        = 1e10 // also for --warmup and --thin
	maxChains       = 10_000
	maxChainNumber  = 1e9
	maxJobs         = 4096
	maxIterations   = 1e12    // of all chains together: days of the cheapest density
	maxTuningTables = 100_000 // chains × parameters of --show tuning, whose table is built in memory
)

// sampleFlags are the flags of `slicer sample` that do not describe the target.
type sampleFlags struct {
	options          run.Options
	columns          columns.Options
	show             report.Show
	plotPath         string
	strict, hasWidth bool
}

func (f *sampleFlags) addFlags(cmd *cobra.Command) {
	f.options = run.Defaults()
	flags, settings := cmd.Flags(), &f.options.Chain
	flags.VarP(newCount(&settings.Draws, 1, maxDraws), "draws", "n", "draws kept for each chain, as 5000 or 1e6")
	flags.Var(newCount(&f.options.ESS, 1, run.MaxGoal(1, 1)), "ess", "draw until every parameter has this bulk and tail ESS; -n is then a cap")
	flags.Var(newCount(&settings.Warmup, 0, maxDraws), "warmup", "iterations before the first kept draw (default: by method)")
	flags.Var(newCount(&settings.Thin, 1, maxDraws), "thin", "keep every N-th iteration")
	flags.Var(newCount(&f.options.Chains, 1, maxChains), "chains", "independent chains")
	addJobsFlag(cmd, &f.options.Jobs)
	flags.Var(newCount(&f.options.First, 1, maxChainNumber), "first-chain", "number of the first chain, to split a run between machines")

	addChoiceFlag(cmd, &settings.Method, "method", "the update", chain.Methods()...)
	addChoiceFlag(cmd, &settings.Tune, "tune", "how widths are learnt", chain.Rules()...)
	flags.Var((*positiveValue)(&settings.Width), "width", "first width, or the only one with --tune none")
	addChoiceFlag(cmd, &settings.Direction, "direction", "the lines that updates move along", chain.Directions()...)

	addChoiceFlag(cmd, &f.show, "show", "the table to write", report.Shows()...)
	addColumnFlags(cmd, &f.columns)
	flags.BoolVar(&f.options.Stats, "stats", false, "add .logp, .evals, .find, .shrink and .accept to each draw, and count divergences")
	addPlotFlag(cmd, &f.plotPath)
	flags.BoolVar(&f.strict, "strict", false, "exit with 3 if any warning was raised")
	flags.BoolVar(&settings.Force, "force", false, "turn the refusal of a target that looks improper into a warning")
}

// resolve fills in the defaults that depend on other flags, and checks the whole.
func (f *sampleFlags) resolve(flags *pflag.FlagSet, seed uint64) error {
	settings := &f.options.Chain
	settings.Seed, f.hasWidth = seed, flags.Changed("width")
	if !flags.Changed("method") && (flags.Changed("tune") || flags.Changed("width") || flags.Changed("direction")) {
		settings.Method = chain.Lazy
	}
	if f.options.Capped = flags.Changed("draws"); f.options.ESS > 0 {
		switch {
		case f.options.Chains > run.MaxGoalChains:
			return fmt.Errorf("--ess keeps all chains open at once, and takes at most %d; use fewer --chains", run.MaxGoalChains)
		case !f.options.Capped:
			settings.Draws = maxDraws
		case settings.Draws < run.MinGoalDraws:
			return fmt.Errorf("-n is the cap on each chain of --ess, and an ESS takes at least %d draws; raise -n or drop it", run.MinGoalDraws)
		}
	}
	if total := f.options.Iterations(); total > maxIterations {
		return fmt.Errorf("--chains × (--warmup + -n × --thin) is %.3g iterations, and the limit is %g; lower one of them", total, maxIterations)
	}
	if flags.Changed("plot") {
		if err := figure.CheckPath(f.plotPath); err != nil {
			return err
		}
	}
	if !settings.Method.HasDirections() && settings.Direction != chain.Gibbs {
		return fmt.Errorf("--method %s chooses its own directions; drop --direction, or use --method lazy", settings.Method)
	}
	return checkWidth(settings.Width)
}

func checkWidth(width float64) error {
	if !(width >= kernel.SmallestWidth && width <= kernel.LargestWidth) {
		return fmt.Errorf("--width must be a positive number between %g and %g, not %g", kernel.SmallestWidth, kernel.LargestWidth, width)
	}
	return nil
}
