package figure

import (
	"cmp"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"slicer/internal/predict"
	"slicer/internal/prose"
	"slicer/internal/report"
)

const survivalPoints = 300

// survivalPanel compares a censored variable with its copies, which are not censored.
// Their densities would differ even under the true model; their survival curves do not.
func survivalPanel(c predict.Check) *panel {
	low, high := extent(predict.Check{Observed: c.Observed})
	if low == high {
		low, high = low-0.5, high+0.5
	}
	ticks := report.Ticks(low, high, false, checkRoom*3/4)
	p := unitPanel(prose.Shorten(c.Name, checkRoom), ticks, verticalTicks(0, 1, false), func(canvas draw.Canvas, at func(x, y float64) vg.Point) {
		stroke := func(style draw.LineStyle, curve []float64) {
			line := make([]vg.Point, len(curve))
			for i, share := range curve {
				line[i] = at(float64(i)/(survivalPoints-1), share)
			}
			canvas.StrokeLines(style, line)
		}
		for _, values := range c.Copies {
			stroke(copyLine(), kaplanMeier(values, make([]bool, len(values)), low, high))
		}
		stroke(observedLine(), kaplanMeier(c.Observed, c.IsBound, low, high))
	})
	p.xLabel, p.yLabel = "the observed curve is Kaplan and Meier's", "share above"
	return p
}

// kaplanMeier estimates P(Y > y) at evenly spaced y. A row censored at the time of an event is still at risk of it.
func kaplanMeier(times []float64, isBound []bool, low, high float64) []float64 {
	type row struct {
		time     float64
		censored int
	}
	var rows []row
	for i, time := range times {
		if rows = append(rows, row{time: time}); isBound[i] {
			rows[i].censored = 1
		}
	}
	slices.SortFunc(rows, func(a, b row) int { return cmp.Or(cmp.Compare(a.time, b.time), a.censored-b.censored) })
	curve, share := make([]float64, survivalPoints), 1.0
	for i := range curve {
		for y := low + (high-low)*float64(i)/(survivalPoints-1); len(rows) > 0 && !(rows[0].time > y); rows = rows[1:] {
			share *= 1 - float64(1-rows[0].censored)/float64(len(rows))
		}
		curve[i] = share
	}
	return curve
}
