package main

import (
	"github.com/spf13/cobra"

	"slicer/internal/report"
)

func newRootCommand(a *app) *cobra.Command {
	root := &cobra.Command{
		Use:   "slicer",
		Short: "Draw samples from a density typed as a formula",
		Long: `slicer draws samples from a density typed as a formula, by slice sampling that
tunes itself. The result goes to stdout; progress, notes and warnings to stderr.`,
		Example: `  slicer sample 'exp(-x^2/2)'
  slicer sample --logpdf '2*log(x) - x' --param 'x>0' -n 1e5 > draws.csv
  slicer summary draws.csv
  slicer help functions`,
		Version:       version(),
		Args:          unknownCommand,
		RunE:          func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetHelpTemplate(helpTemplate)
	root.SetFlagErrorFunc(a.explainFlagError)
	root.Flags().SortFlags = false

	flags := root.PersistentFlags()
	formats := report.Formats()
	flags.Var(choiceValue{&a.format, formats}, "format", "table, csv or json (default: table on a terminal, else csv)")
	completeWith(root, "format", formats...)
	flags.StringVarP(&a.outputPath, "output", "o", "", "write the result to `FILE`")
	flags.BoolVarP(&a.quiet, "quiet", "q", false, "print nothing on stderr but errors")
	flags.Var((*seedValue)(&a.seed), "seed", "fix the output byte for byte (default: random)")

	// Sampling.

	// Draws that are already made.
	root.AddCommand(newSummaryCommand(a))

	// The paper's results.

	root.AddCommand(newManPagesCommand())

	markArgumentErrors(root)
	return root
}
