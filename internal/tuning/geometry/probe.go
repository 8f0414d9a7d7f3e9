package geometry

import (
	"cmp"
	"math"
	"slices"

	"slicer/internal/vec"
)

// leastNarrowing is the least sum of squared slopes of log scales that makes a coordinate
// a parent. That sum is about what non-centring on it gains, in nats a draw.
const leastNarrowing = 0.1

// ProbeNonCentring finds, from the density alone, a coordinate that sets the scale of
// others, as a group-level standard deviation does. Finding it from draws would take many
// effective draws for each group. It gives the normal approximation non-centred on that
// coordinate, for the caller to refine and judge, or reports false if there is none.
// A funnel of two parameters, too small for gradients, mixes a third faster with it.
func ProbeNonCentring(logDensity func([]float64) float64, a Affine, candidates []int) (Map, bool) {
	type scored struct {
		index        int
		sd, strength float64
		slopes       []float64
	}
	var ranked []scored
	for _, index := range candidates {
		sd, slopes := scaleSlopes(logDensity, a, index)
		if strength := vec.SumSquares(slopes); strength > leastNarrowing {
			ranked = append(ranked, scored{index, sd, strength, slopes})
		}
	}
	if len(ranked) == 0 {
		return Map{}, false
	}
	// Correlated coordinates would each claim the same effect, so only the strongest counts.
	best := slices.MaxFunc(ranked, func(a, b scored) int { return cmp.Compare(a.strength, b.strength) })
	d := a.dim()
	nc := newNonCentring(d, []int{best.index})
	nc.ranges = []parentRange{{a.Centre[best.index], best.sd, -outlierLimit, outlierLimit}}
	copy(nc.locations, a.Centre)
	copy(nc.logScales[d:], best.slopes)
	nc.locations[best.index] = 0
	a.Centre = make([]float64, d)
	a.Centre[best.index] = nc.ranges[0].centre
	return Map{Affine: a, NonCentring: nc}, true
}

// scaleSlopes gives a parent's standard deviation, and how much the log of each other
// coordinate's conditional scale changes over that distance.
func scaleSlopes(logDensity func([]float64) float64, a Affine, parent int) (sd float64, slopes []float64) {
	work := newColumns(4, a.dim())
	u, shift, point, slopes := work[0], work[1], work[2], work[3]
	copy(u, a.row(parent))
	u[parent] = a.diagonal[parent]
	largest := max(vec.Max(u), -vec.Min(u)) // squares must not overflow
	vec.DivScalar(u, u, largest)
	length := math.Sqrt(vec.SumSquares(u))
	vec.DivScalar(u, u, length)
	a.MulFactor(shift, u)
	for _, side := range []float64{1, -1} {
		vec.AddScaled(point, side, shift, a.Centre)
		middle := logDensity(point)
		for j, x := range point {
			difference := 2 * middle
			for _, step := range []float64{differenceStep, -differenceStep} {
				point[j] = x + step*a.diagonal[j]
				difference -= logDensity(point)
			}
			point[j] = x
			slopes[j] -= side * math.Log(difference) / 4
		}
	}
	for j, slope := range slopes {
		if j == parent || !finite(slope) {
			slopes[j] = 0
		}
	}
	return largest * length, slopes
}
