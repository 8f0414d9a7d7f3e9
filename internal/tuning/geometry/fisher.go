package geometry

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"slicer/internal/vec"
)

// Correlations are fitted among at most this many leading coordinates, and half as many as there are draws.
const mostCorrelated = 150

// A ScoredSample holds draws with the gradient of the log density at each, a row for each draw.
type ScoredSample struct {
	Points, Gradients [][]float64
	LogPs             []float64
}

// A ScoredFit is a map with a sample in the coordinates of its affine part.
type ScoredFit struct {
	Map
	// Divergence is the Fisher divergence from the target: the mean squared error of the gradient of a standard normal.
	Divergence        float64
	points, gradients [][]float64
	targets           []float64
}

// Score measures a map against a sample.
func (s Map) Score(sample ScoredSample) ScoredFit {
	d, n := s.dim(), len(sample.Points)
	f := ScoredFit{Map: s, points: newColumns(n, d), gradients: newColumns(n, d), targets: make([]float64, n)}
	scratch := make([]float64, d)
	for row, y := range f.points {
		copy(y, sample.Points[row])
		f.targets[row] = sample.LogPs[row] + s.InverseNonlinear(y)
		copy(scratch, y)
		s.ForwardNonlinear(scratch)
		copy(f.gradients[row], sample.Gradients[row])
		s.PullBack(f.gradients[row], y)
	}
	f.Divergence, _ = s.divergence(f.points, f.gradients)
	return f
}

// Refit keeps the nonlinear parts, and fits the affine part for the least divergence (Seyboldt,
// Carlson and Carpenter, 2026). For a normal target that is exact from three draws, mixed or not.
func (f ScoredFit) Refit(correlations bool) ScoredFit {
	size := 0
	if correlations {
		size = min(f.dim(), len(f.points)/2, mostCorrelated)
	}
	if affine := fisherFit(f.Affine, f.points, f.gradients, size); affine.usable() {
		f.Affine = affine
	}
	var radii []float64
	f.Divergence, radii = f.divergence(f.points, f.gradients)
	f.WeightVariance = fitted{Map: f.Map, radii: radii, targets: f.targets}.withTails(f.Dof, 1).WeightVariance
	return f
}

// divergence is the mean squared error of a standard normal's gradient. It also gives the squared radii.
func (a *Affine) divergence(points, gradients [][]float64) (mean float64, radii []float64) {
	work := newColumns(2, a.dim())
	u, other := work[0], work[1]
	for row, y := range points {
		vec.Sub(other, y, a.Centre)
		a.SolveFactor(u, other)
		radii = append(radii, vec.SumSquares(u))
		a.MulFactorT(other, gradients[row])
		vec.Add(other, other, u)
		mean += vec.SumSquares(other) / float64(len(points))
	}
	return mean, radii
}

// moments gives the mean and the deviation of each column of some rows.
func moments(rows [][]float64) (mean, sd []float64) {
	work := newColumns(3, len(rows[0]))
	mean, sd, offset := work[0], work[1], work[2]
	for _, row := range rows {
		vec.Axpy(mean, 1/float64(len(rows)), row)
	}
	for _, row := range rows {
		vec.Sub(offset, row, mean)
		vec.MulAdd(sd, offset, offset, sd)
	}
	vec.DivScalar(sd, sd, float64(len(rows)))
	vec.Sqrt(sd, sd)
	return mean, sd
}

func fisherFit(old Affine, points, gradients [][]float64, size int) Affine {
	centre, spread := moments(points)
	slope, slopeSpread := moments(gradients)
	d := len(centre)
	a := Affine{Centre: centre, diagonal: make([]float64, d)}
	for i := range d {
		// A coordinate that did not move, or has no curvature, says little.
		scale := math.Sqrt(spread[i] / slopeSpread[i])
		if !(scale > 0) {
			scale = old.diagonal[i]
		}
		a.diagonal[i] = min(scale, mostContraction*max(old.diagonal[i], spread[i]))
	}
	if size > 1 {
		a.correlate(size, covariance(points, centre, a.diagonal[:size], -1), covariance(gradients, slope, a.diagonal[:size], 1))
	}
	// The mean gradient of the target is 0, so what is left of it shows the error of the draws' mean.
	work := newColumns(2, d)
	a.MulFactorT(work[0], slope)
	for i, pull := range work[0] {
		work[0][i] = min(max(pull, -1), 1)
	}
	a.MulFactor(work[1], work[0])
	vec.Add(a.Centre, a.Centre, work[1])
	return a
}

// covariance is that of the leading columns, each times its scale to a power, with a ridge that shrinks noise away.
func covariance(rows [][]float64, mean, scales []float64, power float64) *mat.SymDense {
	size, n := len(scales), float64(len(rows))
	columns := newColumns(size, len(rows))
	for i, column := range columns {
		factor := math.Pow(scales[i], power) / math.Sqrt(n)
		for row := range rows {
			column[row] = (rows[row][i] - mean[i]) * factor
		}
	}
	c := mat.NewSymDense(size, nil)
	for i, column := range columns {
		for j, other := range columns[:i] {
			c.SetSym(i, j, vec.Dot(column, other))
		}
		c.SetSym(i, i, vec.SumSquares(column)+float64(size)/n)
	}
	return c
}

// correlate gives the leading coordinates the covariance S that solves S·ofGradients·S = ofPoints.
func (a *Affine) correlate(size int, ofPoints, ofGradients *mat.SymDense) {
	// With ofGradients = RᵀR, S = R⁻¹ (R·ofPoints·Rᵀ)^½ R⁻ᵀ.
	var factor mat.Cholesky
	var r, inverse mat.TriDense
	if !factor.Factorize(ofGradients) {
		return
	}
	factor.UTo(&r)
	var inner, half mat.Dense
	inner.Product(&r, ofPoints, r.T())
	var eigen mat.EigenSym
	if inverse.InverseTri(&r) != nil || !eigen.Factorize(mat.NewSymDense(size, inner.RawMatrix().Data), true) {
		return
	}
	roots := eigen.Values(nil)
	for i, value := range roots {
		roots[i] = math.Pow(value, 0.25)
	}
	eigen.VectorsTo(&inner)
	half.Product(&inverse, &inner, mat.NewDiagDense(size, roots))
	var s mat.SymDense
	if s.SymOuterK(1, &half); !factor.Factorize(&s) {
		return
	}
	upper, scales := factor.RawU(), slices.Clone(a.diagonal[:size])
	a.lower, a.correlated = make([]float64, size*size), size
	for i, scale := range scales {
		for j := range i + 1 {
			a.lower[i*size+j] = scale * upper.At(j, i)
		}
		a.diagonal[i] = a.lower[i*size+i]
	}
}

// LeastNormal lists up to so many inputs of the nonlinear part whose draws and gradients are far from those of a normal.
func (f ScoredFit) LeastNormal(count int) []int {
	// The product of the two deviations is 1 for a normal, and more for anything else.
	const clearly = 2
	_, products := moments(f.points)
	_, slopes := moments(f.gradients)
	vec.Mul(products, products, slopes)
	order := make([]int, len(products))
	floats.Argsort(products, order)
	first, _ := slices.BinarySearch(products, clearly)
	return order[max(first, len(order)-count):]
}
