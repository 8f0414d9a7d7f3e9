package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"slicer/internal/loo"
	"slicer/internal/prose"
	"slicer/internal/report"
)

func newCompareCommand(a *app) *cobra.Command {
	var strict bool
	cmd := &cobra.Command{
		Use:   "compare FILE...",
		Short: "Rank models by how well they predict a row left out",
		Long: `compare ranks models of the same rows by leave-one-out cross-validation, best
first. Give it a file from predict --log-lik for each model. An elpd_diff within
about twice its se_diff does not tell two models apart.`,
		Example: `  slicer predict a.csv --model a.slicer --data d.csv --log-lik -o a-lik.csv
  slicer predict b.csv --model b.slicer --data d.csv --log-lik -o b-lik.csv
  slicer compare a-lik.csv b-lik.csv`,
		RunE: func(cmd *cobra.Command, paths []string) error {
			if len(paths) == 0 {
				return badUsage(errors.New("compare needs a file for each model, written by slicer predict --log-lik, or - for stdin"))
			}
			out, err := a.openOutput(paths...)
			if err != nil {
				return err
			}
			models := make([]loo.Model, len(paths))
			for i, path := range paths {
				if models[i], err = a.crossValidate(cmd, path); err != nil {
					return err
				}
				if rows, first := len(models[i].Pointwise), len(models[0].Pointwise); rows != first {
					return badUsage(fmt.Errorf("%s has the log likelihood of %s, and %s of %s; models compare only on the same rows, so check what --drop-missing or a slice left out",
						paths[0], prose.Plural(first, "row"), path, prose.Count(rows)))
				}
			}
			table, said := report.ComparisonTable(loo.Rank(models))
			if err := a.writeTable(out, table); err != nil {
				return err
			}
			a.say(said...)
			return a.checkStrict(strict)
		},
	}
	cmd.Flags().BoolVar(&strict, "strict", false, "exit with 3 if any warning was raised")
	return cmd
}

// crossValidate reads one model's log likelihoods. Only its estimates stay in memory.
func (a *app) crossValidate(cmd *cobra.Command, path string) (loo.Model, error) {
	model := loo.Model{Name: path}
	draws, err := loadDraws(a, []string{path})
	if err != nil {
		return model, badUsage(err)
	}
	bar := a.progress("leaving out each row", int64(len(draws.Variables)))
	defer bar.finish()
	for _, v := range draws.Variables {
		if cmd.Context().Err() != nil {
			return model, context.Cause(cmd.Context())
		}
		if bar.add(1); !strings.HasPrefix(v.Name, "log_lik[") && !strings.HasPrefix(v.Name, "log_lik.") {
			continue
		}
		values := slices.Concat(v.Chains...)
		switch {
		case len(values) < loo.MinDraws:
			return model, badUsage(fmt.Errorf("%s has %s, and compare needs at least %d; sample more", path, prose.Plural(len(values), "draw"), loo.MinDraws))
		case slices.ContainsFunc(values, func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }):
			return model, badUsage(fmt.Errorf("%s: %s is missing or infinite at some draws; give predict the model and the data that were fitted", path, prose.Printable(v.Name)))
		}
		model.Add(values)
	}
	switch len(model.Pointwise) {
	case 0:
		return model, badUsage(fmt.Errorf("%s has no columns log_lik[0], log_lik[1], ...; make them from the draws with slicer predict --log-lik", path))
	case 1:
		return model, badUsage(fmt.Errorf("%s has the log likelihood of only one observation, so leaving it out leaves no data; a whole column under multi_normal counts as one", path))
	}
	return model, nil
}
