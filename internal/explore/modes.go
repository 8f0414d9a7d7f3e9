package explore

import (
	"cmp"
	"math"
	"slices"

	"slicer/internal/kernel"
	"slicer/internal/remark"
	"slicer/internal/special"
	"slicer/internal/target"
)

const (
	// Modes are fitted in models of up to this many coordinates.
	fittedDimensions = 50
	homeRetries      = 3
	mostModes        = 12
	// Once there are two modes, the search repeats with more effort until it finds no new one.
	mostSearches, repeatEffort = 4, 3

	// A pilot's score is rough. One this many nats under the chain's is still worth a fit.
	fitMargin = 9
	// In so few coordinates, one that is lower gets a second chance.
	polishedDimensions = 4
	// Without a fit, a pilot must be this close to count.
	rivalMargin = 3
	// A missed mode is worth a warning if it has this share of the mass.
	rivalShare = 0.01
)

func (e *Explorer) Fittable() bool { return len(e.Z) <= fittedDimensions && !e.Target.External() }

// A charter collects the modes that lie beyond the reach of warm-up.
type collector struct {
	*Explorer
	reached  Box
	modes    []mode  // the chain's own first, once there is another
	visited  []Pilot // one for each place that has been judged, the chain's own first
	unfitted []Pilot // rivals that no normal fits
}

func (ch *collector) own() Pilot { return ch.visited[0] }

// chart sets the atlas of the modes that auto can hop between, and the rivals: those that it cannot.
func (m *Modes) collect(e *Explorer, own Pilot, pilots []Pilot, reached Box) {
	if len(e.Z) == 1 {
		return // the scan is more thorough
	}
	reached.Add(own.Z)
	ch := collector{Explorer: e, reached: reached, visited: []Pilot{own}}
	if !e.Target.External() {
		pilots = append(e.followLeads(ch.visited, 1), pilots...)
	}
	ch.climbHome(pilots)
	fresh := ch.consider(pilots)
	for search := 0; fresh && search < mostSearches && len(ch.modes) < mostModes; search++ {
		fresh = ch.consider(e.followLeads(ch.visited, repeatEffort))
	}

	modes := ch.weighty()
	m.rivals = ch.unfitted
	switch {
	case !m.crossing:
		for _, found := range modes {
			if found.Share >= rivalShare {
				m.rivals = append(m.rivals, found.Pilot)
			}
		}
	case len(modes) > 1:
		// Hops test the shares too: an mode that they never enter was overrated.
		for _, found := range modes {
			m.Components = append(m.Components, found.Component)
		}
	}
	if fresh && m.crossing {
		m.Remarks = append(m.Remarks, remark.Warn(remark.ManyModes{Count: len(modes)}))
	}
}

// climbHome takes a higher pilot of the chain's own mode as its own, since from
// far down a slope a shallow valley does not show.
func (ch *collector) climbHome(runs []Pilot) {
	if len(ch.own().Z) > polishedDimensions {
		return
	}
	for _, s := range runs {
		_, excluded := ch.reached.excludes(s.Z)
		if !excluded && s.LogP > ch.own().LogP && s.LogMass > ch.own().LogMass && !ch.valleyBetween(ch.own(), s.Z, s.LogP) {
			ch.visited[0] = s
		}
	}
}

// consider fits the pilots that are in new places, and reports whether one has real mass.
func (ch *collector) consider(runs []Pilot) (fresh bool) {
	slices.SortStableFunc(runs, func(a, b Pilot) int { return cmp.Compare(b.LogMass, a.LogMass) })
	for _, s := range runs {
		if len(ch.modes) == mostModes {
			break
		}
		if !ch.promising(s) && len(s.Z) <= polishedDimensions && ch.Fittable() && ch.isNew(s) {
			s = ch.polish(s)
		}
		if !ch.promising(s) || !ch.isNew(s) {
			continue
		}
		found, fitted := ch.fitRival(s)
		switch {
		case fitted && ch.isNew(found.Pilot):
			ch.visited, ch.modes = append(ch.visited, found.Pilot), append(ch.modes, found)
			ch.shareOut()
			fresh = fresh || ch.modes[len(ch.modes)-1].Share >= rivalShare
		case !fitted && ch.looksAsHeavy(s):
			ch.visited, ch.unfitted = append(ch.visited, s), append(ch.unfitted, s)
		}
	}
	return fresh
}

// looksAsHeavy judges without a fit. In many coordinates a score is too noisy to
// tell a mode from a tall, empty spike, so it must be of like height too.
func (ch *collector) looksAsHeavy(s Pilot) bool {
	likeHeight := s.LogP < ch.own().LogP+rivalMargin+3*math.Sqrt(float64(len(s.Z)))
	return s.rivals(ch.own().LogMass, rivalMargin) && (likeHeight || len(s.Z) <= fittedDimensions)
}

func (ch *collector) promising(s Pilot) bool {
	return !slices.ContainsFunc(ch.visited, func(known Pilot) bool { return !s.rivals(known.LogMass, fitMargin) })
}

func (ch *collector) isNew(s Pilot) bool {
	_, excluded := ch.reached.excludes(s.Z)
	return excluded &&
		!slices.ContainsFunc(ch.modes, func(known mode) bool { return known.holds(s.Z) }) &&
		!slices.ContainsFunc(ch.visited, func(known Pilot) bool { return !ch.valleyBetween(known, s.Z, s.LogP) })
}

// fitRival also fits the chain's own mode, the first time, to compare with.
func (ch *collector) fitRival(s Pilot) (mode, bool) {
	if !ch.Fittable() {
		return mode{}, false
	}
	if ch.modes == nil {
		home, ok := ch.fitMode(ch.own())
		// A fit can slip over a valley, and would then pass the rival off as home.
		for try := 0; try < homeRetries && ok && !home.holds(ch.own().Z); try++ {
			home, ok = ch.fitMode(ch.own())
		}
		if !ok {
			return mode{}, false
		}
		ch.modes = []mode{home}
	}
	return ch.fitMode(s)
}

// shareOut sets each mode's share of the mass of all.
func (ch *collector) shareOut() {
	total := math.Inf(-1)
	for _, found := range ch.modes {
		total = special.LogAddExp(total, found.evidence)
	}
	for k := range ch.modes {
		ch.modes[k].Share = math.Exp(ch.modes[k].evidence - total)
	}
}

// weighty lists the chain's own mode, which it may need to leave, and the others that matter.
func (ch *collector) weighty() []mode {
	var kept []mode
	for k, found := range ch.modes {
		if k == 0 || found.Share >= leastModeShare {
			kept = append(kept, found)
		}
	}
	return kept
}

// Modes is the outcome of the search for separate modes.
type Modes struct {
	// Components holds a fit of each mode to propose from, if there are several.
	Components []kernel.Component
	Remarks    []remark.Remark

	crossing  bool // the method can add kernels that cross between modes
	autoHelps bool
	scanned   []visits
	rivals    []Pilot // in modes that no kernel aims at
}

// FindModes searches from a typical point, beyond the box that warm-up has reached.
func (e *Explorer) FindModes(own Pilot, pilots []Pilot, reached Box, crossing bool) *Modes {
	m := &Modes{crossing: crossing, autoHelps: !crossing && e.Fittable()}
	e.Visit(own.Z, own.LogP, func() { m.scanned = e.findModes(own.Widths) })
	m.collect(e, own, pilots, reached)
	return m
}

// DropCrossed forgets the scanned modes that some draws pass between with ease.
func (m *Modes) DropCrossed(draws [][]float64) {
	m.scanned = slices.DeleteFunc(m.scanned, func(found visits) bool { return found.crossedIn(draws) })
}

// Profiles gives the scans that found separate modes.
func (m *Modes) Profiles() (profiles []kernel.Profile) {
	for _, found := range m.scanned {
		p := kernel.Profile{Index: found.index}
		p.Shares, _ = found.profile.masses()
		for _, n := range found.profile {
			p.Edges = append(p.Edges, n.z)
		}
		profiles = append(profiles, p)
	}
	return profiles
}

// Observe counts a visit.
func (m *Modes) Observe(z []float64) {
	for i := range m.scanned {
		m.scanned[i].observe(z)
	}
}

// Missed warns of a mode that the draws, which span a box, should have visited.
func (m *Modes) Missed(coords []target.Coordinate, reached Box) []remark.Remark {
	for _, found := range m.scanned {
		if b, missed := found.missed(); missed {
			at := coords[found.index].Natural(b.peak.z)
			return []remark.Remark{remark.Warn(remark.MissedMode{Coordinate: found.index, At: at, Share: b.share, AutoHelps: m.autoHelps})}
		}
	}
	for _, s := range m.rivals {
		if i, excluded := reached.excludes(s.Z); excluded && reached.Draws >= fewestDrawsToJudge {
			return []remark.Remark{remark.Warn(remark.MissedMass{Coordinate: i, Point: s.Z, AutoHelps: m.autoHelps})}
		}
	}
	return nil
}
