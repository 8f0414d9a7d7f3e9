package report

import (
	"io"
	"slices"

	"slicer/internal/prose"
	"slicer/internal/run"
)

// Draws streams rows of numbers. Each chain encodes its rows with an Encoder of
// its own, on any goroutine; one goroutine then passes the bytes to Write,
// chain after chain, and calls Close.
type Draws struct {
	out     io.Writer
	format  Format
	style   Style
	columns []string
	keys    []string // JSON
	widths  []int    // table
	started bool
}

// NewDraws writes nothing until the first Write or Close. Columns names every
// value of a row, .chain and .iteration too.
func NewDraws(out io.Writer, columns []string, format Format, style Style) *Draws {
	d := &Draws{out: out, format: format, style: style, columns: columns}
	switch format {
	case JSON:
		d.keys = jsonKeys(columns)
	case TableFormat:
		for _, name := range columns {
			width := prose.Width(prose.Printable(name))
			if len(name) == 0 || name[0] != '.' || name == ".logp" {
				width = max(width, min(14, max(9, style.width()/len(columns)-2)))
			}
			d.widths = append(d.widths, width)
		}
	}
	return d
}

// Write passes on bytes from an Encoder, after the header. They may be split anywhere.
func (d *Draws) Write(encoded []byte) (int, error) {
	if len(encoded) == 0 {
		return 0, nil
	}
	skip := 0
	if !d.started && d.format == JSON {
		skip = 1 // Every row opens with a comma, since no chain knows that it will be the first with a row.
	}
	if err := d.start(); err != nil {
		return 0, err
	}
	n, err := d.out.Write(encoded[skip:])
	return n + skip, err
}

// Close completes the document, however few rows came. It leaves the writer open.
func (d *Draws) Close() error {
	if err := d.start(); err != nil || d.format != JSON {
		return err
	}
	_, err := io.WriteString(d.out, jsonFooter)
	return err
}

func (d *Draws) start() error {
	if d.started {
		return nil
	}
	d.started = true
	var header []byte
	switch d.format {
	case CSV:
		header = appendCSVHeader(nil, d.columns)
	case JSON:
		header = []byte{'['}
	default:
		for i, name := range d.columns {
			name = prose.Printable(name)
			header = append(d.appendIndent(header, i, prose.Width(name)), d.style.paint(bold, name)...)
		}
		header = append(header, '\n')
	}
	_, err := d.out.Write(header)
	return err
}

// appendIndent writes the spaces that right-align text of this width in column i.
func (d *Draws) appendIndent(buf []byte, i, width int) []byte {
	spaces := max(0, d.widths[i]-width)
	if i > 0 {
		spaces += 2
	}
	for range spaces {
		buf = append(buf, ' ')
	}
	return buf
}

// encoder encodes the rows of one chain.
type encoder struct {
	draws   *Draws
	held    []float64 // table: the first rows, kept until they show which digits matter
	spreads []float64 // table: for each column, once known
}

// heldRows is how many rows a table looks at before it fixes its decimals.
const heldRows = 20

// Encoder returns an encoder for one chain. It may be called from any goroutine.
func (d *Draws) Encoder() run.Encoder { return &encoder{draws: d} }

// AppendRow appends one whole row, a value for each column. It allocates only to grow buf.
func (e *encoder) AppendRow(buf []byte, row []float64) []byte {
	switch e.draws.format {
	case CSV:
		end := len(buf)
		buf = slices.Grow(buf, len(row)*numberRoom)
		buf = buf[:cap(buf)]
		for _, x := range row {
			if digit := int64(x); float64(digit) == x && uint64(digit) < 10 { // as most chains' numbers are
				buf[end] = '0' + byte(digit)
				end += 2
			} else {
				end += putNumber((*[numberRoom]byte)(buf[end:]), x) + 1
			}
			buf[end-1] = ','
		}
		buf[end-1] = '\n'
		return buf[:end]
	case JSON:
		buf = append(buf, ",\n"...)
		for i, x := range row {
			buf = appendJSONNumber(append(buf, e.draws.keys[i]...), x)
		}
		return append(buf, '}')
	}
	if e.spreads != nil {
		return e.appendAligned(buf, row)
	}
	if e.held = append(e.held, row...); len(e.held) < heldRows*len(row) {
		return buf
	}
	return e.Flush(buf)
}

// Flush appends any rows still held back. Call it when the chain ends, for whatever reason.
func (e *encoder) Flush(buf []byte) []byte {
	if len(e.held) == 0 {
		return buf
	}
	columns := len(e.draws.columns)
	e.spreads = make([]float64, columns)
	values := make([]float64, len(e.held)/columns)
	for i := range columns {
		for r := range values {
			values[r] = e.held[r*columns+i]
		}
		e.spreads[i] = drawSpread(values)
	}
	for row := range slices.Chunk(e.held, columns) {
		buf = e.appendAligned(buf, row)
	}
	e.held = nil
	return buf
}

func (e *encoder) appendAligned(buf []byte, row []float64) []byte {
	var room [numberRoom]byte
	for i, x := range row {
		var text []byte
		if isFinite(x) {
			text = appendScaled(room[:0], x, e.spreads[i])
		} else {
			text = appendNumber(room[:0], x)
		}
		buf = append(e.draws.appendIndent(buf, i, len(text)), text...)
	}
	return append(buf, '\n')
}

// drawSpread is the spread to round single draws by: a quarter of their
// interquartile range, or 0 if all are whole numbers. It reorders values.
func drawSpread(values []float64) float64 {
	if allCounts(values...) {
		return 0
	}
	slices.Sort(values)
	n := len(values)
	return (values[n-1-n/4] - values[n/4]) / 4
}
