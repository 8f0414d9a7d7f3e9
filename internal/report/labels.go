package report

import (
	"slicer/internal/prose"
	"slicer/internal/run"
)

// labelEncoder writes rows in which some columns are text.
type labelEncoder struct {
	draws  *Draws
	labels [][]string
}

// LabelEncoder is Encoder for rows whose value k in column i stands for labels[i][k].
// Columns with no labels are numbers. Call it before the first Write.
func (d *Draws) LabelEncoder(labels [][]string) run.Encoder {
	if labels == nil {
		return d.Encoder()
	}
	for i := range min(len(labels), len(d.widths)) {
		for _, label := range labels[i] {
			d.widths[i] = max(d.widths[i], prose.Width(prose.Printable(label)))
		}
	}
	return labelEncoder{d, labels}
}

func (e labelEncoder) AppendRow(buf []byte, row []float64) []byte {
	if e.draws.format == JSON {
		buf = append(buf, ",\n"...)
	}
	for i, x := range row {
		cell := Scaled(x, 0)
		if i < len(e.labels) && x >= 0 && x < float64(len(e.labels[i])) {
			cell = Text(e.labels[i][int(x)])
		}
		switch e.draws.format {
		case CSV:
			if i > 0 {
				buf = append(buf, ',')
			}
			buf = cell.appendExact(buf, appendCSVText, appendNumber)
		case JSON:
			buf = cell.appendExact(append(buf, e.draws.keys[i]...), appendJSONText, appendJSONNumber)
		default:
			text := cell.String()
			buf = append(e.draws.appendIndent(buf, i, prose.Width(text)), text...)
		}
	}
	if e.draws.format == JSON {
		return append(buf, '}')
	}
	return append(buf, '\n')
}

func (labelEncoder) Flush(buf []byte) []byte { return buf }
