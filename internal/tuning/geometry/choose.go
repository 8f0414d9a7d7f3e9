package geometry

import "slices"

// A Sample is what a shape is learnt from.
type Sample struct {
	Draws [][]float64
	LogPs []float64 // the target's log density at each
	// Nonlinear allows margins, and a warp whose drivers are among the Candidates.
	Nonlinear  bool
	Candidates []int

	white [][]float64 // scratch, of the size of Draws
}

// The nats a draw that bends must gain to be worth their work and their risk.
const marginsToll, warpToll, driverToll = 0.02, 0.15, 0.05

func (s *Map) toll() (nats float64) {
	if s.Margins != nil {
		nats += marginsToll
	}
	if s.NonCentring != nil {
		nats += warpToll + driverToll*float64(len(s.NonCentring.Parents))
	}
	return nats
}

const (
	// More draws than these, and so many for each coordinate, add little to a fit.
	ampleRows, ampleRowsEach = 700, 50
	// A t's own misfit to a normal can be this much, so no refit would gain.
	perfectMisfit = 0.1
	// Under this misfit, a fresh start has no errors to shed, and a warp cannot pay its toll.
	smallMisfit = 0.4
)

// Refit gives the shape that suits the sample best, which may be s with other
// tails, and how much better than s it fits, in nats a draw.
func (s Map) Refit(sample Sample) (Map, float64) {
	sample = sample.thinned(ampleRows + ampleRowsEach*s.dim())
	kept := sample.measure(s).covering()
	if kept.WeightVariance < perfectMisfit {
		return kept.Map, 0
	}
	best := sample.fit(s)
	if best.WeightVariance > smallMisfit || !s.IsAffine() {
		// A fresh start sheds the errors of a poor fit, which shrinkage would keep.
		plain := sample.fit(Map{})
		if s.IsAffine() {
			plain = better(plain, best)
		}
		best = better(best, sample.withBends(plain))
	} else {
		best = sample.withBends(best)
	}
	best = better(kept, best.covering())
	// With so few draws flattery has no bound, and only the misfit is honest.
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

func (sample Sample) withBends(plain fitted) fitted {
	if !sample.Nonlinear {
		return plain
	}
	best := sample.withMargins(plain)
	if best.WeightVariance > smallMisfit {
		if warped := sample.withWarp(plain); warped.NonCentring != nil {
			best = better(best, sample.withMargins(warped))
		}
	}
	return best
}

func (sample Sample) withMargins(best fitted) fitted {
	straight, _ := best.NonCentring.straighten(sample.Draws)
	bent := best.Map
	if bent.Margins = fitMargins(straight); bent.Margins == nil {
		return best
	}
	trial := sample.fit(bent)
	if trial.WeightVariance > smallMisfit {
		trial = better(trial, sample.fit(Map{Margins: bent.Margins, NonCentring: bent.NonCentring}))
	}
	return better(best, trial)
}
