package report

import (
	"strings"

	"github.com/olekukonko/tablewriter"
	"github.com/olekukonko/tablewriter/pkg/twwidth"
	"github.com/olekukonko/tablewriter/renderer"
	"github.com/olekukonko/tablewriter/tw"
)

// aligned is the table format: text to the left, numbers to the right. Columns
// are two spaces apart, or one if only that fits the width. Nothing is cut or
// wrapped, so that a row stays one line for grep.
func (t Table) aligned(style Style) (string, error) {
	lines := make([][]string, 1, len(t.Rows)+1)
	widths := make([]int, len(t.Columns))
	aligns := make([]tw.Align, len(t.Columns))
	for i, name := range t.Columns {
		name = Printable(name)
		lines[0] = append(lines[0], style.paint(bold, name))
		widths[i], aligns[i] = displayWidth(name), tw.AlignRight
	}
	for _, row := range t.Rows {
		line := make([]string, len(row))
		for i, cell := range row {
			line[i] = cell.String()
			widths[i] = max(widths[i], displayWidth(line[i]))
			if cell.kind == textCell {
				aligns[i] = tw.AlignLeft
			}
			if cell.flagged {
				line[i] = style.paint(yellow, line[i])
			}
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

func render(lines [][]string, aligns []tw.Align, gap string) (string, error) {
	var out strings.Builder
	writer := tablewriter.NewTable(&out,
		tablewriter.WithRenderer(renderer.NewBlueprint(tw.Rendition{
			Borders:  tw.BorderNone,
			Settings: tw.Settings{Separators: tw.SeparatorsNone, Lines: tw.LinesNone},
		})),
		tablewriter.WithPadding(tw.Padding{Right: gap, Overwrite: true}),
		tablewriter.WithRowAutoWrap(tw.WrapNone),
		tablewriter.WithRowAlignmentConfig(tw.CellAlignment{PerColumn: aligns}),
	)
	for _, line := range lines {
		if err := writer.Append(line); err != nil {
			return "", err
		}
	}
	if err := writer.Render(); err != nil {
		return "", err
	}
	var trimmed strings.Builder
	for line := range strings.Lines(out.String()) {
		trimmed.WriteString(strings.TrimRight(line, " \n"))
		trimmed.WriteByte('\n')
	}
	return trimmed.String(), nil
}

// displayWidth is the number of terminal columns that text takes.
func displayWidth(text string) int {
	for i := range len(text) {
		if text[i] < ' ' || text[i] > '~' {
			return twwidth.Width(text)
		}
	}
	return len(text)
}
