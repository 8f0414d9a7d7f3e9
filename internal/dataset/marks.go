package dataset

import (
	"fmt"
	"math"
	"math/bits"
	"strconv"
	"strings"
)

// markUse is how one column uses the point or the comma.
type markUse struct {
	sure      int      // cells that can only be read with this decimal mark
	firstSure int      // the first of them
	doubtful  []uint64 // bit set of cells like 1,234
}

func (u *markUse) record(row int, doubtful bool) {
	if !doubtful {
		if u.sure == 0 {
			u.firstSure = row
		}
		u.sure++
		return
	}
	for len(u.doubtful) <= row/64 {
		u.doubtful = append(u.doubtful, 0)
	}
	u.doubtful[row/64] |= 1 << (row % 64)
}

func (u *markUse) doubtfulRows(yield func(int) bool) {
	for i, word := range u.doubtful {
		for ; word != 0; word &= word - 1 {
			if !yield(i*64 + bits.TrailingZeros64(word)) {
				return
			}
		}
	}
}

// finish settles, once the whole file is known, what "1,234" and "1.234" mean in each column.
func (t *Table) finish() {
	for _, c := range t.Columns {
		if !t.isObject {
			c.Shape = []int{t.Rows}
		}
		// Labels such as "1.2" among others say nothing about numbers.
		if len(c.labels.ends) == 0 {
			for m, use := range c.marks {
				t.evidence[m] = t.evidence[m] || use.sure > 0
			}
		}
	}
	for _, c := range t.Columns {
		if c.fault == nil {
			c.fault = c.settleMarks()
		}
	}
}

func (c *Column) settleMarks() error {
	points, commas := &c.marks[point], &c.marks[comma]
	if points.sure > 0 && commas.sure > 0 {
		odd, message := commas, "this number has a decimal comma, but others have a decimal point"
		if points.sure < commas.sure {
			odd, message = points, "this number has a decimal point, but others have a decimal comma"
		}
		return c.errorAt(odd.firstSure, message+"; use one or the other")
	}
	decimal, known := c.decimalMark()
	if known {
		for row := range c.marks[decimal.other()].doubtfulRows {
			c.cells[row] = math.Round(c.cells[row] * 1000)
		}
		return nil
	}
	for _, m := range [...]mark{comma, point} {
		if m == point && c.table.separator != ';' && !c.table.evidence[comma] {
			break
		}
		for row := range c.marks[m].doubtfulRows {
			asDecimal := strconv.FormatFloat(c.cells[row], 'f', 3, 64)
			return c.errorAt(row, fmt.Sprintf(
				"cannot tell whether %s means %s or %s; add --decimal %s for the first, or --decimal %s for the second",
				strings.Replace(asDecimal, ".", ".,"[m:m+1], 1), c.Text(row), strings.Replace(asDecimal, ".", "", 1), m.decimal(), m.other().decimal()))
		}
	}
	return nil
}

// decimalMark trusts the column's own cells first, then the user. Failing those, it
// shrinks no number by a thousand, nor swells one, unless the rest of the file agrees.
func (c *Column) decimalMark() (decimal mark, known bool) {
	t := c.table
	custom := point
	if t.separator == ';' {
		custom = comma
	}
	for _, m := range [...]mark{point, comma} {
		if c.marks[m].sure > 0 {
			return m, true
		}
	}
	for _, m := range [...]mark{point, comma} {
		if t.decimal == m.decimal() {
			return m, true
		}
	}
	for _, m := range [...]mark{custom, custom.other()} {
		otherHasNoDoubts := len(c.marks[m.other()].doubtful) == 0
		if t.evidence[m.other()] {
			continue
		}
		if t.evidence[m] && (m == custom || otherHasNoDoubts) || m == custom && otherHasNoDoubts {
			return m, true
		}
	}
	// Between commas, a point is a decimal point whatever other columns hold.
	return point, t.separator == ',' && len(c.marks[comma].doubtful) == 0
}
