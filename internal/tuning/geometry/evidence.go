package geometry

import (
	"cmp"
	"math"
	"slices"

	"slicer/internal/vec"
)

const evidenceDraws = 41

// A Trial is a map, with a standard normal as its reference, judged by importance sampling from it.
type Trial struct {
	Map
	// Evidence is the median log importance weight: a robust estimate of the log of the mass that the map covers.
	Evidence float64
	// Typical is the draw with the median weight, which is plausible under both the map and the target.
	Typical []float64
}

// Try draws from a map, and sets its WeightVariance from the spread of the log importance weights.
func Try(logDensity func([]float64) float64, m Map, normal func() float64) Trial {
	type draw struct {
		weight float64
		point  []float64
	}
	u, all := make([]float64, m.dim()), make([]draw, evidenceDraws)
	for k, point := range newColumns(evidenceDraws, len(u)) {
		for i := range u {
			u[i] = normal()
		}
		m.MulFactor(point, u)
		vec.Add(point, point, m.Centre)
		logJacobian := m.ForwardNonlinear(point)
		if all[k] = (draw{logJacobian + vec.SumSquares(u)/2, point}); finite(logJacobian) {
			all[k].weight += logDensity(point)
		}
		if !finite(all[k].weight) {
			all[k].weight = math.Inf(-1)
		}
	}
	slices.SortStableFunc(all, func(a, b draw) int { return cmp.Compare(a.weight, b.weight) })
	// The central two thirds of a normal span two deviations.
	m.WeightVariance = square((all[evidenceDraws*5/6].weight - all[evidenceDraws/6].weight) / 2)
	median := all[evidenceDraws/2]
	return Trial{m, median.weight + m.LogDet(), median.point}
}
