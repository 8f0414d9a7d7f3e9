package adapt

import (
	"math"
	"slices"

	"slicer/internal/explore"
	"slicer/internal/kernel"
	"slicer/internal/remark"
	"slicer/internal/tuning/geometry"
)

// roundsWanted is the rounds that an iteration needs, going by the last window.
// Distances from the median get at most a sweep's worth of evaluations.
func (w *Windowed) roundsWanted() float64 {
	if w.UseGradients {
		// A window with few effective draws misses the slowest motions.
		caution := 1 + min(2*w.TrustedDraws/w.effectiveDraws(), 1)*min(w.Transport.Map.WeightVariance/2, 1)
		return max(1, caution*w.BulkShare*(w.last.BulkTime-0.5), caution*w.FoldShare*(w.last.FoldTime-0.5))
	}
	m := &w.Transport.Map
	sweep := w.sweepEvals() / w.work.roundEvals() * (1 - m.Risk()/2)
	// Under a loose fit, a chain has slow spells too rare for a window to show.
	caution := 2.0
	if m.WeightVariance < 0.5 {
		caution = 1 + 2*m.WeightVariance
	}
	return max(1, caution*w.BulkShare*(w.last.BulkTime-0.5), min(caution*w.FoldShare*(w.last.FoldTime-0.5), sweep))
}

// overhead is the work of a run for each draw, besides the updates.
func (w *Windowed) overhead() float64 {
	return (w.StartWork+w.spent)/float64(w.Options.Draws) + w.ColumnWork*float64(len(w.State.Z)+2)
}

// roundsForSpeed is the rounds that give the most effective draws for the work of the
// whole run. Where warm-up and output cost more than the updates, longer iterations pay.
func (w *Windowed) roundsForSpeed() float64 {
	// Each round multiplies the correlation of the slowest series with its past by this.
	time := max(w.last.BulkTime, w.last.FoldTime, 1)
	fade := (time - 1) / (time + 1)
	other := w.overhead()
	speed := func(rounds float64) float64 {
		whole := math.Floor(rounds)
		correlation := math.Pow(fade, whole*float64(w.Thin)) * (1 - (rounds-whole)*(1-fade))
		return (1 - correlation) / (1 + correlation) / (other + rounds*float64(w.Thin)*w.work.round())
	}
	rounds := 1.0
	for next := 2.0; speed(next) > 1.06*speed(rounds); next = math.Ceil(1.3 * rounds) {
		rounds = next
	}
	return rounds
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
	if w.UseGradients {
		return w.fixGradientIteration()
	}
	most := max(max(w.IterationWork, w.IterationSweeps*w.work.plainSweep())/w.work.round(), 1)
	m.Rounds = min(max(w.roundsWanted(), w.roundsForSpeed()), max(w.roundsWanted(), 2), most)
	// Where the map is far off, the kernels that use it stall, and only sweeps free the chain.
	sweeps := w.Transport.Map.Risk()
	sweepsSuffice := sweeps*w.sweepGain() >= w.BulkShare
	if sweepsSuffice {
		m.Rounds = 1
	}
	sweep := m.Competing[m.Index(kernel.Coordinate)]
	sweep.Rate = max(sweep.Rate, sweeps/m.Rounds)
	sweep.StepSoon() // even the shortest run has its line updates
	w.focusOnLongTails(sweep.Rate)
	if effective := m.Rounds / w.last.BulkTime * float64(w.Thin); effective < w.LeastEffective && !sweepsSuffice {
		return []remark.Remark{remark.Warn(remark.SlowMixing{Coordinate: w.last.Slowest, Effective: effective})}
	}
	return nil
}

func isAlongLines(name kernel.Name) bool {
	return name == kernel.Coordinate || name == kernel.Whitened || name == kernel.Focused
}

// fixGradientIteration drops the kernels that were only on trial. Slice updates along lines stay, for tails and funnels.
func (w *Windowed) fixGradientIteration() []remark.Remark {
	m := w.Mixture
	for k, e := range m.Competing {
		if !isAlongLines(e.Name) && w.shares[k] <= w.LeastShare {
			e.Rate = 0
		}
	}
	step := w.Prices.GradientWork() + 2*w.Transport.Map.NonlinearWork() + float64(len(w.Reals))
	most := max(max(w.IterationWork, w.IterationGradients*step)/w.work.round(), 1)
	m.Rounds = min(max(w.roundsWanted(), w.roundsForSpeed()), most)
	for k, work := range w.work.steps() {
		if e := m.Competing[k]; isAlongLines(e.Name) {
			e.Rate = min(max(e.Rate, w.InsuranceShare*w.overhead()/(work*m.Rounds*float64(w.Thin))), 1)
		}
	}
	if effective := m.Rounds / w.last.BulkTime * float64(w.Thin); effective < w.LeastEffective/4 && m.Rounds == most {
		return []remark.Remark{remark.Warn(remark.SlowMixing{Coordinate: w.last.Slowest, Effective: effective})}
	}
	return nil
}

// focusOnLongTails gives more updates to coordinates that range widely on a log or logit scale.
// Their tail towards the bound is exponential. A window seldom goes there, and ellipses are slow to come back.
func (w *Windowed) focusOnLongTails(sweepRate float64) {
	// Each coordinate with this deviation gets an update in so many draws.
	const wide, draws = 0.5, 4
	rate := 1 / (draws * w.Mixture.Rounds)
	if sweepRate >= rate || w.last.Draws == nil {
		return
	}
	for _, i := range w.Reals {
		if _, sd := geometry.Spread(w.last.Draws[i]); sd > wide && explore.IsTransformed(w.explorer.Coords[i]) {
			w.Focus = append(w.Focus, i)
		}
	}
	if w.Mixture.Extend() {
		w.Mixture.Competing[w.Mixture.Index(kernel.Focused)].Rate = rate
	}
}

// sweepGain is the effective draws that one sweep gave in the last window, or 0 if that is unknown.
func (w *Windowed) sweepGain() float64 {
	at := w.Mixture.Index(kernel.Coordinate)
	if len(w.last.Gains) == 0 || w.last.Gains[at] == nil || len(w.Mixture.EveryRound()) > 0 {
		return 0
	}
	return slices.Min(w.last.Gains[at])
}
