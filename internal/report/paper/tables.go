// Package paper makes the tables, figures and messages of cost, optimum and
// bench, the commands that reproduce the paper.
package paper

import (
	"math"
	"slices"

	"slicer/internal/bench"
	"slicer/internal/cost"
	"slicer/internal/report"
)

// SuiteTable is the result of `slicer bench`, which bench.ReadBaseline reads back.
func SuiteTable(rows []bench.Row) report.Table {
	table := report.Table{Columns: bench.Columns()}
	for _, r := range rows {
		table.Rows = append(table.Rows, []report.Cell{
			report.Text(string(r.Suite)), report.Text(r.Target), report.Text(r.Method.String()), report.Text(r.Tune.String()),
			report.Float(r.Width), report.Int(r.Iteration),
			report.Rounded(r.Find, 2), report.Rounded(r.Shrink, 2), report.Rounded(r.Accept, 2), report.Rounded(r.Total(), 2),
			report.Rounded(r.Oracle(), 2),
		})
	}
	return table
}

// RaceTable is the result of `slicer bench` on a target.
func RaceTable(finishes []bench.Finish) report.Table {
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

// CostTable is the result of `slicer cost` without a target. Simulations may be nil.
func CostTable(trials []bench.Trial, simulations []bench.Simulation, surrogates bool) report.Table {
	table := report.Table{Columns: []string{"method", "ratio", "find", "shrink", "accept", "total", "vs_step"}}
	if simulations != nil {
		table.Columns = append(table.Columns, "sim_find", "sim_shrink", "sim_accept", "sim_total", "sim_se")
	}
	if surrogates {
		table.Columns = append(table.Columns, "oneshot", "gradient", "oneshot_error", "gradient_error")
	}
	for i, trial := range trials {
		exact := cost.Phases{Find: math.NaN(), Shrink: math.NaN(), Accept: math.NaN()}
		scheme, hasFormula := cost.ParseScheme(trial.Method.String())
		if hasFormula {
			exact = cost.Expected(scheme, trial.Ratio)
		}
		row := append([]report.Cell{report.Text(trial.Method.String()), report.Float(trial.Ratio)}, phaseCells(exact)...)
		row = append(row, evalsCell(exact.Total()/cost.Expected(cost.Step, trial.Ratio).Total()))
		if simulations != nil {
			row = append(append(row, phaseCells(simulations[i].Phases)...), evalsCell(simulations[i].StandardError))
		}
		if surrogates && hasFormula {
			row = append(row,
				evalsCell(cost.Surrogate(scheme, cost.OneShot, trial.Ratio)), evalsCell(cost.Surrogate(scheme, cost.Gradient, trial.Ratio)),
				evalsCell(cost.SurrogateError(scheme, cost.OneShot, trial.Ratio)), evalsCell(cost.SurrogateError(scheme, cost.Gradient, trial.Ratio)))
		}
		table.Rows = append(table.Rows, append(row, make([]report.Cell, len(table.Columns)-len(row))...))
	}
	return table
}

// evalsCell shows three decimals, as the paper does, unless that would show none of the digits.
func evalsCell(x float64) report.Cell {
	if x > 0 && x < 1e-3/2 {
		return report.Scaled(x, 10*x)
	}
	return report.Rounded(x, 3)
}

func phaseCells(p cost.Phases) []report.Cell {
	return []report.Cell{evalsCell(p.Find), evalsCell(p.Shrink), report.Rounded(p.Accept, 3), evalsCell(p.Total())}
}

// SurveyTable is the result of `slicer cost` on a target.
func SurveyTable(rows []bench.Measurement) report.Table {
	table := report.Table{Columns: []string{"method", "tune", "width", "find", "shrink", "accept", "total"}}
	for _, row := range rows {
		cells := []report.Cell{report.Text(row.Method.String()), report.Text(row.Tune.String()), report.Float(row.Width)}
		table.Rows = append(table.Rows, append(cells, phaseCells(row.Phases)...))
	}
	return table
}

// OptimumTable is the result of `slicer optimum`, with a column of widths if lambda is not 0.
func OptimumTable(schemes []cost.Scheme, lambda float64) report.Table {
	table := report.Table{Columns: []string{"method", "ratio", "find", "shrink", "accept", "total"}}
	if lambda > 0 {
		table.Columns = append(table.Columns, "width")
	}
	for _, scheme := range schemes {
		ratio, at := cost.Optimum(scheme)
		row := append([]report.Cell{report.Text(scheme.String()), report.Rounded(ratio, 3)}, phaseCells(at)...)
		if lambda > 0 {
			row = append(row, report.Float(ratio*lambda))
		}
		table.Rows = append(table.Rows, row)
	}
	return table
}

// ChoiceTable is the result of `slicer optimum --lambdas`, given each scheme's choices.
func ChoiceTable(schemes [][]cost.Choice) report.Table {
	table := report.Table{Columns: []string{"method", "tune", "width", "total", "excess", "bound"}}
	for _, c := range slices.Concat(schemes...) {
		table.Rows = append(table.Rows, []report.Cell{
			report.Text(c.Scheme.String()), report.Text(c.Rule), report.Float(c.Width),
			report.Rounded(c.Total, 3), report.Rounded(c.Excess, 3), report.Rounded(c.Bound, 3),
		})
	}
	return table
}
