package report

import (
	"slices"
	"strings"

	"slicer/internal/prose"
)

// cutNames stands among the spare columns for the point at which the first column may be cut short.
const cutNames = ""

// fitted aligns a table within the terminal's width, giving up the spare columns in turn.
// The first goes if the table would be cramped, and the others only if it would be too wide.
// Columns that are named in one string go together.
func fitted(table Table, style Style, spare ...string) []string {
	if len(table.Rows) == 0 {
		return nil
	}
	widths, gap := table.widths(), 2
	excess := func() int {
		total := -gap - style.width()
		for _, width := range widths {
			total += width + gap
		}
		return total
	}
	leastName := widths[0]
	for _, column := range spare {
		if excess() <= widths[0]-leastName {
			break
		}
		if gap = 1; column == cutNames {
			leastName = min(leastName, style.width()/4)
		}
		for name := range strings.FieldsSeq(column) {
			if i := slices.Index(table.Columns, name); i >= 0 {
				table, widths = table.without(name), slices.Delete(widths, i, i+1)
			}
		}
	}
	if over := excess(); over > 0 {
		table.Rows = slices.Clone(table.Rows)
		for i, row := range table.Rows {
			table.Rows[i] = append([]Cell{Text(ShortName(row[0].String(), max(leastName, widths[0]-over)))}, row[1:]...)
		}
	}
	return table.aligned(style)
}

func (t Table) without(column string) Table {
	i := slices.Index(t.Columns, column)
	narrower := Table{Columns: slices.Concat(t.Columns[:i], t.Columns[i+1:])}
	for _, row := range t.Rows {
		narrower.Rows = append(narrower.Rows, slices.Concat(row[:i], row[i+1:]))
	}
	return narrower
}

// ShortName makes a name printable, and cuts out its middle to fit a width. The end
// is often all that tells two names apart.
func ShortName(name string, width int) string {
	name = prose.Printable(name)
	if prose.Width(name) <= width {
		return name
	}
	end := []rune(name)
	for end = end[max(0, len(end)-width/2):]; prose.Width(string(end)) > width/2; {
		end = end[1:]
	}
	return prose.Shorten(name, width-prose.Width(string(end))) + string(end)
}
