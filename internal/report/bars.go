package report

import (
	"math"
	"slices"
	"strings"

	"slicer/internal/diag"
	"slicer/internal/prose"
)

const (
	minBarsWidth = 24
	maxBarsWidth = 60
	barsGap      = "   "
	maxBarPanels = 6
)

// barPanels is how many histograms fit side by side.
func barPanels(style Style) int {
	return min(maxBarPanels, (style.width()+len(barsGap))/(minBarsWidth+len(barsGap)))
}

// barLines draws the histograms of at most barPanels variables: a
// line of titles, height lines of bars and a line of ticks.
func barLines(variables []diag.Variable, height int, style Style) []string {
	room := style.width() + len(barsGap)
	lines := make([]string, height+2)
	for _, v := range variables {
		width := max(1, min(maxBarsWidth, room/len(variables)-len(barsGap)))
		for i, line := range barPanel(v, width, height, style) {
			lines[i] += line + strings.Repeat(" ", max(0, width-prose.Width(line))) + barsGap
		}
	}
	for i := range lines {
		lines[i] = strings.TrimRight(lines[i], " ")
	}
	return lines
}

func barPanel(v diag.Variable, width, height int, style Style) []string {
	// A short run gets wider bars, or it would show only noise.
	columnsPerBin := max(1, int(math.Round(float64(width)/(math.Sqrt(float64(v.Len()+1))))))
	h := NewHistogram(v, max(1, width/columnsPerBin))
	title := style.paint(bold, ShortName(v.Name, width))
	if h.Counts == nil {
		return []string{title, prose.Shorten("no finite draws", width)}
	}
	if outside := " (" + h.Outside() + ")"; len(outside) > 3 && prose.Width(title+outside) <= width {
		title += outside
	}
	counts := h.Pooled()
	columnsPerBin = min(width/len(counts), 7)
	gap := ""
	if h.Whole && columnsPerBin > 2 {
		gap = " "
	}
	lines := []string{title}
	blocks := []rune(" ▁▂▃▄▅▆▇█")
	tallest := max(1, slices.Max(counts))
	for row := height - 1; row >= 0; row-- {
		var line strings.Builder
		for _, n := range counts {
			eighths := (8*height*n + tallest - 1) / tallest // rounded up, so that one draw shows
			line.WriteString(strings.Repeat(string(blocks[min(max(eighths-8*row, 0), 8)]), columnsPerBin-len(gap)) + gap)
		}
		lines = append(lines, style.paint(blue, line.String()))
	}
	used := columnsPerBin * len(counts)
	return append(lines, tickLine(Ticks(h.Low, h.High, h.Whole, used), used-len(gap), width))
}

// rowBins is the width of the histogram in a row of a table.
const rowBins = 10

// rowHistogram is a histogram one line high, over the variable's own range.
func rowHistogram(v diag.Variable) Cell {
	h := NewHistogram(v, rowBins)
	if h.Counts == nil {
		return Text("")
	}
	blocks := []rune(" ▁▂▃▄▅▆▇") // a full block would touch the row above
	counts := h.Pooled()
	tallest, levels := max(1, slices.Max(counts)), len(blocks)-1
	var bars strings.Builder
	for _, n := range counts {
		bars.WriteString(strings.Repeat(string(blocks[(levels*n+tallest-1)/tallest]), rowBins/len(counts)))
	}
	return Cell{kind: textCell, text: bars.String(), color: blue}
}

// tickLine centres each label under its place among the bars, which take the first used columns.
func tickLine(ticks []Tick, used, width int) string {
	line := ""
	for _, tick := range ticks {
		start := int(math.Round(tick.Position*float64(used) - float64(len(tick.Label))/2))
		start = max(0, min(start, width-len(tick.Label)))
		if line == "" || start > len(line) {
			line += strings.Repeat(" ", start-len(line)) + tick.Label
		}
	}
	return prose.Shorten(line, width)
}
