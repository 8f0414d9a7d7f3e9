package testmodels

import (
	"math"
	"testing"
)

// The two ways to exact moments share no code, so each checks the other.
func TestQuadratureAgreesWithTheClosedForm(t *testing.T) {
	random := newRandom()
	for _, n := range []int{12, 400} {
		y := generate(n, func(int) float64 { return 3 + 0.2*random.NormFloat64() })
		mu, sigma := leastSquaresMoments(y, func(int) []float64 { return []float64{1} })
		got := integrate([]string{"mu", "sigma"}, 2,
			func(u []float64) float64 { return normals(y, u[0], math.Exp(u[1])) },
			func(u []float64) []Moments { return []Moments{{Mean: u[0]}, {Mean: math.Exp(u[1])}} })
		for name, want := range map[string]Moments{"mu": mu[0], "sigma": sigma} {
			if !(math.Abs(got[name].Mean-want.Mean)+math.Abs(got[name].SD-want.SD) < 1e-3*want.SD) {
				t.Errorf("%s from %d values: got %v, want %v", name, n, got[name], want)
			}
		}
	}
}
