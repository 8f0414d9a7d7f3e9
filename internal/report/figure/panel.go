package figure

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"slicer/internal/report"
)

// A panel is one pair of axes round a unit square. It stands in for gonum's
// plot.Plot, whose package parses twelve fonts when any run starts, and whose
// axes lose draws such as 1e9 ± 0.01.
type panel struct {
	title, xLabel, yLabel string
	xTicks, yTicks        []report.Tick
	plotter               unitPlotter
}

// unitPlotter draws in a panel; at converts a point of the unit square.
type unitPlotter func(c draw.Canvas, at func(x, y float64) vg.Point)

func unitPanel(title string, xTicks, yTicks []report.Tick, plotter unitPlotter) *panel {
	return &panel{title: title, xTicks: xTicks, yTicks: yTicks, plotter: plotter}
}

// Sizes of type, and distances, in points.
const (
	panelTitleSize, labelSize, tickSize = 11, 10, 8.5

	axisGap    = 3 // between the square and an axis
	tickLength = 4
	tickReach  = axisGap + tickLength + 2 // from the square to a tick's label
	labelRoom  = labelSize + 5
	panelGap   = 6
)

// margins is the room that a panel needs round its square.
type margins struct{ left, right, top, bottom vg.Length }

func (p *panel) margins() margins {
	m := margins{left: 2 * panelGap, right: 2 * panelGap, top: panelTitleSize + 1.5*panelGap, bottom: tickReach + tickSize + panelGap}
	style := textStyle(tickSize, draw.XLeft, draw.YCenter)
	for _, tick := range p.yTicks {
		m.left = max(m.left, panelGap+tickReach+style.Width(tick.Label))
	}
	if p.yLabel != "" {
		m.left += labelRoom
	}
	if p.xLabel != "" {
		m.bottom += labelRoom
	}
	return m
}

// draw fills cell, with its square inside margins that it shares with its row and column.
func (p *panel) draw(cell draw.Canvas, m margins) {
	square := draw.Crop(cell, m.left, -m.right, m.bottom, -m.top)
	size := square.Size()
	at := func(x, y float64) vg.Point {
		return vg.Point{X: square.Min.X + vg.Length(x)*size.X, Y: square.Min.Y + vg.Length(y)*size.Y}
	}
	p.plotter(square, at)

	// centred writes text across the page, moved aside if it would leave the cell.
	centred := func(size vg.Length, align draw.YAlignment, x, y vg.Length, text string) {
		style := textStyle(size, draw.XCenter, align)
		half := style.Width(text) / 2
		cell.FillText(style, vg.Point{X: max(min(x, cell.Max.X-half), cell.Min.X+half), Y: y}, text)
	}
	middle, line := at(0.5, 0.5), draw.LineStyle{Color: color.Black, Width: 0.5}
	centred(panelTitleSize, draw.YBottom, middle.X, square.Max.Y+panelGap, p.title)
	centred(labelSize, draw.YTop, middle.X, square.Min.Y-tickReach-tickSize-4, p.xLabel)
	base, side := square.Min.Y-axisGap, square.Min.X-axisGap
	cell.StrokeLine2(line, square.Min.X, base, square.Max.X, base)
	for _, tick := range p.xTicks {
		x := at(tick.Position, 0).X
		cell.StrokeLine2(line, x, base, x, base-tickLength)
		centred(tickSize, draw.YTop, x, square.Min.Y-tickReach, tick.Label)
	}
	if len(p.yTicks) > 0 {
		cell.StrokeLine2(line, side, square.Min.Y, side, square.Max.Y)
	}
	for _, tick := range p.yTicks {
		y := at(0, tick.Position).Y
		cell.StrokeLine2(line, side, y, side-tickLength, y)
		cell.FillText(textStyle(tickSize, draw.XRight, draw.YCenter), vg.Point{X: square.Min.X - tickReach, Y: y + 1}, tick.Label)
	}
	upright := textStyle(labelSize, draw.XCenter, draw.YTop)
	upright.Rotation = math.Pi / 2
	cell.FillText(upright, vg.Point{X: cell.Min.X + panelGap, Y: middle.Y}, p.yLabel)
}
