package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"slicer/internal/bench"
	"slicer/internal/cost"
	"slicer/internal/report/paper"
)

// optimising is one run of `slicer optimum`.
type optimising struct {
	*app
	methodList            choiceList
	lambda                scaleValue
	lambdasPath, plotPath string
}

func newOptimumCommand(a *app) *cobra.Command {
	o := &optimising{app: a}
	cmd := &cobra.Command{
		Use:   "optimum",
		Short: "Find the width that makes an update cheapest",
		Long: `Find the ratio w/λ, the first window's width over the slice's, at which one
update takes the fewest evaluations of the density.

With --lambdas, take a sample of slice widths and compare the widths that the
one-shot and gradient tuners would choose with the best one.`,
		Example: `  slicer optimum
  slicer optimum --lambda 0.25
  slicer optimum --lambdas widths.csv --plot widths.svg`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) > 0 {
				return fmt.Errorf("unexpected argument %s; give one slice width with --lambda, or a file of them with --lambdas", shellQuote(args[0]))
			}
			return nil
		},
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if cmd.Flags().Changed("lambdas") {
				return o.forSample(cmd)
			}
			return o.forOneSlice(cmd)
		},
	}
	cmd.Flags().SortFlags = false
	o.methodList.register(cmd, "step", "cache", "lazy")
	cmd.Flags().Var(&o.lambda, "lambda", "add the best width for a slice this wide")
	cmd.Flags().StringVar(&o.lambdasPath, "lambdas", "", "`FILE` with one column of slice widths, or - for stdin")
	addPlotFlag(cmd, &o.plotPath)
	return cmd
}

func (o *optimising) schemes() []cost.Scheme {
	var schemes []cost.Scheme
	for _, name := range o.methodList.methods() {
		scheme, _ := cost.ParseScheme(name) // the flag takes no other names
		schemes = append(schemes, scheme)
	}
	return schemes
}

func (o *optimising) forOneSlice(cmd *cobra.Command) error {
	out, plot, err := o.openResults(cmd, o.plotPath)
	if err != nil {
		return err
	}
	if err := o.writeTable(out, paper.OptimumTable(o.schemes(), float64(o.lambda))); err != nil || plot == nil {
		return err
	}
	return paper.OptimumFigure(o.schemes(), float64(o.lambda)).Write(plot, o.plotPath)
}

func (o *optimising) forSample(cmd *cobra.Command) error {
	if err := refuseFlags(cmd, "is one slice width and --lambdas a file of them; give one or the other", "lambda"); err != nil {
		return err
	}
	sliceWidths, err := o.readSliceWidths()
	if err != nil {
		return badUsage(err)
	}
	out, plot, err := o.openResults(cmd, o.plotPath, o.lambdasPath)
	if err != nil {
		return err
	}
	var choices [][]cost.Choice
	for _, scheme := range o.schemes() {
		if err := cmd.Context().Err(); err != nil {
			return err
		}
		choices = append(choices, cost.Choices(scheme, sliceWidths))
	}
	if err := o.writeTable(out, paper.ChoiceTable(choices)); err != nil || plot == nil {
		return err
	}
	return paper.ChoiceFigure(choices, sliceWidths).Write(plot, o.plotPath)
}

func (o *optimising) readSliceWidths() ([]float64, error) {
	table, err := o.loadTable("--lambdas", o.lambdasPath)
	if err != nil {
		return nil, err
	}
	if len(table.Columns) != 1 {
		return nil, fmt.Errorf("--lambdas: %s has %d columns; it must have one, of slice widths", table.Name, len(table.Columns))
	}
	sliceWidths, err := bench.PositiveNumbers(table, table.Columns[0])
	if err != nil {
		return nil, fmt.Errorf("--lambdas: %w", err)
	}
	if len(sliceWidths) == 0 {
		return nil, fmt.Errorf("--lambdas: %s has no slice widths; put one positive number on each line", table.Name)
	}
	return sliceWidths, nil
}
