package dataset

import (
	"fmt"
	"math"
	"unicode"
)

// Column is one column of a table, or one variable of a JSON object.
// It is not safe for concurrent use.
type Column struct {
	Name  string
	Shape []int // [rows]; in a JSON object also nil for a scalar, or up to three dimensions

	table *Table
	// cells holds a number, NaN for a missing value, or a label's index inside a NaN.
	cells    []float64
	labels   labels
	spelt    spellings
	marks    [2]markUse
	fault    error // why the column cannot be used
	isFactor bool  // it holds groups, even if they are numbers
}

// labelTag is a quiet NaN that no arithmetic yields. Its low half is free for an index.
const labelTag = 0x7ffc_0000 << 32

func labelCell(index int) float64 { return math.Float64frombits(labelTag | uint64(index)) }

func labelIndex(cell float64) (index int, ok bool) {
	bits := math.Float64bits(cell)
	return int(uint32(bits)), bits>>32 == labelTag>>32
}

// labels stores a column's texts end to end. Only the first few distinct ones
// are shared, so a column of unique identifiers costs no more than its bytes.
type labels struct {
	text   []byte
	ends   []int
	shared map[string]int
}

const sharedLabels = 4096

func (l *labels) add(text []byte) int {
	index := len(l.ends)
	l.text = append(l.text, text...)
	l.ends = append(l.ends, len(l.text))
	if index < sharedLabels {
		if l.shared == nil {
			l.shared = map[string]int{}
		}
		l.shared[string(text)] = index
	}
	return index
}

func (l *labels) raw(index int) string {
	start := 0
	if index > 0 {
		start = l.ends[index-1]
	}
	return string(l.text[start:l.ends[index]])
}

func (l *labels) at(index int) string {
	text, _ := cleanText(l.raw(index))
	return text
}

// add appends one cell as the file spells it.
func (c *Column) add(cell []byte) {
	cell = trimCell(cell)
	if index, ok := c.labels.shared[string(cell)]; ok {
		c.cells = append(c.cells, labelCell(index))
	} else if value, how, ok := parseNumber(cell); ok {
		if how.marked {
			c.marks[how.mark].record(len(c.cells), how.doubtful)
		}
		c.spelt.record(len(c.cells), cell)
		c.cells = append(c.cells, value)
	} else if isMissing(cell) {
		c.cells = append(c.cells, math.NaN())
	} else {
		c.cells = append(c.cells, labelCell(c.labels.add(cell)))
	}
}

func (c *Column) reserve(cells int) {
	if cells > cap(c.cells) {
		c.cells = append(make([]float64, 0, cells), c.cells...)
	}
}

// Len is the number of cells.
func (c *Column) Len() int { return len(c.cells) }

// Text returns a cell as text: "" if it is missing, and a number in its shortest form.
func (c *Column) Text(row int) string {
	cell := c.cells[row]
	if index, ok := labelIndex(cell); ok {
		return c.labels.at(index)
	}
	if math.IsNaN(cell) {
		return ""
	}
	return NumberLabel(cell)
}

// Locate words the place of a cell: `kids.csv, row 12 (line 13)`, or `data.json, y[11]`.
func (c *Column) Locate(index int) string {
	switch {
	case !c.table.isObject:
		return c.table.Locate(index)
	case len(c.Shape) == 1:
		return fmt.Sprintf("%s, %s[%d]", c.table.Name, c.Name, index)
	case len(c.Shape) == 2 && c.Shape[1] > 0:
		return fmt.Sprintf("%s, %s[%d][%d]", c.table.Name, c.Name, index/c.Shape[1], index%c.Shape[1])
	case len(c.Shape) == 3 && c.rowWidth() > 0:
		return c.table.Name + ", " + c.Name + subscripts([]int{index / c.rowWidth(), index / c.Shape[2] % c.Shape[1], index % c.Shape[2]})
	}
	return c.table.Name + ", " + c.Name
}

// errorAt is an error about one cell.
func (c *Column) errorAt(index int, message string) error {
	if c.table.isObject {
		return fmt.Errorf("%s: %s", c.Locate(index), message)
	}
	return fmt.Errorf("%s, column %s: %s", c.Locate(index), quote(c.Name), message)
}

// title names the column in a message that is not about one cell.
func (c *Column) title() string {
	return fmt.Sprintf("%s in %s", quote(c.Name), c.table.Name)
}

// formulaName spells the column as a formula must.
func (c *Column) formulaName() string {
	for i, r := range c.Name {
		if r != '_' && !unicode.IsLetter(r) && (i == 0 || !unicode.IsDigit(r)) {
			return "`" + c.Name + "`"
		}
	}
	return c.Name
}

// File is the name of the column's file.
func (c *Column) File() string { return c.table.Name }
