package explore

import (
	"cmp"
	"math"
	"slices"

	"slicer/internal/remark"
	"slicer/internal/special"
)

const (
	// A fit takes some Hessians by differences, so it is made only up to this many coordinates.
	fittedDimensions = 50
	mostModes        = 12
	// Once there are two modes, the search repeats with more effort until it finds no new one.
	mostSearches, repeatEffort = 4, 3

	// A pilot's log mass is rough. One this many nats under the chain's is still worth a fit.
	fitMargin = 9
	// In so few coordinates, one that is lower gets a second chance by Newton's method.
	polishedDimensions = 4
	// Without a fit, a pilot must be this close to count.
	unfittedMargin = 3
	// A mode with this share of the mass is worth a warning if it is missed.
	notableShare = 0.01
)

func (e *Explorer) canFit() bool { return len(e.Z) <= fittedDimensions && !e.Target.External() }

// A collector sorts pilots into the modes that lie beyond the reach of warm-up.
type collector struct {
	*Explorer
	reached  Box
	fitted   []fit   // the chain's own first, once there is another
	judged   []Pilot // one for each distinct place, the chain's own first
	unfitted []Pilot // modes that no normal fits
}

func (c *collector) own() Pilot { return c.judged[0] }

// collect finds modes by pilots. A kernel can cross between those that a normal fits.
func (m *Modes) collect(e *Explorer, s Search) {
	tied := e.tiedIntegers(s)
	s.Reached.Add(s.Own.Z)
	c := collector{Explorer: e, reached: s.Reached, judged: []Pilot{s.Own}}
	pilots := slices.Concat(e.besideIntegers(s), s.Others)
	if !e.Target.External() {
		pilots = append(e.followLeads(c.judged, 1), pilots...)
	}
	fresh := c.consider(pilots)
	for search := 0; fresh && search < mostSearches && len(c.fitted) < mostModes; search++ {
		fresh = c.consider(e.followLeads(c.judged, repeatEffort))
	}

	for _, p := range c.withHeavyPeaks(c.unfitted, s) {
		if !c.drainsToOwn(p, s) {
			m.addPoint(p.Z, 0, c.reached)
		}
	}
	// The chain's own mode stays however light it is, since the chain must be able to leave it.
	var kept []fit
	for k, f := range c.fitted {
		if k == 0 || f.Share >= leastModeShare {
			kept = append(kept, f)
		}
	}
	for _, f := range kept {
		if m.crossing && len(kept) > 1 {
			m.Components = append(m.Components, f.Component)
		} else if !m.crossing && f.Share >= notableShare {
			m.addPoint(f.Z, f.Share, c.reached)
		}
	}
	if fresh && m.crossing {
		m.Remarks = append(m.Remarks, remark.Warn(remark.ManyModes{Count: len(kept)}))
	}
	m.Remarks = append(m.Remarks, tied...)
}

// withHeavyPeaks drops the pilots whose peak is the chain's own, or holds next to no mass. A pilot's
// own estimate takes no account of correlations, so it flatters a place where the data are taken for noise.
func (c *collector) withHeavyPeaks(pilots []Pilot, s Search) []Pilot {
	if s.Climb == nil || len(pilots) == 0 {
		return pilots
	}
	own, fitted := s.Climb(c.own())
	return slices.DeleteFunc(pilots, func(p Pilot) bool {
		peak, ok := s.Climb(p)
		if !ok {
			return false
		}
		_, excluded := c.reached.excludes(peak.Point)
		return !excluded || (fitted && peak.LogMass < own.LogMass-fitMargin)
	})
}

// drainsToOwn reports whether the chain's kernels lead from a pilot into the box of its draws.
// In many coordinates, a pilot often stalls on a slope that only looks like a mode.
func (c *collector) drainsToOwn(p Pilot, s Search) (drains bool) {
	if s.Step == nil || c.canFit() {
		return false
	}
	c.Visit(p.Z, p.LogP, func() {
		for step := 0; step < s.Patience && !drains && !c.Halted(); step++ {
			s.Step()
			_, excluded := c.reached.excludes(c.Z)
			drains = !excluded
		}
	})
	return drains
}

// consider fits the pilots that are in new places, and reports whether one has notable mass.
func (c *collector) consider(pilots []Pilot) (fresh bool) {
	slices.SortStableFunc(pilots, func(a, b Pilot) int { return cmp.Compare(b.LogMass, a.LogMass) })
	for _, p := range pilots {
		if len(c.fitted) == mostModes {
			break
		}
		if !c.promising(p) && len(p.Z) <= polishedDimensions && c.canFit() && c.isNew(p) {
			p = c.polish(p)
		}
		if !c.promising(p) || !c.isNew(p) || !c.Reliable(p.Z, p.LogP) {
			continue
		}
		f, ok := c.fitBesideOwn(p)
		switch {
		case ok && c.isNew(f.Pilot):
			c.judged, c.fitted = append(c.judged, f.Pilot), append(c.fitted, f)
			c.setShares()
			fresh = fresh || c.fitted[len(c.fitted)-1].Share >= notableShare
		case !ok && c.looksAsHeavy(p):
			c.judged, c.unfitted = append(c.judged, p), append(c.unfitted, p)
		}
	}
	return fresh
}

// looksAsHeavy judges without a fit. In many coordinates a pilot's log mass is too
// noisy to tell a mode from a tall, empty spike, so it must be of like height too.
func (c *collector) looksAsHeavy(p Pilot) bool {
	likeHeight := p.LogP < c.own().LogP+unfittedMargin+3*math.Sqrt(float64(len(p.Z)))
	return p.isWithin(c.own().LogMass, unfittedMargin) && (likeHeight || len(p.Z) <= fittedDimensions)
}

func (c *collector) promising(p Pilot) bool {
	return !slices.ContainsFunc(c.judged, func(known Pilot) bool { return !p.isWithin(known.LogMass, fitMargin) })
}

func (c *collector) isNew(p Pilot) bool {
	_, excluded := c.reached.excludes(p.Z)
	return excluded &&
		!slices.ContainsFunc(c.fitted, func(known fit) bool { return known.holds(p.Z) }) &&
		!slices.ContainsFunc(c.judged, func(known Pilot) bool { return !c.valleyBetween(known, p.Z, p.LogP) })
}

// fitBesideOwn also fits the chain's own mode, the first time, to compare with.
func (c *collector) fitBesideOwn(p Pilot) (fit, bool) {
	if !c.canFit() {
		return fit{}, false
	}
	if c.fitted == nil {
		own, ok := c.fitMode(c.own())
		if !ok {
			return fit{}, false
		}
		c.fitted = []fit{own}
	}
	return c.fitMode(p)
}

// setShares sets each fitted mode's share of the mass of all.
func (c *collector) setShares() {
	total := math.Inf(-1)
	for _, f := range c.fitted {
		total = special.LogAddExp(total, f.logMass)
	}
	for k := range c.fitted {
		c.fitted[k].Share = math.Exp(c.fitted[k].logMass - total)
	}
}
