package figure

import (
	"fmt"
	"image/color"
	"io"
	"math"
	"strconv"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"slicer/internal/columns"
	"slicer/internal/diag"
	"slicer/internal/prose"
	"slicer/internal/report"
)

// Draws is the figure of a run: a trace and a histogram for each variable, and pairs of the first few.
// An array of many elements gets an interval plot, and the trace of only the one that mixes worst.
type Draws struct {
	Variables  []diag.Variable
	FirstChain int      // the number of the first chain; 0 means 1
	ChainNames []string // in place of numbers from FirstChain
	Stride     int      // draws of the run for each one held here; 0 means 1
	// LogDensity, if set, is drawn normalised over the first variable's histogram.
	LogDensity func(x float64) float64
}

// Limits that keep the figure readable and its file small.
const (
	MaxVariables = 120
	MaxChains    = 32 // in traces and pairs; histograms count every chain
	maxPaired    = 4
	MaxArrays    = 12 // with an interval plot
	// pointBudget is shared by all traces. A point takes about 14 bytes of SVG.
	pointBudget    = 40_000
	maxTracePoints = 1000
	maxPairPoints  = 800
)

// Write writes the figure to w, in the format of path's extension.
func (d Draws) Write(w io.Writer, path string) error {
	if len(d.Variables) == 0 {
		return fmt.Errorf("cannot draw %s: there are no variables", path)
	}
	effects, others := report.FindEffects(d.Variables, func(positions []int) []diag.Summary {
		return diag.Summarise(columns.Pick(d.Variables, positions))
	})
	title := d.title(len(others), len(effects))
	others, effects = others[:min(len(others), MaxVariables)], effects[:min(len(effects), MaxArrays)]
	shown := columns.Pick(d.Variables, others)
	for _, e := range effects {
		shown = append(shown, d.slowest(e))
	}
	grid := Grid{Title: title, Legend: d.legend(), Columns: 2, Width: 360, Height: 150}
	switch {
	case len(d.Variables) == 1:
		grid.Height = 260
	case len(shown) > 30:
		grid.Columns, grid.Width, grid.Height = 8, 190, 100
	case len(shown) > 6, len(shown) > 2 && len(effects) > 0:
		grid.Columns, grid.Width, grid.Height = 4, 260, 120
	}
	room := int(grid.Width / 6.5) // characters along a panel
	chains := min(len(shown[0].Chains), MaxChains)
	points := max(10, min(maxTracePoints, 2*maxTracePoints/max(chains, 1), pointBudget/len(shown)/max(chains, 1)))
	for _, v := range shown {
		histogram := newHistogram(v, min(60, room))
		if v.Name == d.Variables[0].Name && d.LogDensity != nil {
			histogram.overlay(d.LogDensity)
		}
		grid.Panels = append(grid.Panels, tracePanel(v, points, max(d.Stride, 1), room), histogram.panel(v.Name, room))
	}
	if len(shown) <= 30 {
		grid.Panels = append(grid.Panels, make([]*panel, (grid.Columns-len(grid.Panels)%grid.Columns)%grid.Columns)...)
		for i, y := range shown[:min(len(others), maxPaired)] {
			for _, x := range shown[:i] {
				grid.Panels = append(grid.Panels, pairPanel(x, y, room))
			}
		}
	}
	for _, e := range effects {
		grid.bands = append(grid.bands, intervalBands(e, vg.Length(grid.Columns)*grid.Width)...)
	}
	return grid.Write(w, path)
}

// slowest is the array's element with the least bulk ESS, named as such.
func (d Draws) slowest(e report.Effects) diag.Variable {
	worst := 0
	for i, s := range e.Summaries {
		if s.ESSBulk < e.Summaries[worst].ESSBulk || math.IsNaN(e.Summaries[worst].ESSBulk) {
			worst = i
		}
	}
	v := d.Variables[e.Positions[worst]]
	v.Name += ", least ESS"
	return v
}

func (d Draws) title(variables, arrays int) string {
	first := d.Variables[0]
	title := prose.Plural(first.Len(), "draw")
	if d.Stride > 1 {
		title += fmt.Sprintf(" (one in %d)", d.Stride)
	}
	if len(first.Chains) > 1 {
		title += " from " + prose.Plural(len(first.Chains), "chain")
	}
	if len(first.Chains) > MaxChains {
		title += fmt.Sprintf("; traces of the first %d", MaxChains)
	}
	if variables > MaxVariables {
		title += fmt.Sprintf("; the first %d of %s", MaxVariables, prose.Plural(variables, "variable"))
	}
	if arrays > MaxArrays {
		title += fmt.Sprintf("; the first %d of %d long arrays", MaxArrays, arrays)
	}
	return title
}

// legend names the chains only while each has a colour of its own.
func (d Draws) legend() []Key {
	var keys []Key
	if chains := len(d.Variables[0].Chains); chains > 1 && chains <= len(palette) {
		for i := range chains {
			name := strconv.Itoa(max(d.FirstChain, 1) + i)
			if d.ChainNames != nil {
				name = prose.Shorten(d.ChainNames[i], 30)
			}
			keys = append(keys, Key{"chain " + name, draw.LineStyle{Color: Color(i), Width: 3}})
		}
	}
	if d.LogDensity != nil {
		keys = append(keys, Key{"the formula, normalised", formulaLine()})
	}
	return keys
}

func formulaLine() draw.LineStyle { return draw.LineStyle{Color: color.Black, Width: 1.4} }
