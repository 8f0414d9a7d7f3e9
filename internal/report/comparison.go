package report

import (
	"strconv"

	"slicer/internal/loo"
	"slicer/internal/prose"
)

// ComparisonTable is the table of slicer compare, with a warning for each model whose estimate is in doubt.
func ComparisonTable(models []loo.Ranked) (Table, Messages) {
	table := Table{Columns: []string{"model", "elpd_diff", "se_diff", "elpd_loo", "se_elpd_loo", "p_loo", "unreliable"}}
	var said Messages
	for _, m := range models {
		table.Rows = append(table.Rows, []Cell{
			Text(m.Name), Rounded(m.Difference.Sum, 1), Rounded(m.Difference.SE, 1),
			Rounded(m.ELPD.Sum, 1), Rounded(m.ELPD.SE, 1), Rounded(m.Effective, 1), Int(len(m.Unreliable)),
		})
		if len(m.Unreliable) == 0 {
			continue
		}
		rows := make([]string, len(m.Unreliable))
		for i, row := range m.Unreliable {
			rows[i] = strconv.Itoa(row)
		}
		said.Warn("%s: the fit depends so much on %s (%s, counting from 0) that leaving one out cannot be estimated (Pareto k above %.2g), "+
			"so elpd_loo may be too high; look for outliers or groups of one row, or try more draws or a family with heavier tails",
			prose.Printable(m.Name), prose.Plural(len(rows), "row"), prose.List(rows, 5), m.ShapeLimit)
	}
	return table, said
}
