package figure

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"slicer/internal/diag"
	"slicer/internal/report"
)

// verticalTicks gives about four, however long their labels.
func verticalTicks(low, high float64, whole bool) []report.Tick {
	widest := 0
	for _, tick := range report.Ticks(low, high, whole, math.MaxInt32) {
		widest = max(widest, len(tick.Label))
	}
	return report.Ticks(low, high, whole, 6*(widest+2))
}

// chainColor lets chains show through each other.
func chainColor(chain, chains int) color.NRGBA {
	c := Color(chain)
	if chains > 1 {
		c.A = 0xb4
	}
	return c
}

// tracePanel draws at most points evenly spaced draws of each chain.
func tracePanel(v diag.Variable, points, stride, room int) *panel {
	chains := v.Chains[:min(len(v.Chains), MaxChains)]
	longest := 0
	for _, chain := range chains {
		longest = max(longest, len(chain))
	}
	step := max(1, (longest+points-1)/points)
	low, high, whole := math.Inf(1), math.Inf(-1), true
	for _, chain := range chains {
		for i := 0; i < len(chain); i += step {
			if x := chain[i]; x-x == 0 {
				low, high, whole = min(low, x), max(high, x), whole && x == math.Trunc(x)
			}
		}
	}
	var yTicks []report.Tick
	if low <= high {
		yTicks = verticalTicks(low, high, whole)
	}
	last := float64(longest * stride)
	xTicks := report.Ticks(0, last, true, room*2/3)
	return unitPanel(report.ShortName(v.Name, room), xTicks, yTicks, func(c draw.Canvas, at func(x, y float64) vg.Point) {
		for number, chain := range chains {
			var line []vg.Point
			for i := 0; i < len(chain); i += step {
				if x := chain[i]; x-x == 0 {
					line = append(line, at(float64((i+1)*stride)/last, report.Position(x, low, high)))
				}
			}
			if len(line) == 1 {
				dots(c, line, Color(number))
			}
			c.StrokeLines(draw.LineStyle{Color: chainColor(number, len(chains)), Width: 0.6}, line)
		}
	})
}

// pairPanel is a scatter of evenly spaced draws, over the range of their histograms.
func pairPanel(x, y diag.Variable, room int) *panel {
	across, up := report.NewHistogram(x, 60), report.NewHistogram(y, 60)
	if across.Total == 0 || up.Total == 0 {
		return nil
	}
	chains := min(len(x.Chains), MaxChains)
	step := max(1, x.Len()/len(x.Chains)*chains/maxPairPoints)
	title := report.ShortName(y.Name, room/2-5) + " against " + report.ShortName(x.Name, room/2-5)
	xTicks, yTicks := report.Ticks(across.Low, across.High, across.Whole, room*2/3), verticalTicks(up.Low, up.High, up.Whole)
	return unitPanel(title, xTicks, yTicks, func(c draw.Canvas, at func(x, y float64) vg.Point) {
		for number := range chains {
			var points []vg.Point
			for i := 0; i < min(len(x.Chains[number]), len(y.Chains[number])); i += step {
				u := report.Position(x.Chains[number][i], across.Low, across.High)
				v := report.Position(y.Chains[number][i], up.Low, up.High)
				if 0 <= u && u <= 1 && 0 <= v && v <= 1 {
					points = append(points, at(u, v))
				}
			}
			dots(c, points, chainColor(number, chains))
		}
	})
}

func dots(c draw.Canvas, points []vg.Point, ink color.Color) { squares(c, points, ink, 1.8) }

// squares draws each point as a stroke as long as it is wide: one short path, where glyphs would take an element each.
func squares(c draw.Canvas, points []vg.Point, ink color.Color, size vg.Length) {
	var path vg.Path
	for _, p := range points {
		path.Move(vg.Point{X: p.X - size/2, Y: p.Y})
		path.Line(vg.Point{X: p.X + size/2, Y: p.Y})
	}
	if len(path) > 0 {
		c.SetLineStyle(draw.LineStyle{Color: ink, Width: size})
		c.Stroke(path)
	}
}
