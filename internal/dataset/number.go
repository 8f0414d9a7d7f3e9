package dataset

import (
	"bytes"
	"math"
	"math/bits"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// mark is a character that may separate a number's whole part from its fraction.
type mark uint8

const (
	point mark = iota
	comma
)

func (m mark) other() mark { return 1 - m }

func (m mark) decimal() Decimal { return [...]Decimal{point: DecimalPoint, comma: DecimalComma}[m] }

// spelling is what the way a number is written says about the file's decimal mark.
type spelling struct {
	marked bool // it says something
	mark   mark
	// doubtful is for "1.234" and "1,234", where the mark may group thousands.
	// The value is then the one with a decimal mark.
	doubtful bool
}

// maxDigits is how many decimal digits always fit in a uint64.
const maxDigits = 19

// powersOfTen are exact as uint64 and as float64.
var powersOfTen = [maxDigits + 1]uint64{
	1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19,
}

// quotient is mantissa / 10^places, correctly rounded. It saves strconv a second pass over the digits.
func quotient(mantissa uint64, places int) float64 {
	divisor := powersOfTen[places]
	if mantissa <= 1<<53 {
		return float64(int64(mantissa)) / float64(divisor) // both are exact
	}
	// Find 62 or 63 bits of the quotient. Setting the last if any more follow
	// makes the conversion round as it would the exact value.
	up, down := bits.LeadingZeros64(mantissa), bits.LeadingZeros64(divisor)
	mantissa <<= up
	leading, remainder := bits.Div64(mantissa>>2, mantissa<<62, divisor<<down)
	if remainder != 0 {
		leading |= 1
	}
	const exponentBias, fractionBits = 1023, 52
	return float64(int64(leading)) * math.Float64frombits(uint64(exponentBias+down-up-62)<<fractionBits)
}

// scanNumber reads the plain number at the start of b: a sign, digits, one
// point, an exponent. It returns its length, which is 0 if there is none.
func scanNumber(b []byte) (value float64, how spelling, length int) {
	i := 0
	if len(b) > 0 && (b[0] == '-' || b[0] == '+') {
		i++
	}
	first := i
	var mantissa uint64
	for ; i < len(b) && b[i]-'0' <= 9; i++ {
		mantissa = mantissa*10 + uint64(b[i]-'0')
	}
	whole, fraction := i-first, 0
	if i < len(b) && b[i] == '.' {
		for i++; i < len(b) && b[i]-'0' <= 9; i++ {
			mantissa = mantissa*10 + uint64(b[i]-'0')
			fraction++
		}
		how.marked = fraction > 0
		how.doubtful = fraction == 3 && 1 <= whole && whole <= 3 && b[first] != '0'
	}
	if whole+fraction == 0 {
		return 0, spelling{}, 0
	}
	if i < len(b) && b[i]|0x20 == 'e' {
		how.doubtful = false
		for i++; i < len(b) && (b[i]-'0' <= 9 || b[i] == '-' || b[i] == '+'); {
			i++
		}
	} else if whole+fraction <= maxDigits {
		value = quotient(mantissa, fraction)
		if b[0] == '-' {
			value = -value
		}
		return value, how, i
	}
	value, err := strconv.ParseFloat(string(b[:i]), 64)
	if err != nil {
		return 0, spelling{}, 0
	}
	return value, how, i
}

// parseNumber reads a whole, trimmed cell as a number in any unmistakable local spelling.
func parseNumber(cell []byte) (value float64, how spelling, ok bool) {
	if value, how, n := scanNumber(cell); n == len(cell) {
		return value, how, n > 0
	}
	var scratch [64]byte
	plain, ok := toASCII(scratch[:0], cell)
	if !ok {
		return parseInfinity(cell)
	}
	plain, how, ok = removeGrouping(plain)
	if !ok {
		return 0, how, false
	}
	value, rest, n := scanNumber(plain)
	how.doubtful = how.doubtful && rest.doubtful
	return value, how, n > 0 && n == len(plain)
}

func parseInfinity(cell []byte) (float64, spelling, bool) {
	sign := 1
	if rest, found := bytes.CutPrefix(cell, []byte("-")); found {
		sign, cell = -1, rest
	} else if rest, found := bytes.CutPrefix(cell, []byte("−")); found {
		sign, cell = -1, rest
	} else {
		cell = bytes.TrimPrefix(cell, []byte("+"))
	}
	ok := bytes.EqualFold(cell, []byte("inf")) || bytes.EqualFold(cell, []byte("infinity")) || string(cell) == "∞"
	return math.Inf(sign), spelling{}, ok
}

// toASCII appends cell with typographic signs and full-width digits made plain,
// and spaces and apostrophes as ' '. It fails on what no number holds.
func toASCII(out, cell []byte) ([]byte, bool) {
	const fullWidthOffset = '０' - '0'
	for len(cell) > 0 {
		r, size := utf8.DecodeRune(cell)
		if size == 1 && cell[0] == 0xa0 {
			r = ' ' // a no-break space in a Windows code page
		}
		cell = cell[size:]
		if '＋' <= r && r <= '９' {
			r -= fullWidthOffset
		}
		switch {
		case '0' <= r && r <= '9', r == '.', r == ',', r == '-', r == '+', r == 'e', r == 'E':
			out = append(out, byte(r))
		case r == '−', r == '–':
			out = append(out, '-')
		case r == '\'', r == '’', unicode.Is(unicode.Zs, r):
			out = append(out, ' ')
		default:
			return nil, false
		}
	}
	return out, true
}

// removeGrouping rewrites b, in place, without thousands separators and with a decimal point.
func removeGrouping(b []byte) ([]byte, spelling, bool) {
	const separators = "., "
	last := bytes.LastIndexAny(b, separators)
	if last < 0 {
		return b, spelling{}, true
	}
	first := bytes.IndexAny(b, separators)
	grouper, decimal := b[first], b[last]
	how := spelling{marked: true}
	if first == last && decimal != ' ' {
		if decimal == ',' {
			how.mark = comma
		}
		how.doubtful = true // if the digits allow it too
		b[last] = '.'
		return b, how, true
	}
	wholeEnd := last
	if decimal == grouper {
		wholeEnd = len(b)
		how.marked = grouper != ' '
	}
	if decimal == ',' && grouper != ',' || grouper == '.' {
		how.mark = comma
	}
	leading := bytes.TrimLeft(b[:first], "+-")
	if len(leading) < 1 || len(leading) > 3 || leading[0] == '0' || (wholeEnd-first)%4 != 0 || decimal == ' ' && grouper != ' ' {
		return nil, how, false
	}
	out := b[:first]
	for i := first; i < wholeEnd; i++ {
		if (i-first)%4 == 0 {
			if b[i] != grouper {
				return nil, how, false
			}
		} else if out = append(out, b[i]); b[i]-'0' > 9 {
			return nil, how, false
		}
	}
	if wholeEnd < len(b) {
		out = append(append(out, '.'), b[wholeEnd+1:]...)
	}
	return out, how, true
}

// isMissing reports whether a trimmed cell stands for no value in any column.
func isMissing(cell []byte) bool {
	switch string(cell) {
	case "", "NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NAN", "-nan", "null", "NULL", `\N`:
		return true
	}
	return false
}

// isPlaceholder reports whether a label stands for no value among numbers or
// booleans. Among other labels it may be the name of a group.
func isPlaceholder(label string) bool {
	switch strings.ToLower(label) {
	case ".", "-", "–", "—", "--", "?", "na", "n.a.", "none", "missing":
		return true
	}
	return false
}

// parseBoolean also knows the words that spreadsheets in other languages save for
// TRUE and FALSE. As groups, they would come out backwards whenever a true comes first.
func parseBoolean(label string) (value float64, ok bool) {
	switch strings.ToLower(label) {
	case "true", "t", "yes", "y", "wahr", "vrai", "verdadero", "verdadeiro", "vero", "waar", "prawda", "истина":
		return 1, true
	case "false", "f", "no", "n", "falsch", "faux", "falso", "onwaar", "fałsz", "ложь":
		return 0, true
	}
	return 0, false
}

// isDecoratedNumber recognises "$5", "12%", "(3.5)", "7-" and "<0.1": amounts
// that must not be taken for the names of groups.
func isDecoratedNumber(label string) bool {
	core := strings.TrimFunc(label, func(r rune) bool {
		return unicode.Is(unicode.Sc, r) || strings.ContainsRune("%‰()<>≤≥~=+-−*'\" ", r)
	})
	_, _, ok := parseNumber([]byte(core))
	if !ok {
		// Out of range, like 1e999.
		huge, _ := strconv.ParseFloat(core, 64)
		return math.IsInf(huge, 0)
	}
	return true
}

// trimCell removes the padding round a cell: spaces of every kind, NULs and stray marks.
func trimCell(cell []byte) []byte {
	if n := len(cell); n == 0 || cell[0]-'!' <= '~'-'!' && cell[n-1]-'!' <= '~'-'!' {
		return cell
	}
	return bytes.TrimFunc(cell, func(r rune) bool {
		return r <= ' ' || unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b'
	})
}
