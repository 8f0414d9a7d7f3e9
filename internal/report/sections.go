package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"slicer/internal/diag"
	"slicer/internal/prose"
)

// firstLines gives each of the first variables a line of its first draws.
func (s Screen) firstLines(rows int, style Style) []string {
	if len(s.First) == 0 {
		return nil
	}
	cells := make([][]string, min(rows, len(s.Variables)))
	nameWidth, cellWidth := 0, 0
	for i := range cells {
		values := make([]float64, len(s.First))
		for k, row := range s.First {
			values[k] = row[i]
		}
		spread := drawSpread(slices.Clone(values))
		cells[i] = []string{prose.Shorten(s.Variables[i].Name, style.width()/4)}
		nameWidth = max(nameWidth, prose.Width(cells[i][0]))
		for _, x := range values {
			text := Scaled(x, 2*spread).String()
			cells[i], cellWidth = append(cells[i], text), max(cellWidth, len(text))
		}
	}
	const title = "first draws"
	shown := min(len(s.First), max(1, (style.width()-len(title)-nameWidth-4)/(cellWidth+2)))
	lines := make([]string, len(cells))
	for i, row := range cells {
		lines[i] = strings.Repeat(" ", len(title))
		if i == 0 {
			lines[i] = style.paint(bold, title)
		}
		lines[i] += "  " + row[0] + strings.Repeat(" ", nameWidth-prose.Width(row[0]))
		for _, text := range row[1 : 1+shown] {
			lines[i] += fmt.Sprintf("%*s", cellWidth+2, text)
		}
		if shown < s.Draws {
			lines[i] += " …"
		}
	}
	return lines
}

// summaryLines has at most rows lines under its header. The last stands for the variables left out.
func (s Screen) summaryLines(rows int, style Style) []string {
	summaries := diag.Summarise(s.Variables)
	shown := summaries
	if len(summaries) > rows {
		shown = summaries[:rows-1]
	}
	table := SummaryTable(shown)
	for _, row := range table.Rows {
		row[0] = Text(prose.Shorten(row[0].String(), style.width()/4))
	}
	lines := fitted(table, style, "mcse_mean", "ess_tail", "median", "q5", "q95")
	if rest := summaries[len(shown):]; len(rest) > 0 {
		lines = append(lines, prose.Shorten(describeRest(rest), style.width()))
	}
	return lines
}

func describeRest(rest []diag.Summary) string {
	line := fmt.Sprintf("… %d more (--show summary)", len(rest))
	rest = slices.DeleteFunc(rest, func(s diag.Summary) bool { return !isFinite(s.ESSBulk + s.RHat) })
	if len(rest) == 0 {
		return line
	}
	slowest := slices.MinFunc(rest, func(a, b diag.Summary) int { return cmp.Compare(a.ESSBulk, b.ESSBulk) })
	worst := slices.MaxFunc(rest, func(a, b diag.Summary) int { return cmp.Compare(a.RHat, b.RHat) })
	return fmt.Sprintf("%s, with ess_bulk ≥ %.0f and rhat ≤ %.3f", line, slowest.ESSBulk, worst.RHat)
}

// costTable has one row for all of warm-up, and one for each method that sampled.
func (s Screen) costTable() Table {
	table := Table{Columns: []string{"stage", "method", "updates", "evals", "find", "shrink", "accept", "total", "best"}}
	warmup := CostRow{Stage: "warmup"}
	var sampling []CostRow
	for _, row := range s.Costs {
		if row.Stage != warmup.Stage {
			sampling = append(sampling, row)
			continue
		}
		warmup.Evals += row.Evals
		if row.Updates == 0 {
			continue
		}
		warmup.Method = row.Method
		if warmup.Updates > 0 {
			warmup.Method = "several"
		}
		warmup.Updates += row.Updates
		weight := float64(row.Updates) / float64(warmup.Updates)
		warmup.Find += weight * (row.Find - warmup.Find)
		warmup.Shrink += weight * (row.Shrink - warmup.Shrink)
		warmup.Accept += weight * (row.Accept - warmup.Accept)
	}
	for _, row := range append([]CostRow{warmup}, sampling...) {
		if row.Updates == 0 {
			continue
		}
		best := Cell{kind: blankCell}
		if row.Best > 0 {
			best = Rounded(row.Best, 2)
		}
		table.Rows = append(table.Rows, []Cell{
			Text(row.Stage), Text(row.Method), Int(row.Updates), Int(row.Evals), Rounded(row.Find, 2),
			Rounded(row.Shrink, 2), Rounded(row.Accept, 2), Rounded(row.Find+row.Shrink+row.Accept, 2), best,
		})
	}
	if !slices.ContainsFunc(sampling, func(row CostRow) bool { return row.Best > 0 }) {
		return table.without("best")
	}
	return table
}

// fitted aligns a table, dropping the spare columns in turn while it is too wide.
func fitted(table Table, style Style, spare ...string) []string {
	if len(table.Rows) == 0 {
		return nil
	}
	lines := table.aligned(style)
	if len(spare) == 0 || prose.Width(lines[0]) <= style.width() {
		return lines
	}
	return fitted(table.without(spare[0]), style, spare[1:]...)
}

func (t Table) without(column string) Table {
	i := slices.Index(t.Columns, column)
	narrower := Table{Columns: slices.Concat(t.Columns[:i], t.Columns[i+1:])}
	for _, row := range t.Rows {
		narrower.Rows = append(narrower.Rows, slices.Concat(row[:i], row[i+1:]))
	}
	return narrower
}
