package main

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"slicer/internal/chain"
	"slicer/internal/report"
	"slicer/internal/run"
	"slicer/internal/target"
)

func newSampleCommand(a *app) *cobra.Command {
	s := &sampling{app: a}
	cmd := &cobra.Command{
		Use:   "sample [DENSITY]",
		Short: "Draw samples from a density",
		Long: `Draw samples from a density, which need not be normalised. Give it as the
argument, or with one of --logpdf, --model and --exec. "slicer help functions"
lists what a formula may use.

A pipe or a file gets the draws. A terminal gets one screen: the first draws,
a summary, the cost and histograms. --show picks one table instead.`,
		Example: `  slicer sample 'exp(-x^2/2)'
  slicer sample 'exp(-x^2/2)' -n 1e5 > draws.csv
  slicer sample 'p^7 * (1-p)^3' --param '0<p<1' --show summary
  slicer sample --logpdf '2*log(x) - x' --param 'x>0' --method step --show cost
  slicer sample --model m.slicer --data d.csv --chains 4 -o o.csv --plot f.svg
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
	s.addFlags(cmd)
	return cmd
}

// sampling is one run of `slicer sample`.
type sampling struct {
	*app
	sampleFlags
	targetFlags targetFlags

	target *target.Target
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
	if s.target, err = s.targetFlags.build(s.app, args); err != nil {
		return err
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
	s.chooseView()
	return badUsage(s.chooseKeep())
}

// chooseView settles what is shown where when --show is not given.
func (s *sampling) chooseView() {
	switch {
	case s.show != "":
	case s.out.isTerminal() && s.out.format() == report.TableFormat:
		s.screen = s.out
	default:
		s.show = showDraws
		if s.out.isTerminal() || s.quiet || terminalStyle(s.stdout).Width == 0 {
			return
		}
		s.screen = s.openStdout()
	}
}

func (s *sampling) sample(ctx context.Context) error {
	for _, note := range s.target.Notes() {
		s.note("%s", note)
	}
	if s.stats && s.show != showDraws {
		s.note("--stats adds columns to the draws, which are not shown; add --show draws or -o FILE")
	}
	if s.hasWidth && !s.settings.UsesWidth(s.target) {
		s.note("--width is ignored: this run takes its widths from the shape that it learns in warm-up; to set one, use --method lazy --direction gibbs")
	}
	s.holdsDraws.Store(true)
	result, err := s.runChains(ctx)
	interrupted := errors.Is(err, errInterrupted)
	s.holdsDraws.Store(interrupted)
	if err != nil && (!interrupted || result.Draws() == 0) {
		if result.Draws() > 0 && s.show == showDraws && !errors.Is(err, errClosedPipe) && s.out.failed == nil {
			s.note("%s", s.keptDraws(result))
		}
		return err
	}

	variables := s.variables(result.Sample)
	messages := s.judge(result, variables, interrupted)
	if err := s.present(result, variables, messages); err != nil {
		return err
	}
	// The result is complete, so a reader that leaves now ends nothing.
	if err := s.out.Close(); err != nil {
		return err
	}
	for _, message := range messages {
		if message.Warning {
			s.warn("%s", message.Text)
		} else {
			s.note("%s", message.Text)
		}
	}
	if interrupted {
		return errInterrupted
	}
	if s.figure != nil {
		if err := s.plot(ctx, result.Sample, variables); err != nil {
			return err
		}
	}
	if s.strict {
		return s.checkStrict()
	}
	return nil
}

func (s *sampling) runChains(ctx context.Context) (run.Result, error) {
	var warmupProgress func(done, total int)
	plan := run.Plan{
		Start: func(ctx context.Context, number int) (run.Chain, error) {
			settings := s.settings
			if number == s.firstChain {
				settings.Progress = warmupProgress
			}
			return chain.New(ctx, s.target, settings, number)
		},
		First: s.firstChain, Chains: s.chains, Jobs: s.jobs,
		Draws: s.settings.Draws, Width: len(s.target.Columns()),
		Stats: s.stats, Eager: s.target.External(),
		Keep: s.keep, Tuning: s.show == showTuning,
	}
	if s.show == showDraws {
		plan.Rows = report.NewDraws(s.out, run.Columns(s.target.Columns(), s.stats), s.out.format(), s.out.style)
	}
	if s.screen != nil {
		plan.Preview = previewRows
	}
	if bar := s.progress("sampling", int64(s.chains)*int64(s.settings.Draws)); bar != nil {
		defer bar.finish()
		warmupProgress, plan.Progress = bar.leadWith("warming up"), bar.add
	}
	defer restSpareCores(min(s.jobs, s.chains))()
	return run.Run(ctx, plan)
}
