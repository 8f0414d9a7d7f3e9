package geometry

import (
	"cmp"
	"math"
	"slices"

	"slicer/internal/vec"
)

const evidenceDraws = 41

// A Trial is a shape, taken as a normal, as its own draws show it against the density.
type Trial struct {
	Map
	// Evidence is the log of the mass that it accounts for: the median log importance weight.
	Evidence float64
	// Typical is the draw with that weight, which suits both the shape and the density.
	Typical []float64
}

// Try draws from a shape, and sets its misfit from the spread of the weights.
func Try(logDensity func([]float64) float64, s Map, normal func() float64) Trial {
	type draw struct {
		weight float64
		point  []float64
	}
	u, all := make([]float64, s.dim()), make([]draw, evidenceDraws)
	for k, point := range newColumns(evidenceDraws, len(u)) {
		for i := range u {
			u[i] = normal()
		}
		s.MulFactor(point, u)
		vec.Add(point, point, s.Centre)
		logJacobian := s.ForwardNonlinear(point)
		if all[k] = (draw{logJacobian + vec.SumSquares(u)/2, point}); finite(logJacobian) {
			all[k].weight += logDensity(point)
		}
		if !finite(all[k].weight) {
			all[k].weight = math.Inf(-1)
		}
	}
	slices.SortStableFunc(all, func(a, b draw) int { return cmp.Compare(a.weight, b.weight) })
	// The central two thirds of a normal span two deviations.
	s.WeightVariance = square((all[evidenceDraws*5/6].weight - all[evidenceDraws/6].weight) / 2)
	median := all[evidenceDraws/2]
	return Trial{s, median.weight + s.LogDet(), median.point}
}
