package geometry

import (
	"math"

	"slicer/internal/vec"
)

const (
	// Curvature is averaged over about this many coordinates' worth of mirrored pairs of points.
	curvatureCoordinates = 24
	mostCurvaturePairs   = 4
	// The slope is averaged over this many pairs for each coordinate.
	slopePairs = 12
)

// VariationalStep improves a normal approximation by one Newton step on the slope and
// curvature of the log density averaged over that approximation: Gaussian
// variational inference. Unlike a search for a mode, it allows for skew and does
// not run down the neck of a hierarchical model. The caller must judge the result.
func VariationalStep(bentDensity func([]float64) float64, s Map, normal func() float64) (Map, bool) {
	a, d, point := s.Affine, s.dim(), make([]float64, s.dim())
	logDensity := func(straight []float64) float64 {
		copy(point, straight)
		logJacobian := s.ForwardNonlinear(point)
		return bentDensity(point) + logJacobian
	}
	n := newNewton(blur(logDensity, a, normal, min(max(curvatureCoordinates/d, 1), mostCurvaturePairs)), a)
	slope, curvature, ok := n.differentiate()
	if !ok || !correctSlope(slope, logDensity, a, normal) {
		return s, false
	}
	step, ok := n.whiten(slope, curvature)
	if !ok {
		return s, false
	}
	// Averages say nothing of places many deviations away.
	vec.MulScalar(step, step, min(1, math.Sqrt(float64(d)/vec.SumSquares(step))))
	s.Affine = n.frame.compose(Diagonal(step, ones(d)))
	return s, s.usable()
}

// blur averages the log density over fixed, mirrored offsets from the approximation.
func blur(logDensity func([]float64) float64, a Affine, normal func() float64, pairs int) func([]float64) float64 {
	offsets, point := newColumns(pairs, a.dim()), make([]float64, a.dim())
	for _, offset := range offsets {
		// Signs have the right variance in each coordinate even when there is one pair.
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

// correctSlope turns a rough slope, in the map's coordinates, into the mean slope,
// by Stein's identity on what the rough one leaves unexplained.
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
