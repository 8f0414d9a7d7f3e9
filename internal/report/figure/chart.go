package figure

import (
	"image/color"
	"io"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"slicer/internal/report"
)

// A Sheet is a figure of line charts with one legend.
type Sheet struct {
	title   string
	columns int
	charts  []chart
}

// A chart always has a log x axis.
type chart struct {
	title, x, y string
	logY        bool
	ceiling     float64   // if not 0, curves run off the top above this
	names       []string  // if set, the y values 0, 1, ... stand for these
	oracles     []float64 // least possible costs, drawn as levels
	curves      []curve
}

func (c *chart) add(curves ...curve) { c.curves = append(c.curves, curves...) }

// A curve with a label has a key in the legend.
type curve struct {
	label  string
	hue    int // for Color, or grey
	stroke stroke
	dots   bool
	x, y   []float64
}

func (c *curve) add(x, y float64) { c.x, c.y = append(c.x, x), append(c.y, y) }

const grey = -1

type stroke int

const (
	solid stroke = iota
	dashed
	dotted
	noLine
)

func (c curve) style() draw.LineStyle {
	style := draw.LineStyle{Color: color.Gray{Y: 0x88}, Width: 1.4}
	if c.hue != grey {
		style.Color = Color(c.hue)
	}
	style.Dashes = [...][]vg.Length{solid: nil, dashed: {5, 3}, dotted: {1.4, 2}, noLine: nil}[c.stroke]
	return style
}

func oracleLine() draw.LineStyle {
	return draw.LineStyle{Color: color.Black, Width: 0.7, Dashes: []vg.Length{3, 3}}
}

// Write writes the figure to w, in the format of path's extension.
func (s Sheet) Write(w io.Writer, path string) error {
	grid := Grid{Title: s.title, Columns: min(s.columns, len(s.charts))}
	grid.Width, grid.Height = [...]vg.Length{520, 380, 290, 225}[min(grid.Columns, 4)-1], 230
	if grid.Columns <= 2 {
		grid.Height = 290
	}
	hasOracle := false
	for _, c := range s.charts {
		grid.Panels = append(grid.Panels, c.panel())
		hasOracle = hasOracle || len(c.oracles) > 0
		for _, line := range c.curves {
			if line.label != "" && !slices.ContainsFunc(grid.Legend, func(k Key) bool { return k.Label == line.label }) {
				grid.Legend = append(grid.Legend, Key{Label: line.label, Line: line.style()})
			}
		}
	}
	if hasOracle {
		grid.Legend = append(grid.Legend, Key{Label: "oracle", Line: oracleLine()})
	}
	return grid.Write(w, path)
}

func (c chart) axes() (x, y scale) {
	var xs []float64
	ys := slices.Clone(c.oracles)
	for _, line := range c.curves {
		xs, ys = append(xs, line.x...), append(ys, line.y...)
	}
	if c.ceiling > 0 {
		for i := range ys {
			ys[i] = min(ys[i], c.ceiling)
		}
	}
	if c.names != nil {
		ys = []float64{-0.3, float64(len(c.names)) - 0.7}
	}
	return scaleOver(xs, true), scaleOver(ys, c.logY)
}

// panel is nil, a gap, for a chart without curves.
func (c chart) panel() *panel {
	if len(c.curves) == 0 {
		return nil
	}
	x, y := c.axes()
	xTicks, yTicks := x.ticks(), y.ticks()
	if c.names != nil {
		yTicks = nil
		for i, name := range c.names {
			yTicks = append(yTicks, report.Tick{Position: y.position(float64(i)), Label: name})
		}
	}
	p := unitPanel(c.title, xTicks, yTicks, func(canvas draw.Canvas, at func(x, y float64) vg.Point) {
		for _, tick := range yTicks {
			canvas.StrokeLines(draw.LineStyle{Color: color.Gray{Y: 0xe6}, Width: 0.5}, []vg.Point{at(0, tick.Position), at(1, tick.Position)})
		}
		for _, line := range c.curves {
			var points []vg.Point
			for i := range line.x {
				if x.shows(line.x[i]) && y.shows(line.y[i]) {
					points = append(points, at(x.position(line.x[i]), y.position(line.y[i])))
				}
			}
			line.draw(canvas, points)
		}
		for _, oracle := range c.oracles {
			canvas.StrokeLines(oracleLine(), []vg.Point{at(0, y.position(oracle)), at(1, y.position(oracle))})
		}
	})
	p.xLabel, p.yLabel = c.x, c.y
	return p
}

func (c curve) draw(canvas draw.Canvas, points []vg.Point) {
	if c.stroke != noLine && len(points) > 1 {
		canvas.StrokeLines(c.style(), canvas.ClipLinesY(points)...)
	}
	// A line with points enough to show its shape needs no dots.
	const fewPoints = 8
	if !c.dots || (c.stroke != noLine && len(points) > fewPoints) {
		return
	}
	for _, point := range points {
		canvas.DrawGlyph(draw.GlyphStyle{Color: c.style().Color, Radius: 2.4, Shape: draw.CircleGlyph{}}, point)
	}
}
