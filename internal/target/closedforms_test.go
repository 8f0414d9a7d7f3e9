package target_test

import (
	"math"
	"slices"
	"testing"

	"slicer/internal/chain"
	"slicer/internal/diag"
	"slicer/internal/target"
)

// errorsOff is how many standard errors the mean of a statistic is from its exact value.
func errorsOff(t *testing.T, model, statistic string, exact float64) float64 {
	const draws = 4000
	built, err := target.Build(target.Spec{PDF: model, Derives: []string{"statistic=" + statistic}})
	if err != nil {
		t.Fatal(err)
	}
	options := chain.Defaults()
	options.Draws = draws
	c, err := chain.New(t.Context(), built, options, 1)
	if err == nil {
		err = c.Warm()
	}
	if err != nil {
		t.Fatalf("%s: %v", model, err)
	}
	row, values := make([]float64, len(built.Columns())), make([]float64, draws)
	for i := range values {
		if err := c.Next(row); err != nil {
			t.Fatalf("%s: %v", model, err)
		}
		values[i] = row[slices.Index(built.Columns(), "statistic")]
	}
	summary := diag.Summarise([]diag.Variable{{Chains: [][]float64{values}}})[0]
	return math.Abs(summary.Mean-exact) / summary.MCSEMean
}

// A right sampler misses by five standard errors in under 1 run of 100,000, over all the cases.
// Each is run again with a term that stands for a mistake in its Jacobian, and must then miss.
func TestConstraintsAgainstClosedForms(t *testing.T) {
	for _, c := range []struct {
		model, statistic string
		exact            float64
		mistake          string
	}{
		{"w ~ dirichlet([1, 2, 7])", "w[0]", 0.1, "log(w[2])*3"},
		{"w ~ dirichlet([0.5, 2, 1.5])", "w[0]*w[2]", 0.5 * 1.5 / (4 * 5), "-log(w[1])"},
		{"param simplex T[2][3]", "T[1][2]^2", 1.0 / 6, "log(T[1][0])"},
		{"param ordered c[3]; c ~ normal(0, 1)", "c[2]", 1.5 / math.SqrtPi, "log(c[2] - c[1])"},
		{"param ordered c[3] > 0; c ~ exponential(1)", "c[1]", 1.0/3 + 1.0/2, "log(c[0])"},
		{"param ordered 0 < c[4] < 1", "c[2]", 3.0 / 5, "-log(1 - c[1])"},
		{"param sum_to_zero a[4]; a ~ normal(0, 1)", "a[3]^2", 3.0 / 4, "-a[3]^2/2"},
		{"param correlation R[4]; R ~ lkj_corr(2)", "R[0][1]^2", 1.0 / 7, "-log(1 - R[0][1]^2)"},
		{"param correlation R[4]; R ~ lkj_corr(2)", "R[2][3]^2", 1.0 / 7, "-log(1 - R[2][3]^2)"},
		{"param 0 < a < 1; param 0 < b < 1 - a", "a", 1.0 / 3, "-log(1 - a)"},
		{"b ~ uniform(0, 1 - a); a ~ uniform(0, 1)", "b", 1.0 / 4, "log(1 - a)"},
		{"param int 0 <= n <= 3; param int 0 <= k < n", "n", 14.0 / 6, "-log(n + 1)"},
	} {
		model := c.model + "\nother ~ normal(0, 1)\nlogpdf: 0*other"
		if off := errorsOff(t, model, c.statistic, c.exact); !(off < 5) {
			t.Errorf("%s: the mean of %s is %.1f standard errors off", c.model, c.statistic, off)
		}
		if off := errorsOff(t, model+" + "+c.mistake, c.statistic, c.exact); !(off > 5) {
			t.Errorf("%s: with %s the mean of %s is only %.1f standard errors off", c.model, c.mistake, c.statistic, off)
		}
	}
}
