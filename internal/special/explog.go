package special

import "math"

//go:generate go run maketables.go

// Exp and Log stand in for package math's, which on amd64 are slower, overflow
// from 709.44 and misread subnormals. Exp is good to 1 ulp, and Log to 2.

const (
	tableBits    = 7
	tableSize    = 1 << tableBits
	mantissaBits = 52
	exponentBias = 1023
)

// A splitLog is a logarithm in two parts. The first is a multiple of 2^-32,
// so that it can be multiplied by an exponent and added to another exactly.
type splitLog struct{ high, low float64 }

// Log is the natural logarithm.
func Log(x float64) float64 {
	bits := math.Float64bits(x)
	exponent := int(bits>>mantissaBits) - exponentBias
	if !isNormal(x) {
		if !isPositive(x) {
			return math.Log(x)
		}
		bits = math.Float64bits(x * (1 << mantissaBits))
		exponent = int(bits>>mantissaBits) - exponentBias - mantissaBits
	}
	// x = 2^exponent * knot * (1+r), where knot is the nearest 1 + j/tableSize.
	const one, dropped = exponentBias << mantissaBits, mantissaBits - tableBits
	fraction := bits & (1<<mantissaBits - 1)
	j := (fraction + 1<<(dropped-1)) >> dropped
	knot := math.Float64frombits(one + j<<dropped)
	r := (math.Float64frombits(one+fraction) - knot) / knot

	k, ln2, logKnot := float64(exponent), &knotLogs[tableSize], &knotLogs[j]
	s := r * r
	rest := s*(r*(1.0/3)-0.5) + s*s*((r*0.2-0.25)+s*(r*(1.0/7)-1.0/6))
	// The conversion forbids fusing, which would spoil the exact cancellation just below 1.
	low := float64(k*ln2.low) + logKnot.low
	return ((k*ln2.high + logKnot.high) + r) + (low + rest)
}

// Exp is e^x.
func Exp(x float64) float64 {
	// Near overflow or underflow the result is built 2^128 closer to 1, and moved back last.
	const normalReach, reach, shift = 600, 750, 128
	offset, restore := int64(0), 1.0
	if size := math.Abs(x); !(size < normalReach) {
		switch {
		case !(size < reach):
			return math.Exp(x)
		case x > 0:
			offset, restore = -shift, 1<<shift
		default:
			offset, restore = shift, 1.0/(1<<shift)
		}
	}
	// x = steps * log(2)/tableSize + r. Adding rounder leaves the whole number of steps in the low bits.
	const rounder = 0x1.8p52
	rounded := x*(tableSize*math.Log2E) + rounder
	steps := int64(int32(math.Float64bits(rounded)))
	doublings, ln2 := (rounded-rounder)/tableSize, &knotLogs[tableSize]
	r := (x - doublings*ln2.high) - doublings*ln2.low

	power := math.Float64frombits(math.Float64bits(rootsOfTwo[steps&(tableSize-1)]) + uint64(steps>>tableBits+offset)<<mantissaBits)
	s := r * r
	expm1 := r + s*((0.5+r*(1.0/6))+s*(1.0/24+r*(1.0/120)))
	return (power + power*expm1) * restore
}
