package chain

import (
	"math"

	"slicer/internal/tuning/geometry"
	"slicer/internal/tuning/mixing"
)

const (
	// A window with this many effective draws of every coordinate has measured its kernel.
	trustedDraws = 60
	// More are wanted where they are cheap, and of a warp, which fails first in the tails.
	ampleDraws = 160
	// More again where a target is far enough from its shape to hide a skewed tail.
	lavishDraws, goodMisfit = 500, 0.2
	// The fit has settled if a refit gains under this many nats, plus so many a coordinate,
	settledGain, settledGainEach = 0.1, 0.01
	// and no other shares of the work promise to be this much faster.
	settledSpeedup = 1.3

	// Nobody waits for this much work, so it is never saved at the cost of a better fit.
	trivialWork = 1e7

	// A warp that narrows this fast may lead into a neck.
	steepFunnel = 0.4
	// A warp's drivers are sought among all coordinates, or beyond this many, among the scalars.
	mostDriverCandidates = 40
)

// review judges the window. Unless learning is over, it refits and deals the
// work anew; otherwise the kernel stays the one that was measured.
func (l *learner) review(final bool) (settled bool, err error) {
	f, s := l.frame, l.chain.settings
	effective := l.effectiveDraws()
	if len(f.indices) == 0 {
		return final || (effective >= l.drawsToTrust() && s.Warmup < 0), nil
	}
	draws := make([][]float64, len(f.indices))
	for at, i := range f.indices {
		draws[at] = l.last.Draws[i]
	}
	if err := l.checkRidge(draws); err != nil || (final && l.fitted) {
		return true, err
	}

	shares, speedup := trialShares, math.Inf(1)
	if l.fitted {
		work := l.work.steps()
		shares = l.last.BestShares(l.floors(), work)
		speedup = l.last.Speed(shares, work) / l.last.Speed(l.shares, work)
	}
	mayStop := func() bool { return effective >= l.drawsToTrust() && speedup < settledSpeedup && s.Warmup < 0 }
	// More learning can save at most the work of the draws themselves.
	drawWork := float64(s.Draws) * float64(s.Thin) * l.roundsWanted() * l.work.round(l.mixer.rates)
	if l.refitted && mayStop() && l.spent > max(drawWork/2, trivialWork) {
		return true, nil
	}
	shape, gain := f.shape.Refit(geometry.Sample{
		Draws: draws, LogPs: l.last.LogPs,
		Bends: l.mayBend(), Candidates: l.driverCandidates(),
	})
	f.setShape(shape)
	// So small a correction cannot spoil what was measured.
	if l.refitted = true; mayStop() && gain < settledGain+settledGainEach*float64(len(draws)) {
		return true, nil
	}
	l.fitted = true
	l.setShares(shares)
	if shape.Warp.Narrowing() > steepFunnel {
		for _, at := range shape.Warp.Drivers {
			l.sweep.probe(f.indices[at], l.start.widths)
		}
	}
	if final {
		l.last = mixing.Measure{}
	}
	return final, nil
}

func (l *learner) drawsToTrust() float64 {
	switch shape := &l.frame.shape; {
	case l.spent < trivialWork && shape.Misfit > goodMisfit:
		return lavishDraws
	case l.spent < trivialWork || shape.Warp != nil:
		return ampleDraws
	}
	return trustedDraws
}

// mayBend is false for whitened directions, which are straight lines.
func (l *learner) mayBend() bool { return l.chain.settings.Direction != directionWhitened }

func (l *learner) driverCandidates() []int {
	f := l.frame
	var candidates []int
	for at, i := range f.indices {
		if len(f.indices) <= mostDriverCandidates || f.coords[i].Size == 1 {
			candidates = append(candidates, at)
		}
	}
	return candidates[:min(len(candidates), mostDriverCandidates)]
}
