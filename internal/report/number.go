package report

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"
	"strconv"
)

// Formatting floats is the largest single cost of a run, so the numbers that
// draws usually are, 1e-4 ≤ |x| < 1e7, have a path of their own. It gives the
// same bytes as strconv, and none of its branches depends on the digits.

// numberRoom is the space that putNumber may write to, beyond the number's own length too.
const numberRoom = 32

const (
	smallestFast = 1e-4
	largestFast  = 1e7
	fractionBits = 52
	zeroDigits   = 0x3030303030303030
)

// appendNumber writes the shortest decimal that reads back as x: whole numbers
// without a point, NaN as NA, and Inf and -Inf as R and pandas spell them.
func appendNumber(buf []byte, x float64) []byte {
	buf = slices.Grow(buf, numberRoom)
	end := len(buf)
	return buf[:end+putNumber((*[numberRoom]byte)(buf[end:end+numberRoom]), x)]
}

// putNumber is appendNumber into a fixed array. It returns the length.
func putNumber(out *[numberRoom]byte, x float64) int {
	raw := math.Float64bits(x)
	size := math.Abs(x)
	if !(size < largestFast) {
		return len(appendAnyNumber(out[:0], x))
	}
	out[0] = '-'
	sign := int(raw >> 63)
	if whole := int64(size); float64(whole) == size {
		if whole == 0 {
			out[0] = '0'
			return 1
		}
		digits := eightDigits(uint64(whole))
		blank := bits.TrailingZeros64(digits) & 56
		binary.LittleEndian.PutUint64(out[sign:], (digits|zeroDigits)>>blank)
		return sign + 8 - blank/8
	}
	// At a power of two the gap to the float below is half the gap above.
	fraction := raw & (1<<fractionBits - 1)
	if size < smallestFast || fraction == 0 {
		return len(appendAnyNumber(out[:0], x))
	}

	// x = mantissa·2^exponent. Times 10^scale, neighbouring floats are 1 to 10
	// apart. That gap is exact in 4.60 fixed point, so the product is exact too.
	mantissa := fraction | 1<<fractionBits
	exponent := int(raw>>fractionBits&0x7ff) - 1075
	scale := -(exponent * 78913 >> 18) // 78913/2^18 is log10(2)
	gap := powersOfFive[scale&31] << ((60 + exponent + scale) & 63)
	floor, rest := bits.Mul64(mantissa<<4, gap)

	// At most one multiple of ten lies within half a gap, and then it is the
	// shortest decimal. Otherwise the nearest integer is, with ties to even.
	tens := floor / 10 * 10
	above := (floor-tens)<<60 | rest>>4
	_, roundUp := bits.Add64(rest, 1<<63-1, floor&1)
	decimal := floor + roundUp
	decimal = choose(above < gap/2, tens, decimal)
	decimal = choose(10<<60-above < gap/2, tens+10, decimal)

	// Make it 17 digits: one, then two words of eight.
	short := decimal < 1e16
	decimal = choose(short, decimal*10, decimal)
	point := 17 - scale - int(choose(short, 1, 0))
	upper := decimal / 1e8
	first := decimal / 1e16
	middle, last := eightDigits(upper-first*1e8), eightDigits(decimal-upper*1e8)
	trailing := bits.LeadingZeros64(last) / 8
	if last == 0 {
		trailing += bits.LeadingZeros64(middle) / 8
	}

	layout := &pointLayouts[(point+3)&15]
	start := sign + int(layout.shift&7)
	binary.LittleEndian.PutUint64(out[start+1:], middle|zeroDigits)
	binary.LittleEndian.PutUint64(out[start+9:], last|zeroDigits)
	head := first | middle<<8 | zeroDigits
	binary.LittleEndian.PutUint64(out[sign:], head&layout.before|layout.fill|head<<(layout.shift&7*8)&layout.after)
	return start + 17 - trailing
}

// choose compiles to a conditional move.
func choose(condition bool, yes, no uint64) uint64 {
	if condition {
		no = yes
	}
	return no
}

// eightDigits spreads n < 1e8 over eight bytes, first digit lowest, by
// dividing all the lanes of a word at once.
func eightDigits(n uint64) uint64 {
	high := n * 109951163 >> 40 // n/10000
	fours := high | (n-high*10000)<<32
	high = fours * 10486 >> 20 & 0x7f0000007f // each lane/100
	twos := high | (fours-high*100)<<16
	high = twos * 103 >> 10 & 0x000f000f000f000f // each lane/10
	return high | (twos-high*10)<<8
}

var powersOfFive = [32]uint64{
	1, 5, 25, 125, 625, 3125, 15625, 78125, 390625, 1953125, 9765625, 48828125,
	244140625, 1220703125, 6103515625, 30517578125, 152587890625, 762939453125,
	3814697265625, 19073486328125, 95367431640625, 476837158203125,
}

// pointLayouts builds a number's first eight bytes, for -3 to 7 digits before
// the point: the digits that stay, the point and any zeros, and the digits that
// move right by shift bytes.
var pointLayouts = [16]struct{ before, fill, after, shift uint64 }{
	{0, 0x3030302e30, 0xffffff << 40, 5},
	{0, 0x30302e30, 0xffffffff << 32, 4},
	{0, 0x302e30, 0xffffffffff << 24, 3},
	{0, 0x2e30, 0xffffffffffff << 16, 2},
	{1<<8 - 1, '.' << 8, 0xffffffffffff << 16, 1},
	{1<<16 - 1, '.' << 16, 0xffffffffff << 24, 1},
	{1<<24 - 1, '.' << 24, 0xffffffff << 32, 1},
	{1<<32 - 1, '.' << 32, 0xffffff << 40, 1},
	{1<<40 - 1, '.' << 40, 0xffff << 48, 1},
	{1<<48 - 1, '.' << 48, 0xff << 56, 1},
	{1<<56 - 1, '.' << 56, 0, 1},
}

// appendAnyNumber is the plain twin of putNumber, and serves outside its range.
func appendAnyNumber(buf []byte, x float64) []byte {
	switch size := math.Abs(x); {
	case math.IsNaN(x):
		return append(buf, "NA"...)
	case math.IsInf(x, 1):
		return append(buf, "Inf"...)
	case math.IsInf(x, -1):
		return append(buf, "-Inf"...)
	case x == 0:
		return append(buf, '0')
	case size < smallestFast || size > 1<<53:
		return strconv.AppendFloat(buf, x, 'e', -1, 64)
	}
	return strconv.AppendFloat(buf, x, 'f', -1, 64)
}
