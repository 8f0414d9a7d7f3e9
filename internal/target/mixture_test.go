package target

import (
	"math"
	"testing"
)

func TestAPointMassIsNotAddedToADensity(t *testing.T) {
	const p = 0.3
	for law, want := range map[string]float64{
		"mixture(p, zero_inflated(0.5, exponential(1)), exponential(3))":                           p * 0.5 * (p*0.5*math.Exp(-1) + (1-p)*3*math.Exp(-3)),
		"mixture(p, zero_inflated(0.5, exponential(1)), zero_inflated(0.2, exponential(1)))":       (p*0.5 + (1-p)*0.2) * (p*0.5 + (1-p)*0.8) * math.Exp(-1),
		"mixture(p, exponential(1), mixture(0.5, zero_inflated(1, normal(0, 1)), exponential(1)))": (1 - p) * 0.5 * (p + (1-p)*0.5) * math.Exp(-1),
		"zero_inflated(p, zero_inflated(0.5, exponential(1)))":                                     (p + (1-p)*0.5) * (1 - p) * 0.5 * math.Exp(-1),
		"mixture(p, zero_inflated(0.5, poisson(1)), poisson(1))":                                   (p*0.5 + (1-p*0.5)*math.Exp(-1)) * (1 - p*0.5) * math.Exp(-1),
	} {
		built := mustBuild(t, Spec{PDF: "p ~ beta(1, 1); y ~ " + law, Sets: []string{"y=[0, 1]"}})
		if got := math.Exp(densityAt(t, built, map[string]float64{"p": p})); !(math.Abs(got-want) < 1e-12) {
			t.Errorf("%s: got %v, want %v", law, got, want)
		}
	}
}

func TestNegativeWeightsAreOutsideTheSupport(t *testing.T) {
	for _, weights := range []string{"[a, b]", "[[a, b], [b, a], [a, a]]"} {
		built := mustBuild(t, Spec{PDF: "y ~ mixture(" + weights + ", normal(0, 1), normal(6, 1))", Sets: []string{"y=[0, 6, 1]"}})
		for _, w := range [][2]float64{{1, 2}, {-1, -2}, {-1, 2}, {1, -2}} {
			got := densityAt(t, built, map[string]float64{"a": w[0], "b": w[1]})
			if inside := got > math.Inf(-1); inside != (min(w[0], w[1]) > 0) {
				t.Errorf("%s at %v: the log density is %v", weights, w, got)
			}
		}
	}
}
