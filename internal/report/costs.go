package report

import (
	"math"

	"slicer/internal/chain"
	"slicer/internal/cost"
	"slicer/internal/run"
)

// perUpdate turns totals into means, which are NaN where there was no update.
func perUpdate(c chain.Cost) cost.Phases {
	if c.Updates == 0 {
		return cost.Phases{Find: math.NaN(), Shrink: math.NaN(), Accept: math.NaN()}
	}
	updates := float64(c.Updates)
	return cost.Phases{Find: float64(c.Find) / updates, Shrink: float64(c.Shrink) / updates, Accept: float64(c.Accept) / updates}
}

func costBreakdown(costs []chain.Cost) Table {
	table := Table{Columns: []string{"stage", "method", "updates", "evals", "find", "shrink", "accept", "total"}}
	for _, c := range costs {
		row := []Cell{Text(c.Stage), Text(c.Method), Int(c.Updates), Int(c.Evals)}
		mean := perUpdate(c)
		for _, evals := range []float64{mean.Find, mean.Shrink, mean.Accept, mean.Total()} {
			row = append(row, Rounded(evals, 3))
		}
		table.Rows = append(table.Rows, row)
	}
	return table
}

func tuningTable(chains []run.Outcome) Table {
	table := Table{Columns: []string{"chain", "direction", "logu_low", "logu_high", "width"}}
	for _, outcome := range chains {
		for _, bin := range outcome.Report.Tuning {
			// Levels are logarithms, so their decimals matter however large they are.
			table.Rows = append(table.Rows, []Cell{
				Int(outcome.Number), Text(bin.Direction),
				Scaled(bin.LowLevel, 1), Scaled(bin.HighLevel, 1), Float(bin.Width),
			})
		}
	}
	return table
}
