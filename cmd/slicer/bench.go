package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"slicer/internal/bench"
	"slicer/internal/report"
	"slicer/internal/report/figure"
	"slicer/internal/report/paper"
)

const (
	minRaceDraws  = 20
	maxRaceValues = 2e7 // chains × draws × parameters, which a race holds in memory
)

// benching is one run of `slicer bench`.
type benching struct {
	*app
	targetFlags targetFlags

	quick, check        bool
	baselinePath        string
	tolerance           toleranceValue
	plotDir, plotFormat string
	jobs                int
	draws, chains       int
}

func newBenchCommand(a *app) *cobra.Command {
	b := &benching{app: a, tolerance: 0.02, plotFormat: "svg", chains: 4}
	cmd := &cobra.Command{
		Use:   "bench [SUITE...]",
		Short: "Rerun the paper's experiments, or race the methods on a target",
		Long: `Rerun the paper's experiments with the real kernels and tuners; all of them if
no suite is named. Their seed is 1 unless --seed is given, so that runs compare.

  laziness      Neal's, cached and lazy doubling, against w/λ
  unimodal      uniform, normal, Laplace and Cauchy, from each first width
  convergence   the same, against iteration
  multivariate  256-dimensional products of the four, by hit-and-run
  multimodal    mixtures of the four
  tails         gamma and Student's t: a tuned constant width against w(u)

Given a target by --pdf, --logpdf, --model or --exec, race the methods on it.`,
		Example: `  slicer bench --quick --check
  slicer bench unimodal tails --plot figures -o results.csv
  slicer bench --quick --baseline before.csv --tolerance 5%
  slicer bench --logpdf '-(x^2 + y^2 - 1.9*x*y)/0.2'`,
		ValidArgs: suiteNames(),
		RunE: func(cmd *cobra.Command, args []string) error {
			if b.targetFlags.given(nil) {
				return b.race(cmd, args)
			}
			return b.runSuites(cmd, args)
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.BoolVar(&b.quick, "quick", false, "run a smaller grid, in seconds")
	flags.BoolVar(&b.check, "check", false, "test the paper's claims, and exit with 3 if one fails")
	flags.StringVar(&b.baselinePath, "baseline", "", "exit with 3 if a row costs more than in this `FILE` from an earlier run")
	flags.Var(&b.tolerance, "tolerance", "the rise that --baseline allows, as 5% or 0.05")
	flags.StringVar(&b.plotDir, "plot", "", "draw one figure for each suite in `DIR`")
	_ = cmd.MarkFlagDirname("plot") // fails only for a flag that does not exist
	addChoiceFlag(cmd, &b.plotFormat, "plot-format", "the figures' format", "svg", "png", "pdf")
	addJobsFlag(cmd, &b.jobs)
	flags.VarP(newCount(&b.draws, minRaceDraws, maxRaceValues), "draws", "n", "with a target: draws in each chain (default 2000, or 500 with --quick)")
	flags.Var(newCount(&b.chains, 1, maxChains), "chains", "with a target: chains of each method")
	b.targetFlags.register(cmd)
	return cmd
}

func suiteNames() []string {
	var names []string
	for _, suite := range bench.Suites() {
		names = append(names, string(suite))
	}
	return names
}

// chosenSuites are in the paper's order, however they were typed.
func chosenSuites(args []string) ([]bench.Suite, error) {
	chosen := choiceList{choices: suiteNames()}
	for _, arg := range args {
		if strings.ContainsAny(arg, "()^*/+<") {
			return nil, badUsage(fmt.Errorf("%s is not a suite; to race the methods on a density, write --pdf %[1]s", shellQuote(arg)))
		}
		if err := chosen.Set(arg); err != nil {
			return nil, badUsage(fmt.Errorf("unknown suite %s: %w", shellQuote(arg), err))
		}
	}
	return slices.DeleteFunc(bench.Suites(), func(suite bench.Suite) bool {
		return len(args) > 0 && !slices.Contains(chosen.words, string(suite))
	}), nil
}

func (b *benching) runSuites(cmd *cobra.Command, args []string) error {
	if err := refuseFlags(cmd, "is for racing the methods on a target; the suites have the paper's sizes, or smaller ones with --quick",
		"draws", "chains"); err != nil {
		return err
	}
	suites, err := chosenSuites(args)
	if err != nil {
		return err
	}
	plan := bench.Plan(suites, b.quick)
	baseline, err := b.readBaseline(cmd, plan)
	if err != nil {
		return badUsage(err)
	}
	var names []string
	for _, suite := range suites {
		names = append(names, string(suite))
	}
	out, plots, err := b.openBenchResults(cmd, names, b.baselinePath)
	if err != nil {
		return err
	}

	if !cmd.Flags().Changed("seed") {
		b.seed = bench.SuiteSeed
	}
	runner, bar := b.newRunner("running", b.jobs, bench.Work(plan))
	rows, err := runner.Run(cmd.Context(), plan)
	bar.finish()
	if err != nil {
		return err
	}
	if err := b.writeTable(out, paper.SuiteTable(rows)); err != nil {
		return err
	}
	b.say(paper.SuiteMessages(rows)...)
	for i, plot := range plots {
		if err := paper.SuiteFigure(suites[i], rows).Write(plot, b.plotPath(names[i])); err != nil {
			return err
		}
	}
	return checkFailed(b.judge(rows, baseline))
}

// judge runs the checks that were asked for.
func (b *benching) judge(rows []bench.Row, baseline *bench.Baseline) error {
	var failures []error
	record := func(said report.Messages, failure error) {
		b.say(said...)
		failures = append(failures, failure)
	}
	if b.check {
		record(paper.Claims(bench.Check(rows), b.seed))
	}
	if baseline != nil {
		record(paper.Compare(baseline, rows, float64(b.tolerance), b.seed))
	}
	return errors.Join(failures...)
}

func (b *benching) plotPath(name string) string {
	return filepath.Join(b.plotDir, name+"."+b.plotFormat)
}

// openBenchResults opens the destination of the table and, with --plot, one figure for each name.
func (b *benching) openBenchResults(cmd *cobra.Command, names []string, inputs ...string) (*output, []*output, error) {
	if !cmd.Flags().Changed("plot") {
		if err := refuseFlags(cmd, "needs --plot DIR", "plot-format"); err != nil {
			return nil, nil, err
		}
		names = nil
	} else if b.plotDir == "" || figure.CheckPath(b.plotDir) == nil {
		return nil, nil, badUsage(fmt.Errorf("--plot %s: bench draws a figure for each suite, so name a folder, "+
			"and choose svg, png or pdf with --plot-format", shellQuote(b.plotDir)))
	} else if err := os.MkdirAll(b.plotDir, 0o777); err != nil {
		return nil, nil, fmt.Errorf("cannot make the folder for --plot: %w", err)
	}
	out, err := b.openOutput(inputs...)
	if err != nil {
		return nil, nil, err
	}
	plots := make([]*output, len(names))
	for i, name := range names {
		if plots[i], err = b.openFile("--plot", b.plotPath(name), inputs...); err != nil {
			return nil, nil, err
		}
	}
	return out, plots, nil
}

// readBaseline gives nil without --baseline.
func (b *benching) readBaseline(cmd *cobra.Command, plan []bench.Cell) (*bench.Baseline, error) {
	if !cmd.Flags().Changed("baseline") {
		return nil, refuseFlags(cmd, "needs --baseline FILE", "tolerance")
	}
	table, err := b.loadTable("--baseline", b.baselinePath)
	if err != nil {
		return nil, err
	}
	baseline, err := bench.ReadBaseline(table, plan)
	if err != nil {
		return nil, fmt.Errorf("--baseline: %w", paper.Explain(err))
	}
	return baseline, nil
}

func (b *benching) prepareRace(cmd *cobra.Command, args []string) (race bench.Race, err error) {
	if len(args) > 0 {
		return race, badUsage(fmt.Errorf("unexpected argument %s; bench runs suites or races on a target, not both, "+
			"and takes a density as --pdf FORMULA", shellQuote(args[0])))
	}
	if err := refuseFlags(cmd, "is for the paper's suites; leave out the target to run them", "check", "baseline", "tolerance"); err != nil {
		return race, err
	}
	race = bench.Race{Chains: b.chains, Draws: cmp.Or(b.draws, bench.RaceDraws(b.quick))}
	if race.Target, err = b.buildTarget(&b.targetFlags, nil); err != nil {
		return race, err
	}
	if params := race.Target.ParameterColumns(); float64(race.Chains)*float64(race.Draws)*float64(params) > maxRaceValues {
		return race, badUsage(fmt.Errorf("%d chains × %d draws × %d parameters is past the limit of %g values for a race; lower -n or --chains",
			race.Chains, race.Draws, params, maxRaceValues))
	}
	return race, nil
}

// race is `slicer bench` with a target.
func (b *benching) race(cmd *cobra.Command, args []string) error {
	race, err := b.prepareRace(cmd, args)
	if err != nil {
		return err
	}
	const figureName = "race"
	out, plots, err := b.openBenchResults(cmd, []string{figureName}, b.targetFlags.inputs()...)
	if err != nil {
		return err
	}
	runner, bar := b.newRunner("racing", b.jobs, int64(len(race.Entrants())))
	finishes, err := runner.Race(cmd.Context(), race)
	bar.finish()
	if err != nil {
		return err
	}
	if err := b.writeTable(out, paper.RaceTable(finishes)); err != nil {
		return err
	}
	b.say(paper.RaceMessages(finishes)...)
	b.noteSeed(cmd, out)
	if len(plots) == 0 {
		return nil
	}
	return paper.RaceFigure(finishes).Write(plots[0], b.plotPath(figureName))
}
