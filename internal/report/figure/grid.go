// Package figure draws results with gonum/plot, as SVG, PNG or PDF.
package figure

import (
	"bytes"
	"fmt"
	"image/color"
	"io"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// CheckPath refuses a file name whose extension picks no format. Call it before the work starts.
func CheckPath(path string) error {
	switch extension(path) {
	case ".svg", ".png", ".pdf":
		return nil
	}
	return fmt.Errorf("cannot tell the format of the figure %q: end its name in .svg, .png or .pdf", path)
}

func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }

// Grid is a figure of aligned panels, filled row by row. A nil panel leaves a gap.
type Grid struct {
	Title         string
	Legend        []Key // under the title, for all panels
	Panels        []*panel
	Columns       int
	Width, Height vg.Length // of one panel
	bands         []band    // under the panels
}

// A band is a row of panels with a height of its own, across the whole figure.
type band struct {
	panels []*panel
	height vg.Length
}

// Key is one entry of a figure's legend: a short line and its meaning.
type Key struct {
	Label string
	Line  draw.LineStyle
}

// Write writes the figure to w in one call, in the format of path's extension.
func (g Grid) Write(w io.Writer, path string) error {
	if err := CheckPath(path); err != nil {
		return err
	}
	g.Columns = max(g.Columns, 1)
	rows, below := (len(g.Panels)+g.Columns-1)/g.Columns, vg.Length(0)
	for _, b := range g.bands {
		below += b.height
	}
	width := vg.Length(g.Columns)*g.Width + 2*margin
	heading := g.layOutHeading(width)
	canvas := newCanvas(extension(path), width, vg.Length(rows)*g.Height+below+heading.height+margin)
	page := draw.New(canvas)
	page.SetColor(color.White)
	page.Fill(page.Path())
	g.drawHeading(page, heading)
	body := draw.Crop(page, margin, -margin, margin, -heading.height)
	g.drawPanels(draw.Crop(body, 0, 0, below, 0), rows)
	for _, b := range g.bands {
		area := body
		area.Max.Y, area.Min.Y = body.Min.Y+below, body.Min.Y+below-b.height
		Grid{Panels: b.panels, Columns: len(b.panels)}.drawPanels(area, 1)
		below -= b.height
	}

	var encoded bytes.Buffer
	if _, err := canvas.WriteTo(&encoded); err != nil {
		return fmt.Errorf("cannot draw %s: %w", path, err)
	}
	out := encoded.Bytes()
	if extension(path) == ".svg" {
		// Arial has the same metrics; without it, a viewer that lacks the font falls back to a serif.
		out = bytes.ReplaceAll(out, []byte(`"font-family:Liberation Sans;`), []byte(`"font-family:Liberation Sans,Arial,sans-serif;`))
	}
	_, err := w.Write(out)
	return err
}

const margin vg.Length = 10

func newCanvas(extension string, width, height vg.Length) vg.CanvasWriterTo {
	switch extension {
	case ".png":
		dpi := 144
		if width*height > 1500*1500 {
			dpi = 96
		}
		return vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(dpi))}
	case ".pdf":
		return newPDFCanvas(width, height)
	}
	return vgsvg.New(width, height)
}

// drawPanels aligns the panels' squares along each row and each column.
func (g Grid) drawPanels(page draw.Canvas, rows int) {
	lefts, bottoms := make([]vg.Length, g.Columns), make([]vg.Length, rows)
	for i, p := range g.Panels {
		if p != nil {
			row, column, m := i/g.Columns, i%g.Columns, p.margins()
			lefts[column], bottoms[row] = max(lefts[column], m.left), max(bottoms[row], m.bottom)
		}
	}
	tiles := draw.Tiles{Rows: rows, Cols: g.Columns}
	for i, p := range g.Panels {
		if p != nil {
			row, column, m := i/g.Columns, i%g.Columns, p.margins()
			m.left, m.bottom = lefts[column], bottoms[row]
			p.draw(tiles.At(page, column, row), m)
		}
	}
}

// heading places the legend's keys, as distances from the top left corner.
type heading struct {
	keys   []vg.Point
	height vg.Length
}

const (
	titleSize, keySize  = 13, 10
	keyLength, keySpace = 22, 16
)

func (g Grid) layOutHeading(width vg.Length) heading {
	h := heading{height: margin}
	if g.Title != "" {
		h.height += titleSize + margin
	}
	x := margin
	for _, key := range g.Legend {
		needed := keyLength + 4 + textStyle(keySize, draw.XLeft, draw.YCenter).Width(key.Label)
		if x > margin && x+needed > width-margin {
			x, h.height = margin, h.height+keySpace
		}
		h.keys = append(h.keys, vg.Point{X: x, Y: h.height + keySize/2})
		x += needed + keySpace
	}
	if len(g.Legend) > 0 {
		h.height += keySize + margin
	}
	return h
}

func (g Grid) drawHeading(page draw.Canvas, h heading) {
	title, label := textStyle(titleSize, draw.XLeft, draw.YTop), textStyle(keySize, draw.XLeft, draw.YCenter)
	page.FillText(title, vg.Point{X: margin, Y: page.Max.Y - margin}, g.Title)
	for i, key := range g.Legend {
		x, y := h.keys[i].X, page.Max.Y-h.keys[i].Y
		page.StrokeLine2(key.Line, x, y, x+keyLength, y)
		page.FillText(label, vg.Point{X: x + keyLength + 4, Y: y}, key.Label)
	}
}
