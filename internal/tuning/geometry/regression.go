package geometry

import (
	"gonum.org/v1/gonum/mat"

	"slicer/internal/vec"
)

// A regression solves least squares problems on one small set of features.
type regression struct {
	features [][]float64
	plain    mat.Cholesky // of the unweighted Gram matrix
	weighted mat.Cholesky
	gram     *mat.SymDense
	product  []float64
	scratch  [][]float64
}

// newRegression gives nil if the features are collinear.
func newRegression(features [][]float64) *regression {
	n := len(features[0])
	r := &regression{
		features: features, gram: mat.NewSymDense(len(features), nil),
		product: make([]float64, n), scratch: newColumns(3, n),
	}
	if !r.factorise(&r.plain, features[0]) { // the first feature is all ones
		return nil
	}
	return r
}

func (r *regression) factorise(into *mat.Cholesky, weights []float64) bool {
	for a, feature := range r.features {
		vec.Mul(r.product, feature, weights)
		for b, other := range r.features[:a+1] {
			r.gram.SetSym(a, b, vec.Dot(r.product, other))
		}
	}
	return finite(r.gram.Trace()) && into.Factorize(r.gram) && into.Cond() < 1e14
}

func (r *regression) solve(y []float64) []float64 { return r.solveWith(&r.plain, y) }

func (r *regression) solveWeighted(y, weights []float64) ([]float64, bool) {
	if !r.factorise(&r.weighted, weights) {
		return nil, false
	}
	vec.Mul(r.product, y, weights)
	return r.solveWith(&r.weighted, r.product), true
}

func (r *regression) solveWith(factor *mat.Cholesky, y []float64) []float64 {
	coefficients := make([]float64, len(r.features))
	for f, feature := range r.features {
		coefficients[f] = vec.Dot(feature, y)
	}
	solution := mat.NewVecDense(len(coefficients), coefficients)
	_ = factor.SolveVecTo(solution, solution) // its only error is a condition number that factorise has ruled out
	return coefficients
}

// leastStatistic is the squared t statistic that a coefficient needs to be kept.
const leastStatistic = 5

// prune drops insignificant coefficients by backward elimination, adjusts the rest, and
// always keeps the constant. Deep in a funnel the scale is tiny, so even a small spurious
// slope would put the fit many standard deviations from the mass.
// The residuals, which it overwrites, must be weighted as the Gram matrix was.
func prune(coefficients []float64, gram *mat.Cholesky, residuals []float64) {
	var inverse mat.SymDense
	if gram.InverseTo(&inverse) != nil {
		return
	}
	centre(residuals)
	noise := vec.SumSquares(residuals) / EffectiveSize(residuals)
	column := mat.NewVecDense(len(coefficients), nil)
	for {
		weakest, least := 0, leastStatistic*noise
		for f, c := range coefficients {
			if statistic := c * c / inverse.At(f, f); f > 0 && c != 0 && statistic < least {
				weakest, least = f, statistic
			}
		}
		if weakest == 0 {
			return
		}
		pivot, dropped := inverse.At(weakest, weakest), coefficients[weakest]
		for f, c := range coefficients {
			column.SetVec(f, inverse.At(f, weakest))
			if c != 0 {
				coefficients[f] -= dropped * column.AtVec(f) / pivot
			}
		}
		coefficients[weakest] = 0
		inverse.SymRankOne(&inverse, -1/pivot, column)
	}
}
