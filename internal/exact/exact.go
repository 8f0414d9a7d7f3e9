// Package exact is the statistical yardstick that the tests of the kernels share.
//
// A kernel that leaves its target invariant turns independent exact draws into
// independent exact draws, however badly it mixes. So a plain
// Kolmogorov–Smirnov test applies, with a known false-alarm rate.
package exact

import (
	"math"
	"slices"
)

// Limit is the value that a Score of exact draws exceeds with probability 1e-6.
const Limit = 2.69

// Score is √n times the Kolmogorov–Smirnov distance of draws from cdf. It sorts draws.
func Score(draws []float64, cdf func(float64) float64) float64 {
	slices.Sort(draws)
	n, distance := float64(len(draws)), 0.0
	for i, x := range draws {
		p := cdf(x)
		distance = max(distance, p-float64(i)/n, float64(i+1)/n-p)
	}
	return math.Sqrt(n) * distance
}

// A Piece is an interval of constant density.
type Piece struct{ Low, High, Height float64 }

// Pieces is a density on disjoint intervals. Its slices are in several pieces,
// which is where faults in a slice sampler show.
type Pieces []Piece

// LogDensity is not normalised.
func (ps Pieces) LogDensity(x float64) float64 {
	for _, p := range ps {
		if p.Low <= x && x < p.High {
			return math.Log(p.Height)
		}
	}
	return math.Inf(-1)
}

func (ps Pieces) massBelow(x float64) float64 {
	mass := 0.0
	for _, p := range ps {
		mass += p.Height * (min(max(x, p.Low), p.High) - p.Low)
	}
	return mass
}

// CDF is the distribution function.
func (ps Pieces) CDF(x float64) float64 { return ps.massBelow(x) / ps.massBelow(math.Inf(1)) }

// Quantile inverts CDF on [0, 1).
func (ps Pieces) Quantile(probability float64) float64 {
	mass := probability * ps.massBelow(math.Inf(1))
	last := len(ps) - 1
	for _, p := range ps[:last] {
		whole := p.Height * (p.High - p.Low)
		if mass < whole {
			return p.Low + mass/p.Height
		}
		mass -= whole
	}
	return ps[last].Low + mass/ps[last].Height
}
