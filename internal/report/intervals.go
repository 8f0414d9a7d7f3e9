package report

import (
	"fmt"
	"slices"
	"strings"

	"slicer/internal/diag"
	"slicer/internal/prose"
)

const (
	leastAxis, mostAxis = 20, 72 // columns for the intervals themselves
	// leastIntervalRows is the fewest worth a plot.
	leastIntervalRows = 2
)

// intervalPanels gives the width of the labels, and how many panels fit side by side.
func (e Effects) intervalPanels(style Style) (labelWidth, panels int) {
	for _, label := range e.Labels {
		labelWidth = max(labelWidth, prose.Width(prose.Printable(label)))
	}
	labelWidth = min(labelWidth, style.width()/3)
	return labelWidth, max(1, (style.width()+len(barsGap))/(labelWidth+1+leastAxis+len(barsGap)))
}

// intervalRows is the height that shows every element in as few panels as fit in room.
// Where none do, it is the height with the most panels.
func (e Effects) intervalRows(room int, style Style) int {
	_, most := e.intervalPanels(style)
	n := len(e.Labels)
	panels := min(most, (n+max(room, 1)-1)/max(room, 1))
	return (n + panels - 1) / panels
}

// title is the line that stands for the array, of which so many elements are plotted.
func (e Effects) title(plotted int, style Style) string {
	what := prose.Plural(len(e.Labels), "element")
	switch {
	case plotted == len(e.Labels):
		what = "medians and 90% intervals"
	case plotted > 0:
		what = fmt.Sprintf("90%% intervals, lowest and highest %d of %s", plotted/2, prose.Count(len(e.Labels)))
	}
	rest := oneLine(": "+what+worstMixing(e.Summaries), style.width()-min(prose.Width(e.Name), style.width()/3))
	return style.paint(bold, ShortName(e.Name, style.width()-prose.Width(rest))) + rest
}

// intervalLines plots the array in at most so many rows, between a title and an axis.
// Panels side by side share one scale.
func (e Effects) intervalLines(rows int, style Style) []string {
	labelWidth, panels := e.intervalPanels(style)
	shown := e
	if rows*panels < len(e.Labels) {
		// With an even number of panels or of rows, the two ends get the same room.
		panels = min(panels, 2)
		shown = e.Extremes(rows * panels &^ 1)
		labelWidth, _ = shown.intervalPanels(style)
	}
	rows = shown.intervalRows(rows, style)
	panels = (len(shown.Labels) + rows - 1) / rows
	axis := max(1, min(mostAxis, (style.width()+len(barsGap))/panels-len(barsGap)-labelWidth-1))
	low, high := shown.Range()

	lines := make([]string, rows+1)
	for i, label := range shown.Labels {
		label = ShortName(label, labelWidth)
		lines[i%rows] += strings.Repeat(" ", max(0, labelWidth-prose.Width(label))) + label + " " +
			style.paint(blue, interval(shown.Summaries[i], low, high, axis)) + barsGap
	}
	ticks := tickLine(Ticks(low, high, false, axis), axis, axis)
	lines[rows] = strings.Repeat(fmt.Sprintf("%*s %-*s%s", labelWidth, "", axis, ticks, barsGap), panels)
	for i := range lines {
		lines[i] = strings.TrimRight(lines[i], " ")
	}
	return append([]string{e.title(len(shown.Labels), style)}, lines...)
}

// interval draws a median and its 90% interval, with a dotted line at zero.
func interval(s diag.Summary, low, high float64, width int) string {
	cells := slices.Repeat([]rune{' '}, width)
	at := func(x float64) int { return min(int(Position(x, low, high)*float64(width)), width-1) }
	if low < 0 && high > 0 {
		cells[at(0)] = '┊'
	}
	if HasInterval(s) {
		for i := at(s.Q5); i <= at(s.Q95); i++ {
			cells[i] = '─'
		}
		cells[at(s.Median)] = '●'
	}
	return string(cells)
}

// oneLine cuts text to a width, and turns its no-break spaces into plain ones.
func oneLine(text string, width int) string { return prose.Shorten(prose.Wrap(text, 0, "")[0], width) }
