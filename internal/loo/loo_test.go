package loo

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

// normalMean fits y ~ normal(mu, sigma) with a flat prior. Its draws are evenly spaced quantiles of the posterior.
func normalMean(y []float64, sigma float64) (m Model) {
	const draws = 4000
	n := float64(len(y))
	posterior := distuv.Normal{Mu: totalOf(y).Sum / n, Sigma: sigma / math.Sqrt(n)}
	for _, row := range y {
		logLikelihood := make([]float64, draws)
		for i := range logLikelihood {
			logLikelihood[i] = distuv.Normal{Mu: posterior.Quantile((float64(i) + 0.5) / draws), Sigma: sigma}.LogProb(row)
		}
		m.Add(logLikelihood)
	}
	return m
}

var sample = []float64{-1.2, 0.3, 0.8, -0.4, 2.1, 0.1, -0.9, 1.4}

func TestEachRowMatchesItsRefit(t *testing.T) {
	m, n := normalMean(sample, 1), float64(len(sample))
	for i, y := range sample {
		want := distuv.Normal{Mu: (totalOf(sample).Sum - y) / (n - 1), Sigma: math.Sqrt(1 + 1/(n-1))}.LogProb(y)
		if math.Abs(m.Pointwise[i]-want) > 0.005 {
			t.Errorf("row %d has %v, and a fit without it gives %v", i, m.Pointwise[i], want)
		}
	}
	if m.Unreliable != nil {
		t.Errorf("rows %v are called unreliable", m.Unreliable)
	}
}

// The figures are those of R's loo 2.5.1 for the same matrices, with r_eff = 1.
func TestRankingAgreesWithR(t *testing.T) {
	y := append(slices.Clone(sample), 15)
	ranked := Rank([]Model{normalMean(y, 1), normalMean(y, 4)})
	worse := ranked[1]
	got := []float64{ranked[0].ELPD.Sum, worse.ELPD.Sum, worse.ELPD.SE, worse.Effective, worse.Difference.Sum, worse.Difference.SE}
	for i, want := range []float64{-28.3641909, -120.5636959, 92.7433557, 20.4274797, -92.1995050, 86.8458541} {
		if !(math.Abs(got[i]-want) < 1e-6) {
			t.Errorf("figure %d is %v, not %v", i, got[i], want)
		}
	}
	if !slices.Equal(worse.Unreliable, []int{8}) {
		t.Errorf("rows %v are called unreliable, not just the outlier", worse.Unreliable)
	}
}

func TestTiedWeightsAreNoHeavyTail(t *testing.T) {
	for _, rare := range []int{0, 1, 7, 40, 300} {
		var m Model
		m.Add(slices.Concat(slices.Repeat([]float64{-1}, 1000-rare), slices.Repeat([]float64{-2}, rare)))
		share := float64(rare) / 1000
		if want := -math.Log((1-share)*math.E + share*math.E*math.E); !(math.Abs(m.Pointwise[0]-want) < 0.02) || m.Unreliable != nil {
			t.Errorf("with %d rare draws: %+v, want %v", rare, m, want)
		}
	}
}
