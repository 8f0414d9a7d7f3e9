package report

import (
	"math"

	"slicer/internal/diag"
	"slicer/internal/prose"
)

// PredictionTable is the table of predict --show summary. It has a column of the
// observed values, unless those are nil. For a screen it is cut short, with a note.
func PredictionTable(summaries []diag.Summary, observed []float64, isScreen bool) (Table, Messages) {
	const shared, screenRows = 6, 20 // the columns up to q95
	var said Messages
	if isScreen && len(summaries) > screenRows {
		said.Note("these are the first %d of %s; --show summary gives all, and -o FILE a row for each draw", screenRows, prose.Plural(len(summaries), "value"))
		summaries = summaries[:screenRows]
	}
	table := SummaryTable(summaries)
	if table.Columns = table.Columns[:shared]; observed != nil {
		table.Columns = append(table.Columns, "observed")
	}
	for i, s := range summaries {
		switch table.Rows[i] = table.Rows[i][:shared]; {
		case observed == nil:
		case math.IsNaN(observed[i]):
			table.Rows[i] = append(table.Rows[i], NA())
		case allCounts(observed[i], s.Q5, s.Median, s.Q95):
			table.Rows[i] = append(table.Rows[i], Scaled(observed[i], 0))
		default:
			table.Rows[i] = append(table.Rows[i], Scaled(observed[i], min(s.SD, s.Q95/3.3-s.Q5/3.3)))
		}
	}
	return table, said
}
