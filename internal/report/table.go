package report

import (
	"io"
	"math"
	"strconv"
	"strings"
)

// Table is a result with named columns. Every row has a cell for each column.
type Table struct {
	Columns []string
	Rows    [][]Cell
}

// Write writes the whole table in one call of w.Write.
func (t Table) Write(w io.Writer, format Format, style Style) error {
	var out []byte
	switch format {
	case CSV:
		out = t.csv()
	case JSON:
		out = t.json()
	default:
		out = []byte(strings.Join(t.aligned(style), "\n") + "\n")
	}
	_, err := w.Write(out)
	return err
}

func (t Table) csv() []byte {
	buf := appendCSVHeader(nil, t.Columns)
	for _, row := range t.Rows {
		for i, cell := range row {
			if i > 0 {
				buf = append(buf, ',')
			}
			buf = cell.appendExact(buf, appendCSVText, appendNumber)
		}
		buf = append(buf, '\n')
	}
	return buf
}

func (t Table) json() []byte {
	keys := jsonKeys(t.Columns)
	buf := []byte{'['}
	for r, row := range t.Rows {
		if r > 0 {
			buf = append(buf, ',')
		}
		buf = append(buf, '\n')
		for i, cell := range row {
			buf = cell.appendExact(append(buf, keys[i]...), appendJSONText, appendJSONNumber)
		}
		buf = append(buf, '}')
	}
	return append(buf, jsonFooter...)
}

const jsonFooter = "\n]\n"

func (c Cell) appendExact(buf []byte, text func([]byte, string) []byte, number func([]byte, float64) []byte) []byte {
	switch c.kind {
	case missingCell, blankCell:
		return number(buf, math.NaN())
	case textCell:
		return text(buf, c.text)
	case intCell:
		return strconv.AppendInt(buf, c.integer, 10)
	}
	return number(buf, c.value)
}
