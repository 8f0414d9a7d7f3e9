package report

import (
	"strings"

	"slicer/internal/prose"

	"github.com/olekukonko/tablewriter"
)

// aligned is the table format: text to the left, numbers to the right. Columns
// are two spaces apart, or one if only that fits the width. Nothing is cut or
// wrapped, so that a row stays one line for grep.
func (t Table) aligned(style Style) []string {
	lines := make([][]string, 1, len(t.Rows)+1)
	widths := t.widths()
	aligns := make([]int, len(t.Columns))
	for i, name := range t.Columns {
		name = prose.Printable(name)
		lines[0] = append(lines[0], style.paint(bold, name))
		aligns[i] = tablewriter.ALIGN_RIGHT
	}
	for _, row := range t.Rows {
		line := make([]string, len(row))
		for i, cell := range row {
			line[i] = cell.String()
			if cell.kind == textCell {
				aligns[i] = tablewriter.ALIGN_LEFT
			}
			line[i] = style.paint(cell.color, line[i])
		}
		lines = append(lines, line)
	}
	total := 2 * (len(widths) - 1)
	for _, width := range widths {
		total += width
	}
	gap := "  "
	if total > style.width() {
		gap = " "
	}
	return render(lines, aligns, gap)
}

func (t Table) widths() []int {
	widths := make([]int, len(t.Columns))
	for i, name := range t.Columns {
		widths[i] = prose.Width(prose.Printable(name))
		for _, row := range t.Rows {
			widths[i] = max(widths[i], prose.Width(row[i].String()))
		}
	}
	return widths
}

func render(lines [][]string, aligns []int, gap string) []string {
	var out strings.Builder
	writer := tablewriter.NewWriter(&out)
	writer.SetBorder(false)
	writer.SetAutoWrapText(false)
	writer.SetNoWhiteSpace(true)
	writer.SetTablePadding(gap)
	writer.SetColumnAlignment(aligns)
	writer.AppendBulk(lines)
	writer.Render()
	rendered := make([]string, 0, len(lines))
	for line := range strings.Lines(out.String()) {
		rendered = append(rendered, strings.TrimRight(line, " \n"))
	}
	return rendered
}
