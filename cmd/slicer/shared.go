package main

import (
	"cmp"
	"fmt"
	"runtime"

	"github.com/spf13/cobra"

	"slicer/internal/bench"
	"slicer/internal/columns"
	"slicer/internal/dataset"
	"slicer/internal/report/figure"
	"slicer/internal/target"
)

// This file holds the steps that several commands share.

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
	defer a.progressOfInput("reading the model", flags.inputs()).finish()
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
	bar := a.progress(label, work)
	return bench.Runner{Seed: a.seed, Jobs: cmp.Or(jobs, runtime.GOMAXPROCS(0)), Progress: bar.add}, bar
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

// loadTable reads the file that a flag names.
func (a *app) loadTable(flag, path string) (*dataset.Table, error) {
	if path == "" {
		return nil, fmt.Errorf("%s needs a file name, or - for stdin", flag)
	}
	table, err := a.reading.Load(path, a.stdin)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", flag, err)
	}
	for _, note := range table.Notes {
		a.note("%s", note)
	}
	return table, nil
}

// addColumnFlags adds --vars and --names.
func addColumnFlags(cmd *cobra.Command, options *columns.Options) {
	options.Names = columns.AsWritten
	// An array, not a slice: a comma may belong to a label.
	cmd.Flags().StringArrayVar(&options.Vars, "vars", nil, "write only the variables in this `LIST`, such as a,sigma")
	completeWith(cmd, "vars")
	addChoiceFlag(cmd, &options.Names, "names", "how elements are named, as M[0][1] or M[1,2]", columns.Spellings()...)
}
