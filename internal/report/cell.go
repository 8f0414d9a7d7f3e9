package report

import (
	"math"
	"slices"
	"strconv"

	"slicer/internal/prose"
)

type cellKind uint8

const (
	missingCell cellKind = iota
	blankCell            // NA that a table leaves empty
	textCell
	intCell
	floatCell
	roundedCell
	scaledCell
)

// Cell is one value of a Table. CSV and JSON always get every digit; the
// constructors differ in how the table format rounds. The zero Cell is NA.
type Cell struct {
	kind     cellKind
	color    string // in a coloured table
	text     string
	integer  int64
	value    float64
	decimals int
	spread   float64
}

// NA is a missing value.
func NA() Cell { return Cell{} }

// Text is a name or a label.
func Text(s string) Cell { return Cell{kind: textCell, text: s} }

// Int is a count.
func Int[T int | int64](n T) Cell { return Cell{kind: intCell, integer: int64(n)} }

// Float is a number that a table shows to four significant digits. NaN is NA.
func Float(x float64) Cell { return Cell{kind: floatCell, value: x} }

// Rounded is a number that a table shows with this many decimals.
func Rounded(x float64, decimals int) Cell {
	return Cell{kind: roundedCell, value: x, decimals: decimals}
}

// Scaled is a number that a table shows down to the third digit of spread, so
// that 1000000.03 with a spread of 1 keeps its decimals.
func Scaled(x, spread float64) Cell { return Cell{kind: scaledCell, value: x, spread: spread} }

// String is the cell as a table shows it.
func (c Cell) String() string {
	switch c.kind {
	case missingCell:
		return "NA"
	case blankCell:
		return ""
	case textCell:
		return prose.Printable(c.text)
	case intCell:
		return strconv.FormatInt(c.integer, 10)
	}
	if !isFinite(c.value) {
		return string(appendNumber(nil, c.value))
	}
	switch c.kind {
	case roundedCell:
		if math.Abs(c.value) < largestPlain {
			return string(appendFixed(nil, c.value, c.decimals))
		}
	case scaledCell:
		return string(appendScaled(nil, c.value, c.spread))
	}
	return string(appendSignificant(nil, c.value, 4))
}

// largestPlain is where a rounded number reads better with an exponent.
const largestPlain = 1e9

// appendFixed never writes "-0.00", whose sign means nothing.
func appendFixed(buf []byte, x float64, decimals int) []byte {
	if math.Abs(x) <= 0.5*math.Pow10(-decimals) {
		x = 0
	}
	return strconv.AppendFloat(buf, x, 'f', decimals, 64)
}

// appendSignificant drops trailing zeros, and keeps all the digits of a whole part that is short.
func appendSignificant(buf []byte, x float64, digits int) []byte {
	if size := math.Abs(x); size == 0 || size >= math.Pow10(digits)-0.5 && size < largestPlain {
		return appendFixed(buf, x, 0)
	}
	return strconv.AppendFloat(buf, x, 'g', digits, 64)
}

// appendScaled writes a finite x down to the third digit of spread. Without a
// usable spread it writes six digits, and a whole number in full.
func appendScaled(buf []byte, x, spread float64) []byte {
	if !(spread > 0) || math.IsInf(spread, 0) {
		if isCount(x) {
			return appendNumber(buf, x)
		}
		return appendSignificant(buf, x, 6)
	}
	// A spread near 1 is the commonest of all; the nudge keeps 0.98 and 1.02 to the same decimals.
	return appendToPower(buf, x, magnitude(min(spread*1.25, math.MaxFloat64))-2)
}

// appendToPower writes x down to the digit worth 10^last.
func appendToPower(buf []byte, x float64, last int) []byte {
	digits := magnitude(x) - last + 1
	switch {
	case digits > 16:
		return appendNumber(buf, x)
	case last >= -6 && last <= 4 && math.Abs(x) < 1e15:
		return appendFixed(buf, x, max(0, -last))
	case digits < 1:
		return append(buf, '0')
	case last < 0 && math.Abs(x) >= 1e-3:
		return appendFixed(buf, x, -last)
	}
	return strconv.AppendFloat(buf, x, 'e', digits-1, 64)
}

func isFinite(x float64) bool { return x-x == 0 }

// isCount reports whether x looks like a count. Past 1e15 every float is nearly whole.
func isCount(x float64) bool { return x == math.Trunc(x) && math.Abs(x) <= 1e15 }

func allCounts(values ...float64) bool {
	return !slices.ContainsFunc(values, func(x float64) bool { return !isCount(x) })
}

// magnitude is the power of ten of x's first digit.
func magnitude(x float64) int {
	if x == 0 {
		return -400
	}
	return int(math.Floor(math.Log10(math.Abs(x)) + 1e-12))
}
