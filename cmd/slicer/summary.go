package main

import (
	"errors"
	"os"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"slicer/internal/columns"
	"slicer/internal/dataset"
	"slicer/internal/drawfile"
	"slicer/internal/report"
	"slicer/internal/report/figure"
)

type summaryFlags struct {
	plot    string
	strict  bool
	columns columns.Options
}

func newSummaryCommand(a *app) *cobra.Command {
	var f summaryFlags
	cmd := &cobra.Command{
		Use:   "summary [FILE...]",
		Short: "Summarise draws and check that the chains have mixed",
		Long: `summary prints the mean, sd, quantiles, MCSE, ESS and R-hat of each variable, and
warns if the draws should not be trusted. It reads what sample wrote, or any CSV
with one column a variable, from the files or from stdin. Chains come from the
column .chain or chain, or else each file is one chain.`,
		Example: `  slicer summary draws.csv
  slicer summary chain-*.csv --strict --plot chains.svg
  slicer summary draws.csv --vars a,sigma
  slicer sample 'exp(-x^2/2)' --chains 4 | slicer summary`,
		RunE: func(_ *cobra.Command, paths []string) error { return f.run(a, paths) },
	}
	addColumnFlags(cmd, &f.columns)
	addPlotFlag(cmd, &f.plot)
	cmd.Flags().BoolVar(&f.strict, "strict", false, "exit 3 if any warning was raised")
	return cmd
}

func (f summaryFlags) run(a *app, paths []string) error {
	if len(paths) == 0 {
		if file, ok := a.stdin.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
			return badUsage(errors.New("summary needs draws: name a file (slicer summary draws.csv), or pipe them in"))
		}
		paths = []string{"-"}
	}
	out, err := a.openOutput(paths...)
	if err != nil {
		return err
	}
	var plot *output
	if f.plot != "" {
		if err := figure.CheckPath(f.plot); err != nil {
			return badUsage(err)
		}
		if plot, err = a.openFile("--plot", f.plot, paths...); err != nil {
			return err
		}
	}
	draws, err := loadDraws(a, paths)
	if err != nil {
		return badUsage(err)
	}
	defer a.progress("summarising", 0).finish()
	shown, err := draws.Choose(f.columns)
	if err != nil {
		return badUsage(err)
	}
	if err := a.writeSummary(out, shown); err != nil {
		return err
	}
	a.say(report.FileMessages(draws)...)
	if plot != nil {
		if err := (figure.Draws{Variables: shown, ChainNames: draws.ChainNames}).Write(plot, f.plot); err != nil {
			return err
		}
	}
	return a.checkStrict(f.strict)
}

func loadDraws(a *app, paths []string) (*drawfile.Draws, error) {
	defer a.progressOfInput("reading the draws", paths).finish()
	tables := make([]*dataset.Table, len(paths))
	for i, path := range paths {
		var err error
		if tables[i], err = a.reading.Load(path, a.stdin); err != nil {
			return nil, err
		}
	}
	return drawfile.Merge(tables)
}
