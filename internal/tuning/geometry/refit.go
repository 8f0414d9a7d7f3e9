package geometry

import (
	"math"

	"slicer/internal/vec"
)

const (
	// A pass sees only what stands out from the noise in the coordinates of the
	// last one, so strong correlations take a few.
	mostPasses = 3
	// A pass that changes the volume by less than this, in logs, is the last.
	smallChange = 0.5
	// One window cannot show that a scale is more than this many times too large.
	mostContraction = 1e4
)

// refit corrects a map by what the draws show beyond their own noise. With few
// or slow draws it stays near the prior, so it is safe with fewer draws than coordinates.
func refit(prior Affine, draws [][]float64) Affine {
	for range mostPasses {
		correction := correct(prior.whiten(draws))
		next := prior.compose(correction)
		if !next.usable() {
			break
		}
		if prior = next; !correction.Dense() || correction.logDet() > -smallChange {
			break
		}
	}
	return prior
}

// correct fits a map to nearly white draws, which it overwrites. Each column is
// regressed on the residuals of those before it, as in Gram–Schmidt, but with
// shrunken coefficients.
func correct(white [][]float64) Affine {
	d, n := len(white), float64(len(white[0]))
	var unit []float64 // the regression's unit lower triangle, if any entry survives
	means, squares, sizes := make([]float64, d), make([]float64, d), make([]float64, d)
	evidence := make([]float64, d)
	for j, column := range white {
		means[j] = tame(column)
		squares[j], sizes[j] = vec.SumSquares(column), EffectiveSize(column)
		if d > MaxDense || j == 0 || squares[j] == 0 {
			continue
		}
		for k := range j {
			evidence[k] = 0
			if squares[k] > 0 {
				product := vec.Dot(column, white[k])
				explained := min(product/squares[j]*product/squares[k], 1-1e-12)
				evidence[k] = max(max(sizes[j], sizes[k])-2, 0.5) * explained / (1 - explained)
			}
		}
		changed := false
		for k, weight := range trust(evidence[:j], d*d/2) {
			if weight == 0 || squares[k] == 0 {
				continue
			}
			if unit == nil {
				unit = make([]float64, d*d)
			}
			slope := weight * vec.Dot(column, white[k]) / squares[k]
			vec.Axpy(column, -slope, white[k])
			unit[j*d+k], changed = slope, true
			means[j] -= slope * means[k]
		}
		if changed {
			squares[j], sizes[j] = vec.SumSquares(column), EffectiveSize(column)
		}
	}

	scales := make([]float64, d)
	for j := range d {
		scales[j] = math.Log(max(math.Sqrt(squares[j]/n), 1/mostContraction))
		evidence[j] = 2 * sizes[j] * scales[j] * scales[j]
	}
	for j, weight := range trust(evidence, d) {
		scales[j] = math.Exp(weight * scales[j])
	}
	for j := range d {
		evidence[j] = sizes[j] * means[j] * means[j] / (scales[j] * scales[j])
	}
	for j, weight := range trust(evidence, d) {
		means[j] *= weight
	}

	shear := Affine{Centre: make([]float64, d), diagonal: make([]float64, d), lower: unit}
	vec.Fill(shear.diagonal, 1)
	return shear.compose(Diagonal(means, scales))
}

// trust turns squared t statistics into the share of each estimate to keep, in
// place. An estimate counts if it stands out among so many tests (the
// non-negative garrote), or if all of them do together (James–Stein).
func trust(evidence []float64, tests int) []float64 {
	count, total := float64(len(evidence)), vec.Sum(evidence)
	threshold := 2 * math.Log(float64(tests)+2)
	rest := 0.0
	for _, t2 := range evidence {
		rest += min(t2, threshold)
	}
	together := 0.0
	if total > 0 && rest > count+3*math.Sqrt(2*count) {
		together = 1 - count/rest
	}
	for i, t2 := range evidence {
		evidence[i] = together
		if t2 > threshold {
			evidence[i] = max(together, 1-threshold*threshold/(t2*t2))
		}
	}
	return evidence
}
