package figure

import (
	"strings"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// outliningCanvas draws text beyond ASCII as shapes. The PDF canvas reads
// UTF-8 as Windows-1252, which would garble λ and µ.
type outliningCanvas struct{ vg.CanvasWriterTo }

func (c outliningCanvas) FillString(face font.Face, at vg.Point, text string) {
	if !strings.ContainsFunc(text, func(r rune) bool { return r > '~' }) {
		c.CanvasWriterTo.FillString(face, at, text)
		return
	}
	for _, r := range text {
		if path := glyphPath(face, at, r); len(path) > 0 {
			c.Fill(path)
		}
		at.X += face.Width(string(r))
	}
}

// glyphPath is empty if the font cannot draw r.
func glyphPath(face font.Face, at vg.Point, r rune) vg.Path {
	const em = 1000
	index, err := face.Face.GlyphIndex(nil, r)
	if err != nil {
		return nil
	}
	segments, err := face.Face.LoadGlyph(nil, index, fixed.I(em), nil)
	if err != nil {
		return nil
	}
	unit := face.Font.Size / vg.Length(fixed.I(em))
	var path vg.Path
	var pen vg.Point
	for _, segment := range segments {
		var p [3]vg.Point
		for i, arg := range segment.Args {
			p[i] = vg.Point{X: at.X + vg.Length(arg.X)*unit, Y: at.Y - vg.Length(arg.Y)*unit}
		}
		switch segment.Op {
		case sfnt.SegmentOpMoveTo:
			pen = p[0]
			path.Move(pen)
		case sfnt.SegmentOpLineTo:
			pen = p[0]
			path.Line(pen)
		case sfnt.SegmentOpQuadTo: // PDF has only cubic curves
			control := p[0].Scale(2.0 / 3)
			path.CubeTo(pen.Scale(1.0/3).Add(control), p[1].Scale(1.0/3).Add(control), p[1])
			pen = p[1]
		case sfnt.SegmentOpCubeTo:
			pen = p[2]
			path.CubeTo(p[0], p[1], pen)
		}
	}
	return path
}
