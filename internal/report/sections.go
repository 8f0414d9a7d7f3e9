package report

import (
	"fmt"
	"slices"
	"strings"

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
		cells[i] = []string{ShortName(s.Variables[i].Name, style.width()/4)}
		nameWidth = max(nameWidth, prose.Width(cells[i][0]))
		for _, x := range values {
			text := Scaled(x, 2*spread).String()
			cells[i], cellWidth = append(cells[i], text), max(cellWidth, len(text))
		}
	}
	const title = "first draws"
	shown := min(len(s.First), (style.width()-len(title)-nameWidth-4)/(cellWidth+2))
	if shown < 1 {
		return nil
	}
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
