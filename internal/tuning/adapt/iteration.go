package adapt

import (
	"slices"

	"slicer/internal/kernel"
	"slicer/internal/remark"
)

// roundsWanted is the rounds that an iteration needs, going by the last window.
// Distances from the median get at most a sweep's worth of evaluations.
func (w *Windowed) roundsWanted() float64 {
	m := &w.Transport.Map
	sweep := w.sweepEvals() / w.work.roundEvals() * (1 - m.Risk()/2)
	// Under a loose fit, a chain has slow spells too rare for a window to show.
	caution := 2.0
	if m.WeightVariance < 0.5 {
		caution = 1 + 2*m.WeightVariance
	}
	return max(1, caution*w.BulkShare*(w.last.BulkTime-0.5), min(caution*w.FoldShare*(w.last.FoldTime-0.5), sweep))
}

// fixIteration sets the mixture for the draws, and gives any warnings.
func (w *Windowed) fixIteration() []remark.Remark {
	m := w.Mixture
	if w.Sole != "" {
		for _, e := range m.Competing {
			if e.Rate = 0; e.Name == w.Sole {
				e.Rate = 1
			}
		}
		return nil
	}
	most := max(max(w.IterationWork, w.IterationSweeps*w.work.plainSweep())/w.work.round(), 1)
	m.Rounds = min(w.roundsWanted(), most)
	// Where the map is far off, the kernels that use it stall, and only sweeps free the chain.
	sweeps := w.Transport.Map.Risk()
	sweepsSuffice := sweeps*w.sweepGain() >= w.BulkShare
	if sweepsSuffice {
		m.Rounds = 1
	}
	sweep := m.Competing[m.Index(kernel.Coordinate)]
	sweep.Rate = max(sweep.Rate, sweeps/m.Rounds)
	sweep.StepSoon() // even the shortest run has its line updates
	if effective := m.Rounds / w.last.BulkTime * float64(w.Thin); effective < w.LeastEffective && !sweepsSuffice {
		return []remark.Remark{remark.Warn(remark.SlowMixing{Coordinate: w.last.Slowest, Effective: effective})}
	}
	return nil
}

// sweepGain is the effective draws that one sweep gave in the last window, or 0 if that is unknown.
func (w *Windowed) sweepGain() float64 {
	at := w.Mixture.Index(kernel.Coordinate)
	if len(w.last.Gains) == 0 || w.last.Gains[at] == nil || len(w.Mixture.EveryRound()) > 0 {
		return 0
	}
	return slices.Min(w.last.Gains[at])
}
