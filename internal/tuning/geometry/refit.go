package geometry

import (
	"math"

	"slicer/internal/vec"
)

const (
	// A pass corrects only what is significant in the coordinates of the last
	// pass, so strong correlations take a few.
	mostPasses = 3
	// A pass that shrinks the log volume by less than this is the last.
	smallChange = 0.5
	// One window of draws may shrink a scale by at most this factor.
	mostContraction = 1e4
)

// refit corrects a map by shrinkage estimates from the draws. With few or strongly autocorrelated
// draws it stays near the prior map, so it is safe with fewer draws than coordinates.
func refit(prior Affine, draws, scratch [][]float64) Affine {
	for range mostPasses {
		correction := correct(prior.whiten(scratch, draws))
		next := prior.compose(correction)
		if !next.usable() {
			break
		}
		if prior = next; !correction.Dense() || correction.LogDet() > -smallChange {
			break
		}
	}
	return prior
}

// A series is a column of mean 0, with its sum of squares and effective size.
type series struct {
	values        []float64
	squares, size float64
}

func newSeries(values []float64) series {
	return series{values, vec.SumSquares(values), EffectiveSize(values)}
}

// correlationStatistic is the likelihood ratio statistic for a correlation of two series. It
// uses the larger effective size, since a product decorrelates as fast as its faster factor.
func (s series) correlationStatistic(other series) float64 {
	if s.squares == 0 || other.squares == 0 {
		return 0
	}
	product := vec.Dot(s.values, other.values)
	explained := min(product/s.squares*product/other.squares, 1-1e-12)
	return -max(max(s.size, other.size)-2, 1) * math.Log(1-explained)
}

// decorrelate regresses each column on the residuals of those before it, as in
// Gram–Schmidt but with shrunken slopes, and leaves the residuals in place. It
// gives the unit lower triangle of the slopes, or nil if all are shrunk to 0.
func decorrelate(columns []series, means []float64) []float64 {
	d := len(columns)
	pairs := d * (d - 1) / 2
	statistics := make([]float64, 0, pairs)
	for j, column := range columns {
		for _, other := range columns[:j] {
			statistics = append(statistics, column.correlationStatistic(other))
		}
	}
	overall := commonShrinkage(statistics, pairs)

	var unit []float64
	for j, column := range columns {
		statistics = statistics[:0]
		for _, residual := range columns[:j] {
			statistics = append(statistics, column.correlationStatistic(residual))
		}
		changed := false
		for k, weight := range shrinkage(statistics, pairs) {
			if weight = max(weight, overall); weight == 0 || columns[k].squares == 0 {
				continue
			}
			if unit == nil {
				unit = make([]float64, d*d)
				for i := range d {
					unit[i*d+i] = 1
				}
			}
			slope := weight * vec.Dot(column.values, columns[k].values) / columns[k].squares
			vec.Axpy(column.values, -slope, columns[k].values)
			unit[j*d+k], changed = slope, true
			means[j] -= slope * means[k]
		}
		if changed {
			columns[j] = newSeries(column.values)
		}
	}
	return unit
}

// correct fits an affine map to nearly whitened draws, which it overwrites.
func correct(white [][]float64) Affine {
	d, n := len(white), float64(len(white[0]))
	means, statistics, columns := make([]float64, d), make([]float64, d), make([]series, d)
	for j, column := range white {
		means[j] = winsorise(column)
		columns[j] = newSeries(column)
	}
	var unit []float64
	if d <= MaxDense {
		unit = decorrelate(columns, means)
	}

	scales := make([]float64, d)
	for j := range d {
		scales[j] = math.Log(max(math.Sqrt(columns[j].squares/n), 1/mostContraction))
		statistics[j] = 2 * columns[j].size * scales[j] * scales[j]
	}
	for j, weight := range shrinkage(statistics, d) {
		scales[j] = math.Exp(weight * scales[j])
	}
	for j := range d {
		statistics[j] = columns[j].size * means[j] * means[j] / (scales[j] * scales[j])
	}
	for j, weight := range shrinkage(statistics, d) {
		means[j] *= weight
	}

	shear := Affine{Centre: make([]float64, d), diagonal: ones(d), lower: unit}
	if unit != nil {
		shear.correlated = d
	}
	return shear.compose(Diagonal(means, scales))
}

// shrinkage turns squared t statistics into the share of each estimate to keep, in
// place. An estimate is kept if it is significant among so many tests, or if all of
// them are jointly significant.
func shrinkage(statistics []float64, tests int) []float64 {
	common, limit := commonShrinkage(statistics, tests), threshold(tests)
	for i, t2 := range statistics {
		statistics[i] = common
		if t2 > limit {
			statistics[i] = max(common, 1-square(limit/t2))
		}
	}
	return statistics
}

// threshold is about the largest squared t statistic that noise gives in so many tests.
func threshold(tests int) float64 { return 2 * math.Log(float64(tests)+1) }

// commonShrinkage is the James–Stein factor for estimates that are jointly significant, and
// 0 otherwise. Each statistic is capped, so that a few large ones do not carry the rest.
func commonShrinkage(statistics []float64, tests int) float64 {
	count, total, most := float64(len(statistics)), 0.0, 2*threshold(tests)
	for _, t2 := range statistics {
		total += min(t2, most)
	}
	if total <= count+2*math.Sqrt(2*count) {
		return 0
	}
	return 1 - count/total
}

// diagonalFit is the diagonal map of the draws' winsorised means and standard deviations.
func diagonalFit(draws [][]float64) Affine {
	centres, scales := make([]float64, len(draws)), make([]float64, len(draws))
	scratch := make([]float64, len(draws[0]))
	for i, column := range draws {
		copy(scratch, column)
		centres[i] = winsorise(scratch)
		largest := max(vec.Max(scratch), 1e-300) // squares must not overflow
		vec.DivScalar(scratch, scratch, largest)
		scales[i] = max(largest*math.Sqrt(vec.SumSquares(scratch)/float64(len(scratch))), 1e-300)
	}
	return Diagonal(centres, scales)
}
