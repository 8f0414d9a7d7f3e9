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
	sweep := m.Competing[m.Index(kernel.Coordinate)]
	sweep.Rate = max(sweep.Rate, sweeps/m.Rounds)
	sweep.StepSoon() // even the shortest run has its line updates
	if whole := w.drawWork(); sweep.Rate*m.Rounds < w.TailShare && w.focusOnLongTails() {
		w.insure(kernel.Focused, 2*w.TailShare, whole)
	}
	if effective := m.Rounds / w.last.BulkTime * float64(w.Thin); effective < w.LeastEffective {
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
	whole := w.drawWork()
	if w.focusOnLongTails() {
		w.insure(kernel.Focused, 2*w.TailShare, whole)
	}
	if w.last.Draws != nil && w.mayInteract() {
		if w.setCollapse(w.Transport.Map) {
			m.Competing[m.Index(kernel.Collapsed)].Rate = 0
		}
		w.insure(kernel.Collapsed, w.TailShare, whole)
	}
	for _, name := range []kernel.Name{kernel.Coordinate, kernel.Whitened, kernel.Focused} {
		w.insure(name, w.LeastShare, w.overhead())
	}
	if effective := m.Rounds / w.last.BulkTime * float64(w.Thin); effective < w.LeastEffective/4 && m.Rounds == most {
		return []remark.Remark{remark.Warn(remark.SlowMixing{Coordinate: w.last.Slowest, Effective: effective})}
	}
	return nil
}

// focusOnLongTails adds the coordinates that range widely on a log or logit scale to the focused sweep.
// Their tail towards the bound is exponential. A window seldom goes there, and other kernels are slow to come back.
func (w *Windowed) focusOnLongTails() bool {
	wide := slices.DeleteFunc(slices.Clone(w.Reals), func(i int) bool {
		if w.last.Draws == nil || !explore.IsTransformed(w.explorer.Coords[i]) {
			return true
		}
		_, sd := geometry.Spread(w.last.Draws[i])
		return !(sd > w.WideDeviation)
	})
	// A few elements of a long vector would be of no use to the rest.
	if len(wide) > mostFocused {
		wide = slices.DeleteFunc(wide, func(i int) bool { return w.explorer.Coords[i].Size > longestParentVector })
	}
	before := len(w.Focus)
	for _, i := range wide {
		if len(w.Focus) < mostFocused && !slices.Contains(w.Focus, i) {
			w.Focus = append(w.Focus, i)
		}
	}
	if len(wide) == 0 {
		return false
	}
	// The longer sweep keeps the share of the work that was measured.
	w.extend()
	k := w.Mixture.Index(kernel.Focused)
	w.Mixture.Competing[k].Rate *= float64(before) / float64(len(w.Focus))
	w.work.perStep[k] = kernel.LineEvals * float64(len(w.Focus))
	return true
}

// insure gives a kernel at least a share of the whole work of a draw, up to one step a draw.
func (w *Windowed) insure(name kernel.Name, share, whole float64) {
	if k := w.Mixture.Index(name); k >= 0 {
		e, rounds := w.Mixture.Competing[k], w.Mixture.Rounds*float64(w.Thin)
		e.Rate = max(e.Rate, min(share*whole/e.Work(max(w.work.perStep[k], e.Evals())), 1)/rounds)
	}
}

// drawWork is the whole work of a run for each draw.
func (w *Windowed) drawWork() float64 {
	return w.overhead() + w.Mixture.Rounds*float64(w.Thin)*w.work.round()
}

// mayInteract reports whether the map's parents may act together in a way that only the collapsed kernel follows.
func (w *Windowed) mayInteract() bool {
	m := &w.Transport.Map
	return len(m.Parents()) > 1 && (m.WeightVariance > 2*goodFit || slices.ContainsFunc(w.drawsOf(m.Parents()), func(draws []float64) bool {
		_, sd := geometry.Spread(draws)
		return sd > w.WideDeviation
	}))
}
