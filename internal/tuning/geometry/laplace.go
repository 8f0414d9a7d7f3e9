package geometry

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"slicer/internal/vec"
)

const (
	// Finite differences span half a standard deviation of the current map. Such a step
	// is far above rounding error, and smooths over kinks in the density.
	differenceStep = 0.5
	// A step that leaves the support is quartered, this many times at most.
	differenceRetries = 3
	// A direction with no curvature widens by at most 1/√this in one iteration.
	leastCurvature = 1e-4
	// Newton's method has converged when a step gains under this many nats.
	convergedGain   = 0.05
	lineSearchTries = 30
)

// A newton searches for a mode by Newton's method with finite differences. It works
// in the coordinates that whiten its last Hessian, where the problem is well scaled.
type newton struct {
	logDensity func([]float64) float64
	frame      Affine // centred on the current point
	logp       float64
	axes       [][]float64
	point      []float64
}

// Laplace searches for a mode from the centre of a map, and gives the normal approximation
// where it ends. It computes at most so many Hessians, of d(d+1) evaluations each.
// The mode may be far from the mass, as in a funnel, so the caller must judge the result.
func Laplace(logDensity func([]float64) float64, start Affine, hessians int) (Affine, bool) {
	n := newNewton(logDensity, start)
	direction, fitted := make([]float64, start.dim()), false
	for range hessians {
		before := n.frame
		gradient, curvature, ok := n.differentiate()
		if !ok {
			break
		}
		step, ok := n.whiten(gradient, curvature)
		if !ok {
			break
		}
		n.frame.MulFactor(direction, step)
		fitted = true
		vec.Div(step, n.frame.diagonal, before.diagonal)
		if n.advance(direction) < convergedGain && vec.SumSquaresAbout(step, 1) < 0.25 {
			break
		}
	}
	return n.frame, fitted
}

func newNewton(logDensity func([]float64) float64, start Affine) *newton {
	d := start.dim()
	return &newton{logDensity: logDensity, frame: start, logp: logDensity(start.Centre), axes: newColumns(d, d), point: make([]float64, d)}
}

// whiten changes the frame so that the curvature becomes the identity. Newton's
// step is then the gradient, which it gives in the new coordinates.
func (n *newton) whiten(gradient []float64, curvature *mat.SymDense) (step []float64, ok bool) {
	correction, ok := invert(curvature)
	next := n.frame.compose(correction)
	if !ok || !next.usable() {
		return nil, false
	}
	n.frame, step = next, make([]float64, len(gradient))
	vec.MatTVec(step, correction.lower, gradient)
	return step, true
}

// differentiate gives the gradient, and the negative Hessian, in the frame's coordinates.
func (n *newton) differentiate() ([]float64, *mat.SymDense, bool) {
	d := len(n.axes)
	gradient, curvature := make([]float64, d), mat.NewSymDense(d, nil)
	steps, differences := make([]float64, d), make([]float64, d)
	for i, axis := range n.axes {
		n.frame.Axis(axis, i)
		steps[i] = differenceStep
		for try := 0; ; try++ {
			ahead, behind := n.atBothSides(steps[i], axis, 0, axis)
			gradient[i], differences[i] = (ahead-behind)/(2*steps[i]), 2*n.logp-ahead-behind
			// A second difference of many nats means that the step is much wider than the mode.
			if math.Abs(differences[i]) < 4 || (try == differenceRetries && finite(differences[i])) {
				break
			}
			if try == differenceRetries {
				return nil, nil, false
			}
			steps[i] /= 4
		}
		curvature.SetSym(i, i, differences[i]/(steps[i]*steps[i]))
		for j := range i {
			ahead, behind := n.atBothSides(steps[i], axis, steps[j], n.axes[j])
			// Where a corner is outside the support, the pair counts as uncorrelated.
			if cross := 2*n.logp - ahead - behind - differences[i] - differences[j]; finite(cross) {
				curvature.SetSym(i, j, cross/(2*steps[i]*steps[j]))
			}
		}
	}
	return gradient, curvature, true
}

// atBothSides evaluates at the centre plus and minus (a·x + b·y).
func (n *newton) atBothSides(a float64, x []float64, b float64, y []float64) (ahead, behind float64) {
	vec.Axpby(n.point, a, x, b, y)
	vec.Add(n.point, n.frame.Centre, n.point)
	ahead = n.logDensity(n.point)
	vec.Axpby(n.point, a, x, b, y)
	vec.Sub(n.point, n.frame.Centre, n.point)
	return ahead, n.logDensity(n.point)
}

// invert gives the map that whitens a normal of this precision, adding to the
// diagonal whatever it takes to make it positive definite.
func invert(curvature *mat.SymDense) (Affine, bool) {
	d := curvature.SymmetricDim()
	scales := make([]float64, d)
	for i := range scales {
		scales[i] = 1 / math.Sqrt(max(math.Abs(curvature.At(i, i)), leastCurvature))
	}
	damped, covariance := mat.NewSymDense(d, nil), mat.NewSymDense(d, nil)
	var factor mat.Cholesky
	factorise := func(damping float64) bool {
		for i := range d {
			for j := range i {
				damped.SetSym(i, j, curvature.At(i, j)*scales[i]*scales[j])
			}
			damped.SetSym(i, i, math.Abs(curvature.At(i, i))*scales[i]*scales[i]+damping)
		}
		return factor.Factorize(damped)
	}
	damping := leastCurvature
	for damping < 1e6 && !factorise(damping/2) {
		damping *= 4
	}
	if !factorise(damping) || factor.InverseTo(covariance) != nil || !factor.Factorize(covariance) {
		return Diagonal(make([]float64, d), scales), false
	}
	out := Affine{Centre: make([]float64, d), diagonal: make([]float64, d), lower: make([]float64, d*d), correlated: d}
	upper := factor.RawU()
	for i := range d {
		for j := range i + 1 {
			out.lower[i*d+j] = scales[i] * upper.At(j, i)
		}
		out.diagonal[i] = out.lower[i*d+i]
	}
	return out, true
}

// advance moves the centre by the best power of two times direction, and gives the gain in log density.
func (n *newton) advance(direction []float64) float64 {
	at := func(length float64) float64 {
		vec.AddScaled(n.point, length, direction, n.frame.Centre)
		if logp := n.logDensity(n.point); finite(logp) {
			return logp
		}
		return math.Inf(-1)
	}
	length, best, factor := 1.0, at(1), 2.0
	if best <= n.logp {
		factor = 0.5
	}
	for range lineSearchTries {
		logp := at(length * factor)
		if logp <= best && (best > n.logp || n.logp-logp < convergedGain) {
			break
		}
		length, best = length*factor, logp
	}
	gain := max(best-n.logp, 0)
	if gain > 0 {
		vec.AddScaled(n.point, length, direction, n.frame.Centre)
		n.frame.Centre, n.logp = slices.Clone(n.point), best
	}
	return gain
}
