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

// evidence is the likelihood ratio statistic for a correlation of two series. Their
// product forgets its past as fast as the faster of them.
func (s series) evidence(other series) float64 {
	if s.squares == 0 || other.squares == 0 {
		return 0
	}
	product := vec.Dot(s.values, other.values)
	explained := min(product/s.squares*product/other.squares, 1-1e-12)
	return -max(max(s.size, other.size)-2, 1) * math.Log(1-explained)
}

// decorrelate regresses each column on the residuals of those before it, as in
// Gram–Schmidt but with shrunken slopes, and leaves the residuals in place. It
// gives the unit lower triangle of the slopes, or nil if none survives.
func decorrelate(columns []series, means []float64) []float64 {
	d := len(columns)
	pairs := d * (d - 1) / 2
	evidence := make([]float64, 0, pairs)
	for j, column := range columns {
		for _, other := range columns[:j] {
			evidence = append(evidence, column.evidence(other))
		}
	}
	overall := trustTogether(evidence, pairs)

	var unit []float64
	for j, column := range columns {
		evidence = evidence[:0]
		for _, residual := range columns[:j] {
			evidence = append(evidence, column.evidence(residual))
		}
		changed := false
		for k, weight := range trust(evidence, pairs) {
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

// correct fits a map to nearly white draws, which it overwrites.
func correct(white [][]float64) Affine {
	d, n := len(white), float64(len(white[0]))
	means, evidence, columns := make([]float64, d), make([]float64, d), make([]series, d)
	for j, column := range white {
		means[j] = tame(column)
		columns[j] = newSeries(column)
	}
	var unit []float64
	if d <= MaxDense {
		unit = decorrelate(columns, means)
	}

	scales := make([]float64, d)
	for j := range d {
		scales[j] = math.Log(max(math.Sqrt(columns[j].squares/n), 1/mostContraction))
		evidence[j] = 2 * columns[j].size * scales[j] * scales[j]
	}
	for j, weight := range trust(evidence, d) {
		scales[j] = math.Exp(weight * scales[j])
	}
	for j := range d {
		evidence[j] = columns[j].size * means[j] * means[j] / (scales[j] * scales[j])
	}
	for j, weight := range trust(evidence, d) {
		means[j] *= weight
	}

	shear := Affine{Centre: make([]float64, d), diagonal: ones(d), lower: unit}
	if unit != nil {
		shear.correlated = d
	}
	return shear.compose(Diagonal(means, scales))
}

// trust turns squared t statistics into the share of each estimate to keep, in
// place. An estimate counts if it stands out among so many tests, or if all of
// them do together.
func trust(evidence []float64, tests int) []float64 {
	together, bar := trustTogether(evidence, tests), threshold(tests)
	for i, t2 := range evidence {
		evidence[i] = together
		if t2 > bar {
			evidence[i] = max(together, 1-square(bar/t2))
		}
	}
	return evidence
}

// threshold is about the largest squared t statistic that noise gives in so many tests.
func threshold(tests int) float64 { return 2 * math.Log(float64(tests)+1) }

// trustTogether is the James–Stein share for estimates that are, on the whole,
// clearly more than noise. A few that stand out do not vouch for the rest.
func trustTogether(evidence []float64, tests int) float64 {
	count, total, most := float64(len(evidence)), 0.0, 2*threshold(tests)
	for _, t2 := range evidence {
		total += min(t2, most)
	}
	if total <= count+2*math.Sqrt(2*count) {
		return 0
	}
	return 1 - count/total
}

// rough is the diagonal map of the draws' means and spreads.
func rough(draws [][]float64) Affine {
	centres, scales := make([]float64, len(draws)), make([]float64, len(draws))
	scratch := make([]float64, len(draws[0]))
	for i, column := range draws {
		copy(scratch, column)
		centres[i] = tame(scratch)
		largest := max(vec.Max(scratch), 1e-300) // squares must not overflow
		vec.DivScalar(scratch, scratch, largest)
		scales[i] = max(largest*math.Sqrt(vec.SumSquares(scratch)/float64(len(scratch))), 1e-300)
	}
	return Diagonal(centres, scales)
}
