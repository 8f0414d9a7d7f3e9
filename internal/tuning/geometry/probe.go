package geometry

import (
	"cmp"
	"math"
	"slices"

	"slicer/internal/vec"
)

// leastNarrowing is the sum of squared slopes of log scales that makes a driver.
// It is about the nats a draw that a warp on that driver gains.
const leastNarrowing = 0.1

// ProbeNonCentring finds, from the density alone, the coordinates that set the scale of
// others, as a group-level deviation does. Draws would need many effective ones
// for each group to show that. It gives the normal approximation under such a
// warp, for the caller to smooth and judge, or reports false if there is none.
func ProbeNonCentring(logDensity func([]float64) float64, a Affine, candidates []int) (Map, bool) {
	type lead struct {
		index        int
		sd, strength float64
		slopes       []float64
	}
	var leads []lead
	for _, index := range candidates {
		sd, slopes := scaleSlopes(logDensity, a, index)
		if strength := vec.SumSquares(slopes); strength > leastNarrowing {
			leads = append(leads, lead{index, sd, strength, slopes})
		}
	}
	if len(leads) == 0 {
		return Map{}, false
	}
	// Correlated coordinates would each claim the same effect, so only the strongest counts.
	best := slices.MaxFunc(leads, func(a, b lead) int { return cmp.Compare(a.strength, b.strength) })
	d := a.dim()
	w := newNonCentring(d, []int{best.index})
	w.ranges = []driverRange{{a.Centre[best.index], best.sd, -outlierLimit, outlierLimit}}
	copy(w.locations, a.Centre)
	copy(w.logScales[d:], best.slopes)
	w.locations[best.index] = 0
	a.Centre = make([]float64, d)
	a.Centre[best.index] = w.ranges[0].centre
	return Map{Affine: a, NonCentring: w}, true
}

// scaleSlopes gives a driver's deviation, and how much the log of each other
// coordinate's conditional scale changes over that.
func scaleSlopes(logDensity func([]float64) float64, a Affine, driver int) (sd float64, slopes []float64) {
	work := newColumns(4, a.dim())
	u, shift, point, slopes := work[0], work[1], work[2], work[3]
	copy(u, a.row(driver))
	u[driver] = a.diagonal[driver]
	largest := max(vec.Max(u), -vec.Min(u)) // squares must not overflow
	vec.DivScalar(u, u, largest)
	length := math.Sqrt(vec.SumSquares(u))
	vec.DivScalar(u, u, length)
	a.MulFactor(shift, u)
	for _, side := range []float64{1, -1} {
		vec.AddScaled(point, side, shift, a.Centre)
		middle := logDensity(point)
		for j, x := range point {
			fall := 2 * middle
			for _, step := range []float64{differenceStep, -differenceStep} {
				point[j] = x + step*a.diagonal[j]
				fall -= logDensity(point)
			}
			point[j] = x
			slopes[j] -= side * math.Log(fall) / 4
		}
	}
	for j, slope := range slopes {
		if j == driver || !finite(slope) {
			slopes[j] = 0
		}
	}
	return largest * length, slopes
}
