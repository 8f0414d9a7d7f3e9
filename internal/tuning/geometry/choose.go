package geometry

import "slices"

// A Sample holds the draws that a map is fitted to.
type Sample struct {
	Draws [][]float64
	LogPs []float64 // the target's log density at each
	// Nonlinear allows Margins, and a NonCentring whose parents are among the Candidates.
	Nonlinear  bool
	Candidates []int

	white [][]float64 // scratch, of the size of Draws
}

// A nonlinear part costs time and may extrapolate badly, so it must improve the
// score by this many nats a draw.
const marginsPenalty, nonCentringPenalty, parentPenalty = 0.02, 0.15, 0.05

func (m *Map) penalty() (nats float64) {
	if m.Margins != nil {
		nats += marginsPenalty
	}
	if m.NonCentring != nil {
		nats += nonCentringPenalty + parentPenalty*float64(len(m.NonCentring.Parents))
	}
	return nats
}

const (
	// Draws beyond ampleRows, plus so many for each coordinate, add little to a fit.
	ampleRows, ampleRowsPerCoordinate = 700, 50
	// A Student t has up to this weight variance against an exactly normal target, so a refit below it gains nothing.
	negligibleWeightVariance = 0.1
	// Below this weight variance, neither a fit from scratch nor non-centring gains enough to be worth trying.
	smallWeightVariance = 0.4
)

// Refit gives the map that suits the sample best, and how much better than m it
// scores, in nats a draw. That may be m itself, with new degrees of freedom and scale.
func (m Map) Refit(sample Sample) (Map, float64) {
	sample = sample.thinned(ampleRows + ampleRowsPerCoordinate*m.dim())
	kept := sample.measure(m).withSafeTails()
	if kept.WeightVariance < negligibleWeightVariance {
		return kept.Map, 0
	}
	best := sample.fit(m)
	if best.WeightVariance > smallWeightVariance || !m.IsAffine() {
		// Shrinkage towards a poor map would keep its errors, so a fit from scratch is tried too.
		affine := sample.fit(Map{})
		if m.IsAffine() {
			affine = better(affine, best)
		}
		best = better(best, sample.withNonlinear(affine))
	} else {
		best = sample.withNonlinear(best)
	}
	best = better(kept, best.withSafeTails())
	// With so few draws, overfitting can raise the score without limit. The weight
	// variance is not biased in that way, so the new map must improve it too.
	if len(sample.LogPs) < 2*len(sample.Draws) && !(best.WeightVariance < kept.WeightVariance) {
		best = kept
	}
	return best.Map, best.score - kept.score
}

// thinned keeps at most so many evenly spaced draws, and adds the scratch space.
func (sample Sample) thinned(most int) Sample {
	if n := len(sample.LogPs); n > most {
		all, kept := append(slices.Clip(sample.Draws), sample.LogPs), newColumns(len(sample.Draws)+1, most)
		for i, column := range kept {
			for row := range column {
				column[row] = all[i][row*n/most]
			}
		}
		sample.Draws, sample.LogPs = kept[:len(kept)-1], kept[len(kept)-1]
	}
	sample.white = newColumns(len(sample.Draws), len(sample.LogPs))
	return sample
}

func (sample Sample) withNonlinear(affine fitted) fitted {
	if !sample.Nonlinear {
		return affine
	}
	best := sample.withMargins(affine)
	if best.WeightVariance > smallWeightVariance {
		if nonCentred := sample.withNonCentring(affine); nonCentred.NonCentring != nil {
			best = better(best, sample.withMargins(nonCentred))
		}
	}
	return best
}

func (sample Sample) withMargins(best fitted) fitted {
	inputs, _ := best.NonCentring.invertDraws(sample.Draws)
	withMargins := best.Map
	if withMargins.Margins = fitMargins(inputs); withMargins.Margins == nil {
		return best
	}
	trial := sample.fit(withMargins)
	if trial.WeightVariance > smallWeightVariance {
		trial = better(trial, sample.fit(Map{Margins: withMargins.Margins, NonCentring: withMargins.NonCentring}))
	}
	return better(best, trial)
}
