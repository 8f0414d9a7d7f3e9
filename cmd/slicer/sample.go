package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"slicer/internal/columns"
	"slicer/internal/report"
	"slicer/internal/report/figure"
	"slicer/internal/run"
	"slicer/internal/target"
)

func newSampleCommand(a *app) *cobra.Command {
	s := &sampling{app: a}
	cmd := &cobra.Command{
		Use:   "sample [DENSITY]",
		Short: "Draw samples from a density",
		Long: `Draw samples from a density, which need not be normalised. Give it, or a
model in ~ statements, as the argument, or use --logpdf, --model or --exec.
"slicer help functions" lists what a formula may use.

A pipe or a file gets the draws. A terminal gets one screen: the first draws,
a summary, the cost and histograms. --show picks one table instead.`,
		Example: `  slicer sample 'exp(-x^2/2)'
  slicer sample 'exp(-x^2/2)' -n 1e5 > draws.csv
  slicer sample 'p^7 * (1-p)^3' --param '0<p<1' --show summary
  slicer sample --logpdf '2*log(x) - x' --param 'x>0' --method step --show cost
  slicer sample 'y ~ normal(a + b*x, s); s ~ exponential(1)' --data d.csv
  slicer sample --model m.slicer --data d.csv --chains 4 --ess 1000 -o o.csv
  slicer sample --exec 'python3 simulator.py' --param 'rate>0' --param shift`,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := s.prepare(cmd, args); err != nil {
				return err
			}
			return s.sample(cmd.Context())
		},
	}
	cmd.Flags().SortFlags = false
	s.targetFlags.register(cmd)
	cmd.Flags().BoolVar(&s.targetFlags.spec.Prior, "prior", false, "leave out the observed statements, to draw from the prior")
	s.addFlags(cmd)
	return cmd
}

// sampling is one run of `slicer sample`.
type sampling struct {
	*app
	sampleFlags
	targetFlags targetFlags

	target *target.Target
	view   columns.View
	keep   run.Keep
	out    *output
	screen *output // nil unless the one-screen report is due
	figure *output // nil without --plot
}

// prepare checks all input and opens the outputs, without changing any file.
func (s *sampling) prepare(cmd *cobra.Command, args []string) error {
	if err := s.resolve(cmd.Flags(), s.seed); err != nil {
		return badUsage(err)
	}
	var err error
	if s.target, err = s.buildTarget(&s.targetFlags, args); err != nil {
		return err
	}
	if s.view, err = s.columns.Apply(s.target.Columns(), s.target.Shapes()); err != nil {
		return badUsage(err)
	}
	if cause := s.options.Chain.Obstacle(s.target); cause != nil {
		return badUsage(report.NoGradient(s.options.Chain.Method, cause))
	}
	inputs := s.targetFlags.inputs()
	if s.out, err = s.openOutput(inputs...); err != nil {
		return err
	}
	if s.plotPath != "" {
		if s.figure, err = s.openFile("--plot", s.plotPath, inputs...); err != nil {
			return err
		}
	}
	s.chooseShow()
	return badUsage(s.chooseKeep())
}

// chooseShow settles what is shown where when --show is not given.
func (s *sampling) chooseShow() {
	switch {
	case s.show != "":
	case s.out.isTerminal() && s.out.format() == report.TableFormat:
		s.screen = s.out
	default:
		s.show = report.ShowDraws
		if !s.out.isTerminal() && !s.quiet && terminalStyle(s.stdout).Width > 0 {
			s.screen = s.openStdout()
		}
	}
}

// chooseKeep decides which draws stay in memory: none if nobody will see what they would tell.
func (s *sampling) chooseKeep() error {
	chains, params := s.options.Chains, s.target.ParameterColumns()
	if s.show == report.ShowTuning && chains*params > maxTuningTables {
		return fmt.Errorf("--show tuning takes at most %d chains × parameters, and this run has %d × %d; use fewer --chains",
			maxTuningTables, chains, params)
	}
	draws, shown := s.options.Chain.Draws, s.view.Indices
	switch ess := s.options.ESS; {
	case ess > run.MaxGoal(params, chains):
		return fmt.Errorf("--ess %d is past the limit of %d for %d parameters in %d chains, whose draws it holds in memory; lower it or --chains, or fix the length with -n alone",
			ess, run.MaxGoal(params, chains), params, chains)
	case ess > 0:
		s.keep = run.Goal{ESS: ess, Params: params}.Keep(chains, draws, len(s.view.All), shown)
	case s.show == report.ShowSummary:
		s.keep = run.ForSummary.Fit(chains, draws, params, shown)
	case s.screen != nil || s.figure != nil:
		s.keep = run.ForDisplay.Fit(chains, draws, params, shown)
	case s.wantsWarnings():
		s.keep = run.ForWarnings.Fit(chains, draws, params, shown)
	}
	if s.show == report.ShowSummary && !s.keep.Covers(chains) {
		return fmt.Errorf("--show summary would have to hold %d chains × %d draws × %d variables, and its limit is %d draws of one variable and %d in all.\n"+
			"Use fewer --chains, leave out derived values with --vars, or write the draws to a file with -o",
			chains, s.keep.Draws, s.keep.Wanted, run.MaxKeptPerColumn, run.MaxKeptValues)
	}
	return nil
}

func (s *sampling) wantsWarnings() bool { return s.strict || !s.quiet }

func (s *sampling) sample(ctx context.Context) error {
	if s.options.Stats && s.show != report.ShowDraws {
		s.note("--stats adds columns to the draws, which are not shown; add --show draws or -o FILE")
	}
	if s.hasWidth && !s.options.Chain.UsesWidth(s.target) {
		s.note("--width is ignored: this run takes its widths from the shape that it learns in warm-up; to set one, use --method lazy --direction gibbs")
	}
	s.holdsDraws.Store(true)
	result, err := s.runChains(ctx)
	s.holdsDraws.Store(result.Interrupted)
	if err != nil && (!result.Interrupted || result.Draws() == 0) {
		if result.Draws() > 0 && s.show == report.ShowDraws && !errors.Is(err, errClosedPipe) && s.out.failed == nil {
			s.note("%s", result.Kept())
		}
		return err
	}
	defer s.progress("summarising", 0).finish()
	if err := s.present(result); err != nil {
		return err
	}
	if result.Interrupted {
		return errInterrupted
	}
	if s.figure != nil {
		draws := figure.Draws{Variables: result.Variables(), FirstChain: s.options.First, Stride: result.Sample.Stride}
		if s.view.Indices[0] == 0 {
			draws.LogDensity = s.target.Curve()
		}
		if err := draws.Write(s.figure, s.plotPath); err != nil {
			return err
		}
	}
	return s.checkStrict(s.strict)
}

func (s *sampling) runChains(ctx context.Context) (report.Run, error) {
	options := s.options
	bar := s.progress("sampling", int64(options.Chains)*int64(options.Chain.Draws))
	defer bar.finish()
	if bar != nil {
		options.Chain.Progress = bar.leadWith("checking and warming up")
	}
	result := report.Run{Target: s.target, Options: options, Keep: s.keep, View: s.view, Summarised: s.show == report.ShowSummary || s.screen != nil}
	plan := options.Plan(s.target)
	plan.Keep, plan.Tuning, plan.Progress = s.keep, s.show == report.ShowTuning, bar.add
	if plan.Goal != nil && bar != nil {
		plan.Goal.Progress = func(ess float64, draws int64) { bar.revise(report.GoalLabel(ess, options.ESS), draws) }
	}
	if s.show == report.ShowDraws {
		plan.Rows = report.NewDraws(s.out, plan.Columns(s.view.Names), s.out.format(), s.out.style)
		result.Output = s.out.name
	}
	if s.columns.Vars != nil {
		plan.Shown = s.view.Indices
	}
	if s.screen != nil {
		plan.Preview = report.PreviewRows
	}
	defer restSpareCores(min(plan.Jobs, plan.Chains))()
	var err error
	result.Result, err = run.Run(ctx, plan)
	result.Interrupted = errors.Is(err, errInterrupted)
	return result, err
}

// present writes all that could not be streamed while the chains ran.
func (s *sampling) present(result report.Run) (err error) {
	var messages report.Messages
	if s.wantsWarnings() {
		messages = result.Messages()
	}
	if s.screen != nil {
		screen := result.Screen()
		screen.Messages, screen.Above = messages, s.rowsPrinted()
		err = screen.Write(s.screen, s.screen.style)
	} else if s.show != report.ShowDraws {
		err = result.Write(s.out, s.show, s.out.format(), s.out.style)
	}
	if err != nil {
		return err
	}
	// The result is complete, so a reader that leaves now ends nothing.
	if err := s.out.Close(); err != nil {
		return err
	}
	s.say(messages...)
	return nil
}
