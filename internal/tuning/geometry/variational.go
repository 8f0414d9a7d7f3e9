package geometry

import (
	"math"

	"slicer/internal/vec"
)

const (
	// The curvature is averaged over about curvatureCoordinates/d antithetic pairs of points.
	curvatureCoordinates = 24
	mostCurvaturePairs   = 4
	// The gradient is averaged over this many pairs for each coordinate.
	slopePairs = 12
)

// VariationalStep improves a normal approximation by one Newton step on the gradient and
// curvature of the log density, averaged over that approximation: Gaussian
// variational inference. Unlike a search for a mode, it allows for skew and is not
// drawn into the funnel of a hierarchical model. The caller must judge the result.
func VariationalStep(logTarget func([]float64) float64, m Map, normal func() float64) (Map, bool) {
	a, d, point := m.Affine, m.dim(), make([]float64, m.dim())
	logDensity := func(inputs []float64) float64 {
		copy(point, inputs)
		logJacobian := m.ForwardNonlinear(point)
		return logTarget(point) + logJacobian
	}
	n := newNewton(smoothed(logDensity, a, normal, min(max(curvatureCoordinates/d, 1), mostCurvaturePairs)), a)
	slope, curvature, ok := n.differentiate()
	if !ok || !correctSlope(slope, logDensity, a, normal) {
		return m, false
	}
	step, ok := n.whiten(slope, curvature)
	if !ok {
		return m, false
	}
	// The averages hold only near the approximation, so the step is limited to its typical radius.
	vec.MulScalar(step, step, min(1, math.Sqrt(float64(d)/vec.SumSquares(step))))
	m.Affine = n.frame.compose(Diagonal(step, ones(d)))
	return m, m.usable()
}

// smoothed gives the log density averaged over fixed antithetic offsets, scaled by the approximation.
func smoothed(logDensity func([]float64) float64, a Affine, normal func() float64, pairs int) func([]float64) float64 {
	offsets, point := newColumns(pairs, a.dim()), make([]float64, a.dim())
	for _, offset := range offsets {
		// Random signs have the right variance in each coordinate even when there is only one pair.
		for i := range point {
			point[i] = math.Copysign(1, normal())
		}
		a.MulFactor(offset, point)
	}
	return func(centre []float64) float64 {
		total := 0.0
		for _, offset := range offsets {
			vec.Add(point, centre, offset)
			total += logDensity(point)
			vec.Sub(point, centre, offset)
			total += logDensity(point)
		}
		return total / float64(2*pairs)
	}
}

// correctSlope turns a rough gradient, in the map's coordinates, into the mean gradient.
// It applies Stein's identity, with the rough gradient as a control variate.
func correctSlope(slope []float64, logDensity func([]float64) float64, a Affine, normal func() float64) bool {
	d := a.dim()
	work := newColumns(4, d)
	u, offset, point, correction := work[0], work[1], work[2], work[3]
	for range slopePairs * d {
		for i := range u {
			u[i] = normal()
		}
		a.MulFactor(offset, u)
		vec.Add(point, a.Centre, offset)
		ahead := logDensity(point)
		vec.Sub(point, a.Centre, offset)
		vec.Axpy(correction, (ahead-logDensity(point))/2-vec.Dot(slope, u), u)
	}
	vec.Axpy(slope, 1/float64(slopePairs*d), correction)
	return finite(vec.SumAbs(slope))
}
