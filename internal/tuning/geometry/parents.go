package geometry

import (
	"cmp"
	"math"
	"slices"

	"slicer/internal/vec"
)

const (
	// A NonCentring has several coefficients for each coordinate, which fewer effective draws cannot determine.
	fewestDrawsForNonCentring = 20
	triedParents              = 2
	// A whitened column with this much correlation with a candidate is taken to be the candidate itself.
	sameColumn = 0.7
)

// withNonCentring adds parents one at a time, while each improves the penalised score.
func (sample Sample) withNonCentring(best fitted) fitted {
	var parents []int
	for len(sample.Candidates) > 0 && len(parents) < min(mostFittedParents, len(sample.Draws)-1) {
		base, toBeat := slices.Clip(parents), best.score
		inputs, _ := best.invertDraws(sample.Draws)
		for _, candidate := range promisingParents(best.whiten(sample.white, inputs), sample.Draws, sample.Candidates, parents) {
			if nonCentring := fitNonCentring(sample.Draws, append(base, candidate)); nonCentring != nil {
				if trial := sample.fit(Map{NonCentring: nonCentring}); trial.score > toBeat {
					best, toBeat, parents = trial, trial.score, nonCentring.Parents
				}
			}
		}
		if len(parents) == len(base) {
			break
		}
	}
	return best
}

// promisingParents gives the few candidates most worth a full fit. It ranks them by their
// squared correlations with the whitened draws: of the candidate with absolute values, which
// shows a funnel, and of its square and products with values, which shows a curve. It overwrites white.
func promisingParents(white, draws [][]float64, candidates, parents []int) []int {
	d, n := len(white), len(white[0])
	values, sizes := white, newColumns(d, n)
	noise := 0.0
	for j := range values {
		winsorise(values[j])
		vec.Abs(sizes[j], values[j])
		normalise(values[j])
		normalise(sizes[j])
		noise += 1 / EffectiveSize(values[j]) / float64(d)
	}
	if !(1/noise >= fewestDrawsForNonCentring) {
		return nil
	}

	type scored struct {
		index int
		score float64
	}
	var ranked []scored
	work := newColumns(3, n)
	h, partner, product := work[0], work[1], work[2]
	standardise := func(dst []float64, i int) {
		copy(dst, draws[i])
		winsorise(dst)
		vec.DivScalar(dst, dst, max(vec.Max(dst), 1e-300))
		normalise(dst)
	}
	for _, candidate := range candidates {
		if slices.Contains(parents, candidate) {
			continue
		}
		standardise(h, candidate)
		score := 0.0
		for j := range d {
			if math.Abs(vec.Dot(values[j], h)) < sameColumn {
				score += square(vec.Dot(sizes[j], h))
			}
		}
		for _, other := range append(slices.Clip(parents), candidate) {
			standardise(partner, other)
			vec.Mul(product, h, partner)
			vec.Axpy(product, -vec.Dot(product, h), h)
			normalise(product)
			for _, column := range values {
				score += square(vec.Dot(column, product))
			}
		}
		tests := float64(d * (len(parents) + 2))
		if score > parentPenalty+noise*(tests+2*math.Sqrt(2*tests)) {
			ranked = append(ranked, scored{candidate, score})
		}
	}
	slices.SortStableFunc(ranked, func(a, b scored) int { return cmp.Compare(b.score, a.score) })
	var indices []int
	for _, l := range ranked[:min(len(ranked), triedParents)] {
		indices = append(indices, l.index)
	}
	return indices
}

func square(x float64) float64 { return x * x }
