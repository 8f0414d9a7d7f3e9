package figure

import (
	"cmp"
	"fmt"
	"image/color"
	"io"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"slicer/internal/predict"
	"slicer/internal/prose"
	"slicer/internal/report"
)

// Predictions is the figure of predict: for each variable, the spread of a few simulated
// copies under that of the data, and an interval for each row.
type Predictions struct {
	Checks []predict.Check
	Draws  int
}

const (
	checkRoom    = 55 // characters along a panel
	maxIntervals = 200
	maxCounted   = 40 // whole values that each get a point of their own
)

func copyLine() draw.LineStyle {
	return draw.LineStyle{Color: color.NRGBA{0x56, 0xb4, 0xe9, 0x90}, Width: 0.6}
}
func observedLine() draw.LineStyle { return draw.LineStyle{Color: color.Black, Width: 1.6} }
func intervalLine() draw.LineStyle { return draw.LineStyle{Color: Color(0), Width: 0.9} }

// Write writes the figure to w, in the format of path's extension.
func (p Predictions) Write(w io.Writer, path string) error {
	grid := Grid{Title: "Predictions from " + prose.Plural(p.Draws, "draw"), Columns: 2, Width: 380, Height: 250}
	if slices.ContainsFunc(p.Checks, func(c predict.Check) bool { return c.Observed != nil }) {
		grid.Legend = append(grid.Legend, Key{"observed", observedLine()})
	}
	if slices.ContainsFunc(p.Checks, func(c predict.Check) bool { return len(c.Summaries) > 1 }) {
		grid.Legend = append(grid.Legend, Key{fmt.Sprintf("each of %d draws", min(p.Draws, predict.MaxCopies)), copyLine()})
	}
	grid.Legend = append(grid.Legend, Key{"90% interval, with its median", intervalLine()})
	for _, c := range p.Checks {
		before := len(grid.Panels)
		switch {
		case len(c.Summaries) < 2:
		case c.IsBound != nil:
			grid.Panels = append(grid.Panels, survivalPanel(c))
		default:
			grid.Panels = append(grid.Panels, spreadPanel(c))
		}
		if c.Observed != nil && len(c.Summaries) > 1 && c.Categories == nil {
			grid.Panels = append(grid.Panels, intervalPanel(c, true))
		}
		if c.Categories == nil || len(c.Summaries) == 1 {
			grid.Panels = append(grid.Panels, intervalPanel(c, false))
		}
		grid.Columns = max(grid.Columns, len(grid.Panels)-before)
	}
	grid.Columns = min(grid.Columns, len(grid.Panels))
	return grid.Write(w, path)
}

func finite(values ...[]float64) []float64 {
	kept := slices.DeleteFunc(slices.Concat(values...), func(x float64) bool { return x-x != 0 })
	slices.Sort(kept)
	return kept
}

// extent covers all that was observed, and the copies but for their far tails.
func extent(c predict.Check) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	if all := finite(c.Copies...); len(all) > 0 {
		low, high = all[len(all)/200], all[len(all)-1-len(all)/200]
	}
	if seen := finite(c.Observed); len(seen) > 0 {
		low, high = min(low, seen[0]), max(high, seen[len(seen)-1])
	}
	if low > high {
		return 0, 1
	}
	return low, high
}

// spreadPanel draws how the values of each copy are spread: a share for each whole value, or a smooth density.
func spreadPanel(c predict.Check) *panel {
	low, high := extent(c)
	counted, shares := c.Discrete && high-low < maxCounted, smoothShares
	if counted {
		shares = countedShares
	}
	var curves [][]float64
	top := 0.0
	for _, values := range append(slices.Clip(c.Copies), c.Observed) {
		curve := shares(finite(values), low, high)
		curves, top = append(curves, curve), max(top, slices.Max(append(curve, 0)))
	}
	pad := 0.0
	if counted || low == high {
		pad = 0.5
	}
	p := unitPanel(prose.Shorten(c.Name, checkRoom), report.Ticks(low-pad, high+pad, counted, checkRoom*3/4), nil, func(canvas draw.Canvas, at func(x, y float64) vg.Point) {
		for k, curve := range curves {
			line := make([]vg.Point, len(curve))
			for i, share := range curve {
				x := (pad + (high-low)*float64(i)/float64(max(1, len(curve)-1))) / (high - low + 2*pad)
				line[i] = at(x, share/top)
			}
			style := copyLine()
			if k == len(curves)-1 {
				style = observedLine()
			}
			if len(line) > 1 {
				canvas.StrokeLines(style, line)
			}
			for _, point := range line {
				if counted || len(line) == 1 {
					canvas.DrawGlyph(draw.GlyphStyle{Color: style.Color, Radius: 1 + style.Width, Shape: draw.CircleGlyph{}}, point)
				}
			}
		}
	})
	if p.yLabel = "density"; counted {
		p.yLabel, p.yTicks = "share of rows", verticalTicks(0, top, false)
	}
	for i := range p.xTicks {
		if k := int(math.Round(low - pad + p.xTicks[i].Position*(high-low+2*pad))); counted && k >= 0 && k < len(c.Categories) {
			p.xTicks[i].Label = prose.Shorten(c.Categories[k], checkRoom/len(p.xTicks))
		}
	}
	return p
}

func countedShares(values []float64, low, high float64) []float64 {
	if len(values) == 0 {
		return nil
	}
	shares := make([]float64, int(high-low)+1)
	for _, x := range values {
		if low <= x && x <= high {
			shares[int(x-low)] += 1 / float64(len(values))
		}
	}
	return shares
}

// smoothShares is a kernel density estimate of sorted values, with Silverman's bandwidth, at evenly spaced points.
func smoothShares(sorted []float64, low, high float64) []float64 {
	const points = 120
	switch {
	case len(sorted) == 0:
		return nil
	case low == high:
		return []float64{1}
	}
	n := len(sorted)
	position := func(x float64) float64 { return (x/2 - low/2) / (high/2 - low/2) * (points - 1) }
	spread := min((position(sorted[n*3/4])-position(sorted[n/4]))/1.34, (position(sorted[n*19/20])-position(sorted[n/20]))/3.3)
	bandwidth := max(1, 0.9*spread*math.Pow(float64(n), -0.2))
	var counts [points]float64
	for _, x := range sorted {
		if low <= x && x <= high {
			counts[int(math.Round(position(x)))]++
		}
	}
	shares := make([]float64, points)
	for i := range shares {
		for j, count := range counts {
			z := float64(i-j) / bandwidth
			shares[i] += count * math.Exp(-z*z/2) / (bandwidth * float64(n))
		}
	}
	return shares
}

// intervalPanel draws each row's interval, with what was observed there. The order
// of the predictions shows a misfit in the mean, and that of the rows one in time.
func intervalPanel(c predict.Check, byMean bool) *panel {
	order := make([]int, len(c.Summaries))
	for i := range order {
		order[i] = i
	}
	title, label := c.Name, "elements, in order"
	if c.Observed != nil {
		title, label = coverage(c), "rows, in order"
	}
	if byMean {
		slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(c.Summaries[a].Mean, c.Summaries[b].Mean) })
		label = "rows, by predicted mean"
	}
	if len(order) > maxIntervals {
		label += fmt.Sprintf(" (%d of them)", maxIntervals)
		for k := range maxIntervals {
			order[k] = order[k*len(order)/maxIntervals]
		}
		order = order[:maxIntervals]
	}
	if c.IsBound != nil {
		label += "; rings are censored"
	}
	var shown []float64
	for _, i := range order {
		if shown = append(shown, c.Summaries[i].Q5, c.Summaries[i].Q95); c.Observed != nil {
			shown = append(shown, c.Observed[i])
		}
	}
	y := scaleOver(shown, false)
	p := unitPanel(prose.Shorten(title, checkRoom), nil, y.ticks(), func(canvas draw.Canvas, at func(x, y float64) vg.Point) {
		dot := func(shade color.Color, shape draw.GlyphDrawer, x, value float64) {
			if y.shows(value) {
				canvas.DrawGlyph(draw.GlyphStyle{Color: shade, Radius: vg.Length(max(1.1, min(2.5, 60/float64(len(order))))), Shape: shape}, at(x, y.position(value)))
			}
		}
		for k, i := range order {
			s, x := c.Summaries[i], (float64(k)+0.5)/float64(len(order))
			if y.shows(s.Q5) && y.shows(s.Q95) {
				canvas.StrokeLines(intervalLine(), []vg.Point{at(x, y.position(s.Q5)), at(x, y.position(s.Q95))})
				dot(Color(0), draw.CircleGlyph{}, x, s.Median)
			}
		}
		for k, i := range order {
			switch x := (float64(k) + 0.5) / float64(len(order)); {
			case c.IsBound != nil && c.IsBound[i]:
				dot(color.Black, draw.RingGlyph{}, x, c.Observed[i])
			case c.Observed != nil:
				dot(color.Black, draw.CircleGlyph{}, x, c.Observed[i])
			}
		}
	})
	if len(order) > 1 {
		p.xLabel = label
	}
	return p
}

// coverage counts the rows that their intervals hold. A censored row can be known only to lie above.
func coverage(c predict.Check) string {
	name, inside := prose.Shorten(c.Name, checkRoom/3), 0
	for i, s := range c.Summaries {
		if (s.Q5 <= c.Observed[i] || c.IsBound != nil && c.IsBound[i]) && c.Observed[i] <= s.Q95 {
			inside++
		}
	}
	if c.IsBound != nil {
		return fmt.Sprintf("%s: %d of %d known to be outside", name, len(c.Summaries)-inside, len(c.Summaries))
	}
	return fmt.Sprintf("%s: %d of %d inside their intervals", name, inside, len(c.Summaries))
}
