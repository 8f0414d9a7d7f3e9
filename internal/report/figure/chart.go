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
	Title   string
	Columns int
	Charts  []Chart
}

// A Chart always has a log x axis.
type Chart struct {
	Title, X, Y string
	LogY        bool
	Ceiling     float64   // if not 0, curves run off the top above this
	Names       []string  // if set, the y values 0, 1, ... stand for these
	Oracles     []float64 // least possible costs, drawn as levels
	Curves      []Curve
}

// Add adds curves.
func (c *Chart) Add(curves ...Curve) { c.Curves = append(c.Curves, curves...) }

// A Curve with a label has a key in the legend.
type Curve struct {
	Label  string
	Hue    int // for Color, or Grey
	Stroke Stroke
	Dots   bool
	X, Y   []float64
}

// Add adds a point.
func (c *Curve) Add(x, y float64) { c.X, c.Y = append(c.X, x), append(c.Y, y) }

// Grey is the hue of a curve that stands back.
const Grey = -1

// A Stroke is how a curve's points are joined.
type Stroke int

const (
	Solid Stroke = iota
	Dashed
	Dotted
	NoLine
)

func (c Curve) style() draw.LineStyle {
	style := draw.LineStyle{Color: color.Gray{Y: 0x88}, Width: 1.4}
	if c.Hue != Grey {
		style.Color = Color(c.Hue)
	}
	style.Dashes = [...][]vg.Length{Solid: nil, Dashed: {5, 3}, Dotted: {1.4, 2}, NoLine: nil}[c.Stroke]
	return style
}

func referenceLine() draw.LineStyle {
	return draw.LineStyle{Color: color.Black, Width: 0.7, Dashes: []vg.Length{3, 3}}
}

// Write writes the figure to w, in the format of path's extension.
func (s Sheet) Write(w io.Writer, path string) error {
	grid := Grid{Title: s.Title, Columns: min(s.Columns, len(s.Charts))}
	grid.Width, grid.Height = [...]vg.Length{520, 380, 290, 225}[min(grid.Columns, 4)-1], 230
	if grid.Columns <= 2 {
		grid.Height = 290
	}
	hasOracle := false
	for _, c := range s.Charts {
		grid.Panels = append(grid.Panels, c.panel())
		hasOracle = hasOracle || len(c.Oracles) > 0
		for _, line := range c.Curves {
			if line.Label != "" && !slices.ContainsFunc(grid.Legend, func(k Key) bool { return k.Label == line.Label }) {
				grid.Legend = append(grid.Legend, Key{Label: line.Label, Line: line.style()})
			}
		}
	}
	if hasOracle {
		grid.Legend = append(grid.Legend, Key{Label: "oracle", Line: referenceLine()})
	}
	return grid.Write(w, path)
}

func (c Chart) axes() (x, y scale) {
	var xs []float64
	ys := slices.Clone(c.Oracles)
	for _, line := range c.Curves {
		xs, ys = append(xs, line.X...), append(ys, line.Y...)
	}
	if c.Ceiling > 0 {
		for i := range ys {
			ys[i] = min(ys[i], c.Ceiling)
		}
	}
	if c.Names != nil {
		ys = []float64{-0.3, float64(len(c.Names)) - 0.7}
	}
	return scaleOver(xs, true), scaleOver(ys, c.LogY)
}

// panel is nil, a gap, for a chart without curves.
func (c Chart) panel() *panel {
	if len(c.Curves) == 0 {
		return nil
	}
	x, y := c.axes()
	xTicks, yTicks := x.ticks(), y.ticks()
	if c.Names != nil {
		yTicks = nil
		for i, name := range c.Names {
			yTicks = append(yTicks, report.Tick{Position: y.position(float64(i)), Label: name})
		}
	}
	p := unitPanel(c.Title, xTicks, yTicks, func(canvas draw.Canvas, at func(x, y float64) vg.Point) {
		for _, tick := range yTicks {
			canvas.StrokeLines(draw.LineStyle{Color: color.Gray{Y: 0xe6}, Width: 0.5}, []vg.Point{at(0, tick.Position), at(1, tick.Position)})
		}
		for _, line := range c.Curves {
			var points []vg.Point
			for i := range line.X {
				if x.shows(line.X[i]) && y.shows(line.Y[i]) {
					points = append(points, at(x.position(line.X[i]), y.position(line.Y[i])))
				}
			}
			line.draw(canvas, points)
		}
		for _, oracle := range c.Oracles {
			canvas.StrokeLines(referenceLine(), []vg.Point{at(0, y.position(oracle)), at(1, y.position(oracle))})
		}
	})
	p.xLabel, p.yLabel = c.X, c.Y
	return p
}

func (c Curve) draw(canvas draw.Canvas, points []vg.Point) {
	if c.Stroke != NoLine && len(points) > 1 {
		canvas.StrokeLines(c.style(), canvas.ClipLinesY(points)...)
	}
	// A line with points enough to show its shape needs no dots.
	const fewPoints = 8
	if !c.Dots || (c.Stroke != NoLine && len(points) > fewPoints) {
		return
	}
	for _, point := range points {
		canvas.DrawGlyph(draw.GlyphStyle{Color: c.style().Color, Radius: 2.4, Shape: draw.CircleGlyph{}}, point)
	}
}
