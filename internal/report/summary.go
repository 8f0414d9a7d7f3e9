package report

import (
	"fmt"
	"io"
	"math"
	"strings"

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
			// A column that spans orders of magnitude on one side of 0 would show its lower quantiles as 0.
			if (s.Q5 > 0 || s.Q95 < 0) && math.Abs(x) < central/100 {
				return Scaled(x, math.Abs(x))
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

// histogramColumn is added to a summary on a terminal.
const histogramColumn = "histogram"

// The order in which a summary gives up its parts to fit a terminal. The screen is for
// a first look, so it prefers the histogram to mcse_mean; a table that was asked for does not.
var (
	spareInAll    = []string{"ess_tail", cutNames, "median", "q5 q95", "ess_bulk", "rhat", "sd"}
	spareOnScreen = append([]string{"mcse_mean", histogramColumn}, spareInAll...)
	spareInTable  = append([]string{histogramColumn, "mcse_mean"}, spareInAll...)
)

func summaryLines(variables []diag.Variable, summaries []diag.Summary, style Style, spare []string) []string {
	table := SummaryTable(summaries)
	table.Columns = append(table.Columns, histogramColumn)
	for i, v := range variables {
		table.Rows[i] = append(table.Rows[i], rowHistogram(v))
	}
	return fitted(table, style, spare...)
}

// WriteSummary summarises the variables. On a terminal, the table format is fitted to its width.
func WriteSummary(w io.Writer, variables []diag.Variable, format Format, style Style) error {
	summaries := diag.Summarise(variables)
	if format != TableFormat || style.Width == 0 {
		return SummaryTable(summaries).Write(w, format, style)
	}
	_, err := io.WriteString(w, strings.Join(summaryLines(variables, summaries, style, spareInTable), "\n")+"\n")
	return err
}

// worstMixing bounds the ESS and R-hat of variables that have no row of their own. It is "" if none has either.
func worstMixing(summaries []diag.Summary) string {
	ess, rhat := math.Inf(1), 0.0
	for _, s := range summaries {
		for _, figure := range []float64{s.ESSBulk, s.ESSTail} {
			if figure < ess {
				ess = figure
			}
		}
		if s.RHat > rhat {
			rhat = s.RHat
		}
	}
	if math.IsInf(ess, 1) {
		return ""
	}
	return fmt.Sprintf("; ESS\u00a0≥\u00a0%.0f, rhat\u00a0≤\u00a0%s", ess, Rounded(rhat, 3))
}
