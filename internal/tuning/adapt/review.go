package adapt

import (
	"math"

	"slicer/internal/kernel"
	"slicer/internal/tuning/geometry"
	"slicer/internal/tuning/mixing"
)

const (
	// Under this variance of the log weights, a target is as good as a Student t.
	goodFit = 0.2
	// A map whose log scales change this much over one deviation of a parent may lead into a funnel.
	steepFunnel = 0.4
	// Parents are sought among all coordinates, or beyond this many, among the scalars.
	mostParentCandidates = 40
)

// review judges the window. Unless warm-up is over, it refits and shares out the
// work anew; otherwise the kernel stays the one that was measured.
func (w *Windowed) review(final bool) (settled bool, err error) {
	effective := w.effectiveDraws()
	if len(w.Reals) == 0 {
		return final || (effective >= w.drawsToTrust() && w.Warmup < 0), nil
	}
	if err := w.Check(w.last.Draws); err != nil || (final && w.fitted) {
		return true, err
	}

	shares, speedup := w.trialShares(), math.Inf(1)
	if w.fitted {
		work := w.work.steps()
		shares = w.last.BestShares(w.floors(), work)
		speedup = w.last.Speed(shares, work) / w.last.Speed(w.shares, work)
	}
	mayStop := func() bool { return effective >= w.drawsToTrust() && speedup < w.SettledSpeedup && w.Warmup < 0 }
	// More adaptation can save at most the work of the draws themselves.
	drawWork := float64(w.Options.Draws) * float64(w.Thin) * w.roundsWanted() * w.work.round()
	if w.refitted && mayStop() && w.spent > max(drawWork/2, w.TrivialWork) {
		return true, nil
	}
	draws := make([][]float64, len(w.Reals))
	for at, i := range w.Reals {
		draws[at] = w.last.Draws[i]
	}
	fit, gain := w.Transport.Map.Refit(geometry.Sample{
		Draws: draws, LogPs: w.last.LogPs,
		Nonlinear: w.mayBeNonlinear(), Candidates: w.parentCandidates(),
	})
	w.Transport.SetMap(fit)
	// So small a correction cannot spoil what was measured.
	if w.refitted = true; mayStop() && gain < w.SettledGain+w.SettledGainEach*float64(len(draws)) {
		return true, nil
	}
	w.fitted = true
	w.setShares(shares)
	if fit.NonCentring.Narrowing() > steepFunnel {
		for _, at := range fit.NonCentring.Parents {
			w.findGroups(w.Reals[at])
		}
	}
	if final {
		w.last = mixing.Measure{}
	}
	return final, nil
}

func (w *Windowed) drawsToTrust() float64 {
	if w.spent < w.TrivialWork || w.Transport.Map.NonCentring != nil {
		return w.AmpleDraws
	}
	return w.TrustedDraws
}

// mayBeNonlinear is false for whitened directions, which are straight lines.
func (w *Windowed) mayBeNonlinear() bool { return w.Sole != kernel.Whitened }

// parentCandidates lists positions among the reals.
func (w *Windowed) parentCandidates() []int {
	var candidates []int
	for at, i := range w.Reals {
		if len(w.Reals) <= mostParentCandidates || w.explorer.Coords[i].Size == 1 {
			candidates = append(candidates, at)
		}
	}
	return candidates[:min(len(candidates), mostParentCandidates)]
}
