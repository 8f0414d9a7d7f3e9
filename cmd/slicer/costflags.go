package main

import (
	"fmt"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"slicer/internal/bench"
	"slicer/internal/report/figure"
	"slicer/internal/target"
)

// This file holds what cost, optimum and bench share.

// A ratio or a width stays where a window, and a few doublings of it, are ordinary floats.
const smallestScale, largestScale = 1e-300, 1e300

// scaleValue is a ratio or a width. Zero stands for "not given".
type scaleValue float64

func (s *scaleValue) Type() string   { return "X" }
func (s *scaleValue) String() string { return strconv.FormatFloat(float64(*s), 'g', -1, 64) }

func (s *scaleValue) Set(text string) error {
	var number positiveValue
	if err := number.Set(text); err != nil {
		return err
	}
	if number < smallestScale || number > largestScale {
		return fmt.Errorf("it must be from %g to %g", smallestScale, largestScale)
	}
	*s = scaleValue(number)
	return nil
}

// scaleList is ratios or widths with commas between them. The flag may be repeated.
type scaleList []float64

func (l *scaleList) Type() string   { return "LIST" }
func (l *scaleList) String() string { return "" }

func (l *scaleList) Set(text string) error {
	for item := range strings.SplitSeq(text, ",") {
		var number scaleValue
		if err := number.Set(item); err != nil {
			return nameItem(text, item, err)
		}
		*l = append(*l, float64(number))
	}
	return nil
}

func nameItem(list, item string, err error) error {
	if item == list {
		return err
	}
	return fmt.Errorf("at %q: %w", item, err)
}

// choiceList is words from a list, with commas between them. The flag may be repeated.
type choiceList struct{ words, choices []string }

func (l *choiceList) Type() string   { return "LIST" }
func (l *choiceList) String() string { return "" }

func (l *choiceList) Set(text string) error {
	for item := range strings.SplitSeq(text, ",") {
		var word string
		if err := (newChoice(&word, l.choices)).Set(strings.TrimSpace(item)); err != nil {
			return nameItem(text, item, err)
		}
		if !slices.Contains(l.words, word) {
			l.words = append(l.words, word)
		}
	}
	return nil
}

// register adds --method, which defaults to the schemes that have a formula.
func (l *choiceList) register(cmd *cobra.Command, choices ...string) {
	l.choices = choices
	cmd.Flags().Var(l, "method", "any of "+strings.Join(choices, ", ")+" (default step,cache,lazy)")
	completeWith(cmd, "method", choices...)
}

func (l *choiceList) methods() []string {
	if len(l.words) == 0 {
		return []string{"step", "cache", "lazy"}
	}
	return l.words
}

// refuseFlags rejects the first of the named flags that was given.
func refuseFlags(cmd *cobra.Command, reason string, names ...string) error {
	for _, name := range names {
		if cmd.Flags().Changed(name) {
			return badUsage(fmt.Errorf("--%s %s", name, reason))
		}
	}
	return nil
}

// buildTarget compiles the target and prints its notes.
func (a *app) buildTarget(flags *targetFlags, args []string) (*target.Target, error) {
	built, err := flags.build(a, args)
	if err != nil {
		return nil, err
	}
	for _, note := range built.Notes() {
		a.note("%s", note)
	}
	return built, nil
}

func addJobsFlag(cmd *cobra.Command, jobs *int) {
	cmd.Flags().Var(newCount(jobs, 1, maxJobs), "jobs", "chains run at once (default: all cores)")
}

// newRunner starts a progress bar, which the caller finishes.
func (a *app) newRunner(label string, jobs int, work int64) (bench.Runner, *progress) {
	if jobs == 0 {
		jobs = runtime.GOMAXPROCS(0)
	}
	bar := a.progress(label, work)
	return bench.Runner{Seed: a.seed, Jobs: jobs, Progress: bar.add}, bar
}

// noteSeed tells someone at a terminal how to repeat a random result.
func (a *app) noteSeed(cmd *cobra.Command, out *output) {
	if out.isTerminal() && !cmd.Flags().Changed("seed") {
		a.note("--seed %d repeats this run", a.seed)
	}
}

func addPlotFlag(cmd *cobra.Command, path *string) {
	cmd.Flags().StringVar(path, "plot", "", "draw the result in `FILE` (.svg, .png or .pdf)")
	_ = cmd.MarkFlagFilename("plot", "svg", "png", "pdf") // fails only for a flag that does not exist
}

// openResults opens the destination of the table, and of the figure if --plot was given.
func (a *app) openResults(cmd *cobra.Command, plotPath string, inputs ...string) (table, plot *output, err error) {
	wantsPlot := cmd.Flags().Changed("plot")
	if wantsPlot {
		if err := figure.CheckPath(plotPath); err != nil {
			return nil, nil, badUsage(err)
		}
	}
	if table, err = a.openOutput(inputs...); err != nil || !wantsPlot {
		return table, nil, err
	}
	plot, err = a.openFile("--plot", plotPath, inputs...)
	return table, plot, err
}
