package report

import (
	"math"

	"slicer/internal/diag"
)

// SummaryTable is the table of --show summary and of slicer summary.
func SummaryTable(summaries []diag.Summary) Table {
	table := Table{Columns: []string{
		"variable", "mean", "sd", "q5", "median", "q95", "mcse_mean", "ess_bulk", "ess_tail", "rhat",
	}}
	for _, s := range summaries {
		// A heavy tail inflates the sd, which would round the quantiles to nothing.
		central := s.Q95/3.3 - s.Q5/3.3
		if !(central > 0) || central > s.SD {
			central = s.SD
		}
		quantile := func(x float64) Cell {
			if allCounts(s.Q5, s.Median, s.Q95) {
				return Scaled(x, 0)
			}
			return Scaled(x, central)
		}
		table.Rows = append(table.Rows, []Cell{
			Text(s.Name), Scaled(s.Mean, s.SD), Scaled(s.SD, s.SD),
			quantile(s.Q5), quantile(s.Median), quantile(s.Q95),
			Scaled(s.MCSEMean, math.Min(s.MCSEMean*8, math.MaxFloat64)),
			Rounded(s.ESSBulk, 0), Rounded(s.ESSTail, 0), Rounded(s.RHat, 3),
		})
	}
	return table
}
