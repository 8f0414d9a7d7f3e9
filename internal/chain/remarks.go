package chain

import (
	"fmt"
	"math"
	"slices"

	"slicer/internal/target"
)

// The reasons to distrust the draws, and the harmless remarks, that only the
// chain itself can know of. Those read from the draws are in package report.

// Stays and cut windows are worth a warning beyond this share of the updates.
const troublingShare = 0.01

// Up to this share of the evaluations may be no number without a note. Such are
// the probes that land so far out in a tail that a healthy formula overflows.
const overflowShare = 1e-3

func warning(kind, text string) Remark { return Remark{Warning: true, Kind: kind, Text: text} }

func warnRounding(logp float64) Remark {
	return warning("rounding", fmt.Sprintf(
		"the log density is about %.3g, where float64 rounds it in steps of %.2g, so the draws may be wrong; remove the large constant from the formula, or recentre the parameters",
		logp, spacing(logp)))
}

func warnLostTail(name string, x float64) Remark {
	return warning("lost tail", fmt.Sprintf(
		"the density of %s still has real mass at %.17g, where float64 runs out, so the draws miss part of it; sample a transform of %s, such as the log of its distance from the edge, or use a prior with a lighter tail",
		name, x, name))
}

func warnCoarse(name string, x float64) Remark {
	return warning("coarse", fmt.Sprintf(
		"the density near %s = %.17g spans under %d floats, so the draws are coarse; recentre, so that the parameter is the distance from %g",
		name, x, coarseFloats, x))
}

func warnRidge(name string, ratio float64) Remark {
	return warning("ridge", fmt.Sprintf(
		"%s ranges %.0e times as far as it can move alone, so the density may be improper along a ridge; give the parameters proper priors, or centre the data",
		name, ratio))
}

func warnEndless(c target.Coordinate, low, high float64) Remark {
	return warning("ridge", fmt.Sprintf(
		"the mass of %s shows no end: it ranges from %.3g to %.3g as other parameters move with it, so the density is probably improper; give the parameters proper priors, or drop one of them",
		c.Name, c.Natural(low), c.Natural(high)))
}

func warnManyModes(count int) Remark {
	return warning("modes", fmt.Sprintf(
		"the density has at least %d separate modes and probably more, which the draws may miss; bound or order the parameters to sample one mode at a time",
		count))
}

func warnSlowMixing(name string, share float64) Remark {
	return warning("cap", fmt.Sprintf(
		"%s mixes so slowly that an iteration reached its cap on work, with only about %.2g effective draws for each 100; raise --thin or -n, or reparameterise (centre predictors, non-centre group effects)",
		name, 100*share))
}

// remarks are those of the run so far.
func (c *Chain) remarks() []Remark {
	w := c.walker
	list := append([]Remark(nil), c.warnings...)
	if s := w.undefined; float64(s.count) > overflowShare*float64(w.evals) {
		list = append(list, Remark{Kind: "undefined", Text: fmt.Sprintf(
			"the density was negative or not a number at %d points tried, such as %s; they count as outside the support (bounds in --param would avoid them)",
			s.count, w.describe(s.example))})
	}
	if s := w.infinite; s.count > 0 {
		list = append(list, warning("infinite", fmt.Sprintf(
			"the density was infinite at %d points tried, such as %s; they were left out, so the draws may miss mass there; check for a pole or an overflow, or bound the parameter with --param",
			s.count, w.describe(s.example))))
	}
	updates := 0.0
	for _, t := range w.ledger.tallies[sampling] {
		updates += float64(t.updates)
	}
	if share := float64(w.stays) / updates; w.stays > 1 && share > troublingShare/10 {
		list = append(list, Remark{share > troublingShare, "stays", fmt.Sprintf(
			"%d of %.0f updates found no other float in the slice and stayed put; %s", w.stays, updates, w.cureForStays())})
	}
	if w.caps > 0 {
		list = append(list, Remark{float64(w.caps) > troublingShare*updates, "capped", fmt.Sprintf(
			"the window stopped growing at its limit in %d of %.0f updates, which stay valid but move less; --method lazy reaches further than stepping out, and a density that never falls needs bounds",
			w.caps, updates)})
	}
	return slices.Concat(list, c.runaways(), c.missedModes())
}

func (c *Chain) missedModes() []Remark {
	cure := "--method auto adds updates that cross between the modes"
	if c.settings.Method == methodAuto || !c.walker.chartable() {
		cure = "run several chains, and bound or order the parameters to sample one mode at a time"
	}
	for _, census := range c.modes {
		if mode, missed := census.missed(); missed {
			coordinate := c.walker.coords[census.index]
			return []Remark{warning("modes", fmt.Sprintf(
				"the density has a separate mode near %s = %.6g, with about %.2g%% of the mass, that the chain never visited; %s",
				coordinate.Name, coordinate.Natural(mode.peak.z), math.Min(100*mode.share, 99), cure))}
		}
	}
	if rival, i, missed := c.missedRival(); missed {
		return []Remark{warning("modes", fmt.Sprintf(
			"the density has mass near %s, which the draws of %s never approach: a separate mode, or a part that they are too slow to reach; %s",
			c.walker.describe(rival.z), c.walker.coords[i].Name, cure))}
	}
	return nil
}
