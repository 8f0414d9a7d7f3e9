package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"slicer/internal/bench"
	"slicer/internal/report"
	"slicer/internal/report/figure"
)

const (
	minRaceDraws  = 20
	maxRaceValues = 2e7 // chains × draws × parameters, which a race holds in memory
	// Past this R-hat the chains have plainly not mixed, and an ESS means little.
	unmixedRHat = 1.05
)

func (b *benching) prepareRace(cmd *cobra.Command, args []string) (race bench.Race, err error) {
	if len(args) > 0 {
		return race, badUsage(fmt.Errorf("unexpected argument %s; bench runs suites or races on a target, not both, "+
			"and takes a density as --pdf FORMULA", shellQuote(args[0])))
	}
	if err := refuseFlags(cmd, "is for the paper's suites; leave out the target to run them", "check", "baseline", "tolerance"); err != nil {
		return race, err
	}
	race = bench.Race{Chains: b.chains, Draws: b.draws}
	switch {
	case b.draws > 0:
	case b.quick:
		race.Draws = 500
	default:
		race.Draws = 2000
	}
	if race.Target, err = b.buildTarget(&b.targetFlags, nil); err != nil {
		return race, err
	}
	if params := len(race.Target.Coordinates()); float64(race.Chains)*float64(race.Draws)*float64(params) > maxRaceValues {
		return race, badUsage(fmt.Errorf("%d chains × %d draws × %d parameters is past the limit of %g values for a race; lower -n or --chains",
			race.Chains, race.Draws, params, maxRaceValues))
	}
	return race, nil
}

// race is `slicer bench` with a target.
func (b *benching) race(cmd *cobra.Command, args []string) error {
	race, err := b.prepareRace(cmd, args)
	if err != nil {
		return err
	}
	const figureName = "race"
	out, plots, err := b.openBenchResults(cmd, []string{figureName}, b.targetFlags.inputs()...)
	if err != nil {
		return err
	}
	runner, bar := b.newRunner("racing", b.jobs, int64(len(race.Entrants())))
	finishes, err := runner.Race(cmd.Context(), race)
	bar.finish()
	if err != nil {
		return err
	}
	if err := b.writeTable(out, raceTable(finishes)); err != nil {
		return err
	}
	b.remarkOnRace(finishes)
	b.noteSeed(cmd, out)
	if len(plots) == 0 {
		return nil
	}
	return figure.Race(finishes).Write(plots[0], b.plotPath(figureName))
}

func raceTable(finishes []bench.Finish) report.Table {
	table := report.Table{Columns: []string{
		"method", "tune", "direction", "evals", "ess_bulk", "ess_tail", "evals_per_ess", "seconds", "ess_per_second",
	}}
	for _, f := range finishes {
		row := make([]report.Cell, len(table.Columns))
		copy(row, []report.Cell{report.Text(f.Method.String()), report.Text(f.Tune.String()), report.Text(f.Direction.String())})
		if f.Err == nil {
			copy(row[3:], []report.Cell{
				report.Int(f.Evals), report.Rounded(f.ESSBulk, 0), report.Rounded(f.ESSTail, 0), report.Rounded(f.EvalsPerESS(), 1),
				report.Rounded(f.Seconds, 3), report.Rounded(f.ESSPerSecond(), 0),
			})
		}
		table.Rows = append(table.Rows, row)
	}
	return table
}

func (b *benching) remarkOnRace(finishes []bench.Finish) {
	var remarks rowRemarks
	var unmixed []string
	for _, f := range finishes {
		remarks.add(f.String(), f.Remarks)
		if f.Err != nil {
			b.warn("%s did not finish: %s", f.String(), report.Error(f.Err))
		} else if !(f.RHat <= unmixedRHat) {
			unmixed = append(unmixed, f.String())
		}
	}
	// Every entrant is named: one that misses a mode has a fine ESS, and may seem to win.
	b.printRemarks(remarks, strings.Join)
	if len(unmixed) > 0 {
		b.warn("these did not mix (R-hat above %g), so their ESS is only a rough guide: %s; a larger -n would settle it",
			unmixedRHat, strings.Join(unmixed, ", "))
	}
}
