package figure

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"slicer/internal/diag"
	"slicer/internal/report"
)

// histogram stacks the chains, so that its outline is that of all the draws.
type histogram struct {
	report.Histogram
	curve []curvePoint
}

// curvePoint is the count that the formula expects in a bin centred at position, from 0 to 1.
type curvePoint struct{ position, count float64 }

func newHistogram(v diag.Variable, maxBins int) histogram {
	bins := min(maxBins, max(5, int(1.2*math.Sqrt(float64(v.Len())))))
	return histogram{Histogram: report.NewHistogram(v, bins)}
}

// overlay adds the formula, scaled to hold as many draws as the bars do.
func (h *histogram) overlay(logDensity func(float64) float64) {
	if h.Total == 0 || h.Low == h.High {
		return
	}
	positions, weights := h.nodes()
	logs, peak := make([]float64, len(positions)), math.Inf(-1)
	for i, u := range positions {
		x := h.Low*(1-u) + h.High*u
		if h.Whole {
			x = math.Round(x)
		}
		if logs[i] = logDensity(x); !(logs[i] < math.Inf(1)) {
			logs[i] = math.Inf(-1)
		}
		peak = max(peak, logs[i])
	}
	area := 0.0
	for i, weight := range weights {
		area += weight * math.Exp(logs[i]-peak)
	}
	if !(area > 0) {
		return
	}
	scale := float64(h.Total-h.Below-h.Above) / float64(len(h.Counts[0])) / area
	for i, u := range positions {
		if n := len(h.curve); n == 0 || u-h.curve[n-1].position > 1.0/500 {
			h.curve = append(h.curve, curvePoint{u, scale * math.Exp(logs[i]-peak)})
		}
	}
}

// nodes is a quadrature rule on 0 to 1: each integer of a short range, or else
// the tanh-sinh rule, which crowds towards the ends where a density may have a pole.
func (h *histogram) nodes() (positions, weights []float64) {
	const count, reach = 2000, 3.2
	if values := h.High - h.Low; h.Whole && values <= count {
		for k := 0.5; k < values; k++ {
			positions, weights = append(positions, k/values), append(weights, 1/values)
		}
		return positions, weights
	}
	for i := range count {
		t := reach * (float64(2*i+1)/count - 1)
		u := 1 / (1 + math.Exp(-math.Pi*math.Sinh(t)))
		positions, weights = append(positions, u), append(weights, 2*reach/count*math.Pi*math.Cosh(t)*u*(1-u))
	}
	return positions, weights
}

func (h *histogram) panel(name string, room int) *panel {
	if h.Total == 0 {
		return unitPanel("no finite draws", nil, nil, func(draw.Canvas, func(x, y float64) vg.Point) {})
	}
	title := report.ShortName(name, room)
	if outside := h.Outside(); outside != "" {
		title = report.ShortName(name, room-len(outside)-3) + " (" + outside + ")"
	}
	return unitPanel(title, report.Ticks(h.Low, h.High, h.Whole, room*3/4), nil, h.draw)
}

func (h *histogram) draw(c draw.Canvas, at func(x, y float64) vg.Point) {
	stack := h.Pooled()
	tallest := float64(slices.Max(stack))
	top := tallest
	for _, p := range h.curve {
		top = max(top, min(p.count, 1.5*tallest)) // a pole would flatten the bars
	}
	// Each layer is painted over the taller ones. Chains that share a colour share a layer.
	for layer := min(len(h.Counts), len(palette)) - 1; layer >= 0; layer-- {
		outline := []vg.Point{at(0, 0)}
		for bin, n := range stack {
			left, right := float64(bin)/float64(len(stack)), float64(bin+1)/float64(len(stack))
			if len(stack) == 1 {
				left, right = 0.48, 0.52
				outline[0] = at(left, 0)
			}
			outline = append(outline, at(left, float64(n)/top), at(right, float64(n)/top))
			for chain := layer; chain < len(h.Counts); chain += len(palette) {
				stack[bin] -= h.Counts[chain][bin]
			}
		}
		c.FillPolygon(Color(layer), append(outline, vg.Point{X: outline[len(outline)-1].X, Y: outline[0].Y}))
	}
	line := make([]vg.Point, len(h.curve))
	for i, p := range h.curve {
		line[i] = at(p.position, min(p.count/top, 10))
	}
	if len(line) > 0 {
		c.StrokeLines(formulaLine(), c.ClipLinesY(line)...)
	}
}
