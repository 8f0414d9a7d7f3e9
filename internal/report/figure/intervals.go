package figure

import (
	"fmt"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"slicer/internal/diag"
	"slicer/internal/prose"
	"slicer/internal/report"
)

// Limits that keep an interval plot readable and its file small.
const (
	labelledWidth, labelledRow = 240, 12 // in points: the least width of a panel, and the height of a row
	mostLabelledRows           = 50
	// An array too long for labels gets an overview of mostOverviewed elements, and so many extremes with labels.
	mostOverviewed, extremes = 1000, 30
	labelLength              = 24
)

// intervalBands plots an array's medians and 90% intervals across a figure of this width.
func intervalBands(e report.Effects, width vg.Length) []band {
	n, mostPanels := len(e.Labels), int(width/labelledWidth)
	name := report.ShortName(e.Name, labelLength)
	if n <= mostPanels*mostLabelledRows {
		panels := min(mostPanels, (n-1)/(mostLabelledRows/2)+1)
		return []band{labelled(e, slices.Repeat([]string{name + ": median and 90% interval"}, panels))}
	}
	return []band{
		{[]*panel{overview(e, name, int(width/7))}, 220},
		labelled(e.Extremes(extremes), []string{fmt.Sprintf("%s: the lowest %d", name, extremes/2), fmt.Sprintf("%s: the highest %d", name, extremes/2)}),
	}
}

// labelled spreads the elements over a panel for each title, top to bottom, on one scale.
func labelled(e report.Effects, titles []string) band {
	const frame = 50 // a panel's title and axis
	rows := (len(e.Labels) + len(titles) - 1) / len(titles)
	low, high := e.Range()
	level := func(row int) float64 { return 1 - (float64(row)+0.5)/float64(rows) }
	b := band{height: vg.Length(rows*labelledRow + frame)}
	for i, title := range titles {
		first := i * rows
		part := e.Summaries[first:min(first+rows, len(e.Labels))]
		labels := make([]report.Tick, len(part))
		for row := range part {
			labels[row] = report.Tick{Position: level(row), Label: report.ShortName(e.Labels[first+row], labelLength)}
		}
		b.panels = append(b.panels, unitPanel(title, report.Ticks(low, high, false, 80/len(titles)), labels,
			func(c draw.Canvas, at func(x, y float64) vg.Point) {
				for row := range part {
					c.StrokeLines(draw.LineStyle{Color: color.Gray{Y: 0xee}, Width: 0.5}, []vg.Point{at(0, level(row)), at(1, level(row))})
				}
				drawIntervals(c, part, low, high, 1.4, func(value float64, row int) vg.Point { return at(value, level(row)) })
				drawZero(c, low, high, at)
			}))
	}
	return b
}

// overview stands the intervals upright, in the array's own order, with a few of their labels.
func overview(e report.Effects, name string, room int) *panel {
	step := (len(e.Labels) + mostOverviewed - 1) / mostOverviewed
	var part []diag.Summary
	for i := 0; i < len(e.Labels); i += step {
		part = append(part, e.Summaries[i])
	}
	title := fmt.Sprintf("%s: median and 90%% interval of %s", name, prose.Plural(len(e.Labels), "element"))
	if step > 1 {
		title += fmt.Sprintf(" (one in %d)", step)
	}
	place := func(element float64) float64 { return (element + 0.5) / float64(len(e.Labels)) }
	var labels []report.Tick
	last := float64(len(e.Labels) - 1)
	for _, tick := range report.Ticks(0, last, true, room/3) {
		element := math.Round(tick.Position * last)
		labels = append(labels, report.Tick{Position: place(element), Label: report.ShortName(e.Labels[int(element)], labelLength/2)})
	}
	low, high := e.Range()
	return unitPanel(title, labels, verticalTicks(low, high, false), func(c draw.Canvas, at func(x, y float64) vg.Point) {
		drawIntervals(c, part, low, high, 0.5, func(value float64, i int) vg.Point { return at(place(float64(i*step)), value) })
		drawZero(c, low, high, func(value, along float64) vg.Point { return at(along, value) })
	})
}

// drawIntervals draws them all as one path. at places a value, from 0 to 1, of element i.
func drawIntervals(c draw.Canvas, summaries []diag.Summary, low, high float64, width vg.Length, at func(value float64, i int) vg.Point) {
	var lines vg.Path
	var medians []vg.Point
	for i, s := range summaries {
		if report.HasInterval(s) {
			lines.Move(at(report.Position(s.Q5, low, high), i))
			lines.Line(at(report.Position(s.Q95, low, high), i))
			medians = append(medians, at(report.Position(s.Median, low, high), i))
		}
	}
	if len(lines) > 0 {
		c.SetLineStyle(draw.LineStyle{Color: Color(5), Width: width})
		c.Stroke(lines)
		squares(c, medians, Color(0), 3*width)
	}
}

func drawZero(c draw.Canvas, low, high float64, at func(value, along float64) vg.Point) {
	if zero := report.Position(0, low, high); low < 0 && high > 0 {
		c.StrokeLines(referenceLine(), []vg.Point{at(zero, 0), at(zero, 1)})
	}
}
