package figure

import (
	"bytes"
	"compress/zlib"
	"fmt"
	"image"
	"image/color"
	"io"
	"maps"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// pdfCanvas is a one-page PDF. gonum's own PDF canvas garbles text beyond
// ASCII, stamps the time into the file, and slows the start of every run.
type pdfCanvas struct {
	width, height vg.Length
	content       bytes.Buffer
	opacities     map[uint8]bool
}

func newPDFCanvas(width, height vg.Length) *pdfCanvas {
	c := &pdfCanvas{width: width, height: height, opacities: map[uint8]bool{}}
	c.content.WriteString("1 j\n") // round joins: a mitre would lengthen a trace's spikes
	return c
}

func (c *pdfCanvas) printf(format string, args ...any) { fmt.Fprintf(&c.content, format+"\n", args...) }

func (c *pdfCanvas) Size() (width, height vg.Length) { return c.width, c.height }
func (c *pdfCanvas) SetLineWidth(width vg.Length)    { c.printf("%.2f w", width) }
func (c *pdfCanvas) Translate(by vg.Point)           { c.printf("1 0 0 1 %.2f %.2f cm", by.X, by.Y) }
func (c *pdfCanvas) Scale(x, y float64)              { c.printf("%f 0 0 %f 0 0 cm", x, y) }
func (c *pdfCanvas) Push()                           { c.printf("q") }
func (c *pdfCanvas) Pop()                            { c.printf("Q") }
func (c *pdfCanvas) Stroke(path vg.Path)             { c.paint(path, "S") }
func (c *pdfCanvas) Fill(path vg.Path)               { c.paint(path, "f") }

func (c *pdfCanvas) SetLineDash(pattern []vg.Length, offset vg.Length) {
	c.printf("%.2f %.2f d", pattern, offset)
}

func (c *pdfCanvas) Rotate(angle float64) {
	sin, cos := math.Sincos(angle)
	c.printf("%f %f %f %f 0 0 cm", cos, sin, -sin, cos)
}

func (c *pdfCanvas) SetColor(ink color.Color) {
	if ink == nil {
		ink = color.Black
	}
	n := color.NRGBAModel.Convert(ink).(color.NRGBA)
	c.opacities[n.A] = true
	rgb := fmt.Sprintf("%.3f %.3f %.3f", float64(n.R)/255, float64(n.G)/255, float64(n.B)/255)
	c.printf("%s RG %s rg /A%d gs", rgb, rgb, n.A)
}

// DrawImage completes vg.Canvas. Figures are made of shapes and text alone.
func (c *pdfCanvas) DrawImage(vg.Rectangle, image.Image) { panic("figure: a PDF cannot hold an image") }

// FillString writes ASCII in Helvetica, which every reader has and whose
// metrics Liberation Sans shares. Other text is drawn as shapes.
func (c *pdfCanvas) FillString(face font.Face, at vg.Point, text string) {
	if !strings.ContainsFunc(text, func(r rune) bool { return r > '~' }) {
		c.printf("BT /Sans %.2f Tf %.2f %.2f Td <%x> Tj ET", face.Font.Size, at.X, at.Y, text)
		return
	}
	for _, r := range text {
		c.Fill(glyphPath(face, at, r))
		at.X += face.Width(string(r))
	}
}

func (c *pdfCanvas) paint(path vg.Path, operator string) {
	if len(path) == 0 {
		return
	}
	var pen vg.Point
	for _, part := range path {
		switch part.Type {
		case vg.MoveComp:
			c.printf("%.2f %.2f m", part.Pos.X, part.Pos.Y)
		case vg.LineComp:
			c.printf("%.2f %.2f l", part.Pos.X, part.Pos.Y)
		case vg.CurveComp:
			first, second := part.Control[0], part.Control[len(part.Control)-1]
			if len(part.Control) == 1 { // PDF has only cubic curves
				first, second = pen.Add(first.Sub(pen).Scale(2.0/3)), part.Pos.Add(second.Sub(part.Pos).Scale(2.0/3))
			}
			c.printf("%.2f %.2f %.2f %.2f %.2f %.2f c", first.X, first.Y, second.X, second.Y, part.Pos.X, part.Pos.Y)
		case vg.ArcComp: // only ever a dot, which a polygon draws as well
			const sides = 24
			for i := range sides + 1 {
				sin, cos := math.Sincos(part.Start + part.Angle*float64(i)/sides)
				c.printf("%.2f %.2f l", part.Pos.X+part.Radius*vg.Length(cos), part.Pos.Y+part.Radius*vg.Length(sin))
			}
		case vg.CloseComp:
			c.printf("h")
		}
		pen = part.Pos
	}
	c.printf("%s", operator)
}

// WriteTo writes the document: its objects, then a table of their offsets.
func (c *pdfCanvas) WriteTo(w io.Writer) (int64, error) {
	var packed, file bytes.Buffer
	packer := zlib.NewWriter(&packed)
	if _, err := packer.Write(c.content.Bytes()); err != nil {
		return 0, err
	}
	if err := packer.Close(); err != nil {
		return 0, err
	}
	states := ""
	for _, a := range slices.Sorted(maps.Keys(c.opacities)) {
		states += fmt.Sprintf("/A%d << /CA %.3f /ca %.3[2]f >> ", a, float64(a)/255)
	}
	objects := []string{
		"<< /Type /Catalog /Pages 2 0 R >>",
		"<< /Type /Pages /Kids [3 0 R] /Count 1 >>",
		fmt.Sprintf("<< /Type /Page /Parent 2 0 R /MediaBox [0 0 %.2f %.2f] /Contents 5 0 R "+
			"/Resources << /Font << /Sans 4 0 R >> /ExtGState << %s>> >> >>", c.width, c.height, states),
		"<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica /Encoding /WinAnsiEncoding >>",
		fmt.Sprintf("<< /Length %d /Filter /FlateDecode >>\nstream\n%s\nendstream", packed.Len(), &packed),
	}
	file.WriteString("%PDF-1.4\n%\xe2\xe3\xcf\xd3\n")
	offsets := fmt.Sprintf("xref\n0 %d\n0000000000 65535 f \n", len(objects)+1)
	for i, object := range objects {
		offsets += fmt.Sprintf("%010d 00000 n \n", file.Len())
		fmt.Fprintf(&file, "%d 0 obj\n%s\nendobj\n", i+1, object)
	}
	fmt.Fprintf(&file, "%strailer\n<< /Size %d /Root 1 0 R >>\nstartxref\n%d\n%%%%EOF\n", offsets, len(objects)+1, file.Len())
	return file.WriteTo(w)
}
