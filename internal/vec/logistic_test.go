package vec

import (
	"math"
	"math/rand/v2"
	"testing"

	"slicer/internal/special"
)

// A slopeCase writes its values to dst, or returns their sum.
type slopeCase struct {
	name   string
	run    func(dst, slope, x, y, z []float64) float64
	want   func(x, y, z float64) (value, slope float64)
	summed bool
}

func slopeCases() []slopeCase {
	log1pExp := func(x, _, _ float64) (float64, float64) { return special.Log1pExp(x), special.InvLogit(x) }
	logAddExp := func(x, y, _ float64) (float64, float64) { return special.LogAddExp(x, y), special.InvLogit(x - y) }
	loss := func(x, hits, misses float64) (value, slope float64) {
		if hits > 0 || math.IsNaN(x) {
			value += hits * special.Log1pExp(-x)
		}
		if misses > 0 {
			value += misses * special.Log1pExp(x)
		}
		return value, misses*special.InvLogit(x) - hits*special.InvLogit(-x)
	}
	signsOf := func(dst, y []float64) []float64 {
		AddScalar(dst, y, -2)
		Polarity(dst, dst)
		return dst
	}
	binaryLoss := func(x, y, _ float64) (float64, float64) {
		sign := math.Copysign(1, y-2)
		return special.Log1pExp(sign * x), sign * special.InvLogit(sign*x)
	}
	return []slopeCase{
		{"Log1pExpAndSlope", func(dst, slope, x, _, _ []float64) float64 { Log1pExpAndSlope(dst, slope, x); return 0 }, log1pExp, false},
		{"LogAddExpAndSlope", func(dst, slope, x, y, _ []float64) float64 { LogAddExpAndSlope(dst, slope, x, y); return 0 }, logAddExp, false},
		{"SumLog1pExpAndSlope", func(_, slope, x, _, _ []float64) float64 { return SumLog1pExpAndSlope(slope, x) }, log1pExp, true},
		{"SumLogAddExpAndSlope", func(_, slope, x, y, _ []float64) float64 { return SumLogAddExpAndSlope(slope, x, y) }, logAddExp, true},
		{"SumBinaryLossAndSlope", func(dst, slope, x, y, _ []float64) float64 { return SumBinaryLossAndSlope(slope, x, signsOf(dst, y)) }, binaryLoss, true},
		{"SumBinaryLoss", func(dst, slope, x, y, _ []float64) float64 {
			SumBinaryLossAndSlope(slope, x, signsOf(dst, y))
			return SumBinaryLoss(x, dst)
		}, binaryLoss, true},
		{"LogisticLossAndSlope", func(dst, slope, x, y, z []float64) float64 { LogisticLossAndSlope(dst, slope, x, y, z); return 0 }, loss, false},
		{"LogisticLoss", func(dst, slope, x, y, z []float64) float64 {
			LogisticLossAndSlope(dst, slope, x, y, z)
			clear(dst)
			LogisticLoss(dst, x, y, z)
			return 0
		}, loss, false},
	}
}

func TestSlopesAtEveryLength(t *testing.T) {
	for _, c := range slopeCases() {
		atEachLevel(t, c.name, func(t *testing.T, r *rand.Rand) {
			for _, n := range testLengths() {
				x, y, z := mixed(between(-3, 3), between(-50, 50)).slice(r, n), wholeBelow(4).slice(r, n), wholeBelow(3).slice(r, n)
				for i := 0; i < n && n < 100; i += 1 + r.IntN(n) {
					x[i] = edgeValues[r.IntN(len(edgeValues))]
				}
				dst, slope := make([]float64, n), make([]float64, n)
				got, total := c.run(dst, slope, x, y, z), 0.0
				for i := range x {
					value, want := c.want(x[i], y[i], z[i])
					if total += value; !c.summed && !agrees(dst[i], value, 8*ulp(value)+1e-320) {
						t.Fatalf("at %v, %v, %v: value %v, want %v", x[i], y[i], z[i], dst[i], value)
					}
					// Hits and misses pull against each other.
					if allowed := 8*ulp(math.Abs(want)+min(y[i], z[i])) + 1e-307; value-value == 0 && !agrees(slope[i], want, allowed) {
						t.Fatalf("at %v, %v, %v: slope %v, want %v", x[i], y[i], z[i], slope[i], want)
					}
				}
				if c.summed && !agrees(got, total, float64(n+4)*epsilon*total+1e-300) {
					t.Fatalf("the sum of %d is %v, want %v", n, got, total)
				}
			}
		})
	}
}
