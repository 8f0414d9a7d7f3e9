package distribution

import (
	"math"
	"math/rand/v2"

	"slicer/internal/special"
)

// Simulate returns one draw, or NaN for an invalid parameter.
func (f *Family) Simulate(r *rand.Rand, parameters []float64) float64 {
	x := argumentsOf(0, parameters)
	if !f.valid(&x) {
		return math.NaN()
	}
	return f.Draw(r, x[1], x[2], x[3])
}

// SimulateBetween returns one draw truncated to an interval that includes its
// ends, or NaN if that has no mass. The interval may lie at any depth in a tail.
func (f *Family) SimulateBetween(r *rand.Rand, parameters []float64, lower, upper float64) float64 {
	// Plain draws cost far less than an inversion, and mostly one of them fits.
	const tries = 30
	for range tries {
		if y := f.Simulate(r, parameters); lower <= y && y <= upper || math.IsNaN(y) {
			return y
		}
	}
	if f.Discrete() {
		lower = math.Ceil(lower) - 1
	}
	side := special.Side(f.LogCDF(lower, parameters) > -math.Ln2)
	tail := func(y float64) float64 { return f.logTail(side, argumentsOf(y, parameters)) }
	atLower, atUpper := tail(lower), tail(upper)
	if !(lower < upper) || !(max(atLower, atUpper) > math.Inf(-1)) || f.Discrete() && atLower == atUpper {
		return math.NaN()
	}
	logU := -r.ExpFloat64()
	goal := special.LogAddExp(atLower+logU, atUpper+special.Log1mExp(logU))
	return firstFloat(lower, upper, func(y float64) bool { return side.Sign()*(tail(y)-goal) <= 0 && !(f.Discrete() && y < lower+1) })
}

// firstFloat returns the least float above low at which a rising test holds, or high.
// It halves the count of floats that remain, so it takes 64 steps at most.
func firstFloat(low, high float64, holds func(y float64) bool) float64 {
	const sign = 1 << 63
	rank := func(x float64) uint64 {
		if bits := math.Float64bits(x); bits&sign != 0 {
			return ^bits
		}
		return math.Float64bits(x) | sign
	}
	for below, above := rank(low), rank(high); above-below > 1; {
		middle := below + (above-below)/2
		y := math.Float64frombits(middle ^ sign)
		if middle&sign == 0 {
			y = math.Float64frombits(^middle)
		}
		if holds(y) {
			above, high = middle, y
		} else {
			below = middle
		}
	}
	return high + 0 // not -0
}
