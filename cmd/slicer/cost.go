package main

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"slicer/internal/bench"
	"slicer/internal/chain"
	"slicer/internal/report/paper"
	"slicer/internal/sampler"
)

// Limits of `slicer cost`; docs/limits.md lists them.
const (
	maxGridPoints       = 100_000
	maxSimulatedUpdates = 1e10 // of all rows together: about ten minutes of one core
	maxSurveyWidths     = 1000 // each is a whole chain on the target
)

// costing is one run of `slicer cost`.
type costing struct {
	*app
	targetFlags targetFlags

	methodList     choiceList
	ratios, widths scaleList
	from, to       scaleValue
	points         int
	simulate       int
	surrogates     bool
	iterations     int
	direction      chain.Direction
	jobs           int
	plotPath       string
}

func newCostCommand(a *app) *cobra.Command {
	c := &costing{app: a, from: 1e-3, to: 1e3, points: 13, direction: chain.Gibbs}
	cmd := &cobra.Command{
		Use:   "cost [DENSITY]",
		Short: "Show the evaluations that one update takes, against its width",
		Long: `Show the expected evaluations of the density in one update, by phase, against
ratio = w/λ: the first window's width over the slice's. The figures are exact.

Given a target as "slicer sample" takes it, measure that target instead, at a
grid of fixed widths and with each tuner.`,
		Example: `  slicer cost
  slicer cost --ratio 0.1,1,10 --simulate 1e6
  slicer cost --method lazy --from 1e-6 --to 1e6 --points 25 --plot cost.svg
  slicer cost --surrogates
  slicer cost 'exp(-x^2/2)' --width 0.1,1,10`,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, args []string) error {
			if c.targetFlags.given(args) {
				return c.measureTarget(cmd, args)
			}
			return c.tabulate(cmd)
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	c.methodList.register(cmd, "step", "cache", "lazy", "neal")
	flags.Var(&c.ratios, "ratio", "values of w/λ, such as 0.1,1,10")
	flags.Var(&c.from, "from", "first ratio, or width, of a log grid")
	flags.Var(&c.to, "to", "last ratio, or width, of the grid")
	flags.Var(newCount(&c.points, 1, maxGridPoints), "points", "points in the grid")
	flags.Var(newCount(&c.simulate, 1, maxSimulatedUpdates), "simulate", "set N updates of the real kernel beside each row")
	flags.BoolVar(&c.surrogates, "surrogates", false, "add the tuners' surrogate costs and their errors")
	addPlotFlag(cmd, &c.plotPath)
	addJobsFlag(cmd, &c.jobs)
	flags.Var(&c.widths, "width", "with a target: the fixed widths, such as 0.1,1,10")
	flags.VarP(newCount(&c.iterations, 1, maxDraws), "draws", "n", "with a target: iterations measured in each row (default: about 10000 updates)")
	addChoiceFlag(cmd, &c.direction, "direction", "with a target, the lines that updates move along", chain.Directions()...)
	c.targetFlags.register(cmd)
	return cmd
}

// grid is the list that the named flag gave, or else the log grid.
func (c *costing) grid(cmd *cobra.Command, flag string, list []float64) ([]float64, error) {
	switch {
	case len(list) > 0:
		return list, refuseFlags(cmd, "describes a grid, and --"+flag+" lists the values; give one or the other", "from", "to", "points")
	case c.from > c.to:
		return nil, badUsage(fmt.Errorf("--from %g is above --to %g; give the smaller value to --from", c.from, c.to))
	case c.from == c.to:
		return []float64{float64(c.from)}, nil
	case c.points == 1:
		return nil, badUsage(fmt.Errorf("a grid needs --points of at least 2; for one value, write --%s %g", flag, c.from))
	}
	return bench.LogGrid(float64(c.from), float64(c.to), c.points), nil
}

func (c *costing) methods() []sampler.Method {
	var methods []sampler.Method
	for _, name := range c.methodList.methods() {
		for _, method := range []sampler.Method{sampler.StepOut, sampler.Cached, sampler.Lazy, sampler.Neal} {
			if method.String() == name {
				methods = append(methods, method)
			}
		}
	}
	return methods
}

func (c *costing) trials(cmd *cobra.Command) ([]bench.Trial, error) {
	if err := refuseFlags(cmd, "is for measuring a target; give one, such as 'exp(-x^2/2)', or use --ratio and --simulate",
		"width", "draws", "direction"); err != nil {
		return nil, err
	}
	ratios, err := c.grid(cmd, "ratio", c.ratios)
	if err != nil {
		return nil, err
	}
	methods := c.methods()
	if c.simulate == 0 && slices.Contains(methods, sampler.Neal) {
		return nil, badUsage(errors.New("--method neal has no formula; add --simulate 1e6 to measure it"))
	}
	if rows := len(methods) * len(ratios); float64(rows)*float64(c.simulate) > maxSimulatedUpdates {
		return nil, badUsage(fmt.Errorf("--simulate %d on %d rows is past the limit of %g updates in all; lower it, or ask for fewer rows",
			c.simulate, rows, maxSimulatedUpdates))
	}
	return bench.Trials(methods, ratios), nil
}

// tabulate is `slicer cost` without a target.
func (c *costing) tabulate(cmd *cobra.Command) error {
	trials, err := c.trials(cmd)
	if err != nil {
		return err
	}
	out, plot, err := c.openResults(cmd, c.plotPath)
	if err != nil {
		return err
	}
	var simulations []bench.Simulation
	if c.simulate > 0 {
		runner, bar := c.newRunner("simulating", c.jobs, int64(len(trials))*int64(c.simulate))
		simulations, err = runner.Simulate(cmd.Context(), trials, c.simulate)
		bar.finish()
		if err != nil {
			return err
		}
	}
	if err := c.writeTable(out, paper.CostTable(trials, simulations, c.surrogates)); err != nil {
		return err
	}
	if c.simulate > 0 {
		c.say(paper.SimulationMessages(trials, simulations, c.simulate)...)
		c.noteSeed(cmd, out)
	}
	if plot == nil {
		return nil
	}
	return paper.CostFigure(trials, simulations, c.surrogates).Write(plot, c.plotPath)
}

func (c *costing) survey(cmd *cobra.Command, args []string) (survey bench.Survey, err error) {
	if err := refuseFlags(cmd, "is for the formulas, which hold for any target; leave the target out, or use --width and -n",
		"ratio", "simulate", "surrogates"); err != nil {
		return survey, err
	}
	survey = bench.Survey{Methods: c.methods(), Direction: c.direction, Iterations: c.iterations}
	if survey.Widths, err = c.grid(cmd, "width", c.widths); err != nil {
		return survey, err
	}
	if len(survey.Widths) > maxSurveyWidths {
		return survey, badUsage(fmt.Errorf("%d widths is past the limit of %d for a target; lower --points", len(survey.Widths), maxSurveyWidths))
	}
	if survey.Target, err = c.buildTarget(&c.targetFlags, args); err != nil {
		return survey, err
	}
	if survey.Iterations == 0 {
		survey.Iterations = bench.DefaultIterations(survey.Target, c.direction)
	}
	for _, row := range survey.Rows() {
		if err := checkWidth(row.Width); err != nil {
			return survey, badUsage(err)
		}
	}
	return survey, nil
}

// measureTarget is `slicer cost` with a target.
func (c *costing) measureTarget(cmd *cobra.Command, args []string) error {
	survey, err := c.survey(cmd, args)
	if err != nil {
		return err
	}
	out, plot, err := c.openResults(cmd, c.plotPath, c.targetFlags.inputs()...)
	if err != nil {
		return err
	}
	runner, bar := c.newRunner("measuring", c.jobs, int64(len(survey.Rows())))
	rows, err := runner.Measure(cmd.Context(), survey)
	bar.finish()
	if err != nil {
		return paper.Explain(err)
	}

	if err := c.writeTable(out, paper.SurveyTable(rows)); err != nil {
		return err
	}
	c.say(paper.SurveyMessages(rows, survey.Iterations)...)
	c.noteSeed(cmd, out)
	if plot == nil {
		return nil
	}
	return paper.SurveyFigure(rows).Write(plot, c.plotPath)
}
