package vec

import (
	"math"
	"math/rand/v2"
	"testing"

	"slicer/internal/special"
)

type specialCase struct {
	name    string
	run     func(dst, x []float64)
	want    func(float64) float64
	inputs  source
	allowed func(x, want float64) float64
}

func specialCases() []specialCase {
	// The rounding of z alone moves a tail by z² ulps.
	tail := func(z, want float64) float64 { return (8+2*min(z*z, 1500))*ulp(want) + 1e-320 }
	besideOne := func(_, want float64) float64 { return 1e-14 * max(1, math.Abs(want)) }
	scores, shapes := mixed(between(-3, 3), between(-40, 40), signed(magnitudes(-60, 60))), mixed(between(0, 12), magnitudes(-900, 95), magnitudes(-4, 20))
	return []specialCase{
		{"Phi", Phi, special.Phi, scores, tail},
		{"LogPhi", LogPhi, special.LogPhi, scores, func(z, want float64) float64 { return tail(max(z, 0), want) }},
		{"Lgamma", Lgamma, special.Lgamma, shapes, besideOne},
		{"Digamma", Digamma, special.Digamma, shapes, besideOne},
	}
}

func TestSpecialFunctionsAtEveryLength(t *testing.T) {
	for _, c := range specialCases() {
		atEachLevel(t, c.name, func(t *testing.T, r *rand.Rand) {
			check := func(x []float64) {
				dst := make([]float64, len(x))
				c.run(dst, x)
				for i, got := range dst {
					if want := c.want(x[i]); !agrees(got, want, c.allowed(x[i], want)) {
						t.Fatalf("at %v: got %v, want %v", x[i], got, want)
					}
				}
			}
			for _, n := range append(testLengths(), 50_000) {
				check(c.inputs.slice(r, n))
			}
			for _, edge := range edgeValues {
				check(append(c.inputs.slice(r, 9), edge))
			}
		})
	}
}
