package main

import (
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"slicer/internal/dataset"
	"slicer/internal/report"
	"slicer/internal/vec"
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
		Version:           version(),
		Args:              unknownCommand,
		RunE:              func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
		PersistentPreRunE: a.checkCommon,
		SilenceErrors:     true,
		SilenceUsage:      true,
	}
	root.SetHelpFunc(writeHelp)
	root.SetHelpCommand(newHelpCommand())
	root.SetFlagErrorFunc(a.explainFlagError)
	root.Flags().SortFlags = false

	flags := root.PersistentFlags()
	formats := report.Formats()
	flags.Var(newChoice(&a.format, formats), "format", "table, csv or json (default: table on a terminal, else csv)")
	completeWith(root, "format", formats...)
	flags.StringVarP(&a.outputPath, "output", "o", "", "write the result to `FILE`")
	flags.BoolVarP(&a.quiet, "quiet", "q", false, "print nothing on stderr but errors")
	flags.Var((*seedValue)(&a.seed), "seed", "fix the output byte for byte (default: random)")
	marks := []string{string(dataset.DecimalPoint), string(dataset.DecimalComma)}
	flags.Var(newChoice((*string)(&a.reading.Decimal), marks), "decimal", "point or comma: the decimal mark where a file's 1.234 is in doubt")
	completeWith(root, "decimal", marks...)

	// Sampling.
	root.AddCommand(newSampleCommand(a), newFunctionsTopic())

	// Draws that are already made.
	root.AddCommand(newSummaryCommand(a), newPredictCommand(a), newCompareCommand(a))

	// The paper's results.
	root.AddCommand(newCostCommand(a), newOptimumCommand(a), newBenchCommand(a))

	root.AddCommand(newVersionCommand(), newManPagesCommand())

	addCompletionCommand(root)
	markArgumentErrors(root)
	return root
}

// checkCommon runs before every command.
func (a *app) checkCommon(cmd *cobra.Command, _ []string) error {
	if cmd.Flags().Changed("output") {
		if a.outputPath == "" {
			return badUsage(errors.New("-o has an empty file name; is a shell variable unset?"))
		}
		// '-omega^2/2' parses as -o with the file name mega^2/2.
		if hint := a.formulaTakenForFlag(cmd, "-o"+a.outputPath); hint != nil && strings.ContainsAny(a.outputPath, "^*(") {
			return hint
		}
	}
	return badUsage(vec.CheckEnvironment())
}

// addCompletionCommand adds cobra's, but makes an unknown shell an error.
func addCompletionCommand(root *cobra.Command) {
	root.InitDefaultCompletionCmd()
	completion, _, _ := root.Find([]string{"completion"})
	completion.Short = "Write the tab completion script for a shell"
	completion.Long = completion.Short + ". The help of each shell says where to put it."
	completion.Example = "  source <(slicer completion bash)\n  slicer completion fish > ~/.config/fish/completions/slicer.fish"
	completion.Args = nil
	completion.RunE = func(*cobra.Command, []string) error {
		return badUsage(errors.New("name a shell: bash, zsh, fish or powershell"))
	}
}
