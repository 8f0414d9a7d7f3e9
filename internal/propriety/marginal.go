package propriety

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"slicer/internal/explore"
	"slicer/internal/kernel"
)

const (
	// The marginal mass of a scale is measured at two values this far apart on the log scale.
	cutDistance = 4.0
	// Differences need a step of this many floats, and of this size, to be accurate.
	cutFloats, leastCutWidth = 1 << 24, 1e-100
	// A coordinate follows a scale if the log of its width changes at least this fast.
	leastSqueeze = 0.1
	// The vaguest prior in common use, gamma(0.001, 0.001), makes the mass fall twice as fast as this.
	endlessSlope = 5e-4
	// The rank of the curvature is found for this many coordinates. More are taken
	// to have full rank, which can only make the neck of a funnel look proper.
	mostRanked = 200
	// Smaller eigenvalues of a curvature with unit diagonal are zero.
	nullCurvature = 1e-6
)

// A section is a point with its scale moved to where the other coordinates are much
// less tightly held. They are then at their conditional mode, as nearly as matters.
type section struct {
	*explore.Explorer
	z    []float64
	logp float64
}

func cut(e *explore.Explorer, from []float64, scale int, value float64) section {
	z := slices.Clone(from)
	z[scale] = value
	return section{e, z, e.At(z)}
}

// fall is the second difference of the log density over steps in two coordinates.
func (s section) fall(i int, stepI float64, j int, stepJ float64) float64 {
	zi, zj, total := s.z[i], s.z[j], 2*s.logp
	for _, side := range []float64{1, -1} {
		s.z[i] += side * stepI
		s.z[j] += side * stepJ
		total -= s.At(s.z)
		s.z[i], s.z[j] = zi, zj
	}
	return total
}

// width is the step along a coordinate whose second difference is 1, or NaN.
func (s section) width(i int) float64 {
	const tries, tolerance = 80, 1e-5
	width := max(cutFloats*spacing(s.z[i]), leastCutWidth)
	for range tries {
		step := (s.z[i] + width) - s.z[i]
		fall := s.fall(i, step, i, 0)
		if math.IsNaN(fall) {
			break
		}
		if width = step / math.Sqrt(min(max(fall, 1e-8), 1e8)); math.Abs(width-step) < tolerance*step+spacing(s.z[i]) {
			return width
		}
	}
	return math.NaN()
}

// neverFalls reports whether the marginal density of a log scale, by Laplace's
// method, holds its level from the inner section to the outer one.
func neverFalls(scale int, outer, inner section) bool {
	var members []int
	var steps []float64
	widening := 0.0
	for i, c := range outer.Coords {
		if i == scale || c.Integer {
			continue
		}
		width := inner.width(i)
		if slope := math.Log(outer.width(i)/width) / cutDistance; math.Abs(slope) > leastSqueeze {
			members, steps, widening = append(members, i), append(steps, (inner.z[i]+width)-inner.z[i]), widening+slope
		}
	}
	// Effects and their mean are each squeezed, yet can all shift together.
	if len(members) > 0 && len(members) <= mostRanked {
		widening *= float64(inner.rank(members, steps)) / float64(len(members))
	}
	return (outer.logp-inner.logp)/cutDistance+widening > -endlessSlope && outer.RoundingError(outer.z) < endlessSlope
}

// rank counts the directions among some coordinates along which the density is curved.
func (s section) rank(members []int, steps []float64) int {
	curvature := mat.NewSymDense(len(members), nil)
	for a, i := range members {
		curvature.SetSym(a, a, s.fall(i, steps[a], i, 0))
		for b, j := range members[:a] {
			cross := (s.fall(i, steps[a], j, steps[b]) - curvature.At(a, a) - curvature.At(b, b)) / 2
			if !kernel.IsFinite(cross) {
				return len(members)
			}
			curvature.SetSym(a, b, cross)
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(curvature, false) {
		return len(members)
	}
	return len(slices.DeleteFunc(eigen.Values(nil), func(value float64) bool { return math.Abs(value) < nullCurvature }))
}
