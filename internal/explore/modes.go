package explore

import (
	"math"
	"slices"

	"slicer/internal/kernel"
	"slicer/internal/remark"
	"slicer/internal/tuning/geometry"
)

const (
	// A mode that should have had this many visits and had none is out of reach.
	missedVisits = 15
	// Fewer draws than this do not show how far the chain can reach.
	fewestDrawsToJudge = 100
)

// Modes is the outcome of the search for separate modes. It holds what kernels
// need to cross between them, and counts the visits that the draws then make.
type Modes struct {
	// Profiles are the scans along one coordinate that found separate modes.
	Profiles []kernel.Profile
	// Components holds a normal fitted to each mode, if there are several.
	Components []kernel.Component
	Remarks    []remark.Remark

	crossing  bool // the method adds the kernels that cross between modes
	autoHelps bool
	list      []mode
	draws     int
}

// A mode is a region of mass that the draws should visit. One coordinate tells whether they are in it.
type mode struct {
	coordinate int
	interval   kernel.Interval
	point      []float64
	share      float64 // of the mass, or 0 if that is unknown
	visits     int
}

// A Search says where the search for modes begins.
type Search struct {
	// Own is at a typical point of the chain, and Others are the pilots from other starts.
	Own    Pilot
	Others []Pilot
	// Reached is the box round warm-up's draws. Draws, a column for each coordinate, may be nil.
	Reached Box
	Draws   [][]float64
	// Step, if set, makes one iteration of the chain's kernels, and Patience is how many a trial may take.
	Step     func()
	Patience int
	// Climb, if set, takes a pilot to its peak by Newton's method, or reports false.
	Climb func(Pilot) (geometry.Peak, bool)
	// Crossing says that the method can add kernels that cross between modes.
	Crossing bool
}

// FindModes searches for mass that warm-up has not reached.
func (e *Explorer) FindModes(s Search) *Modes {
	m := &Modes{crossing: s.Crossing, autoHelps: !s.Crossing && e.canFit()}
	e.Visit(s.Own.Z, s.Own.LogP, func() {
		for _, i := range e.scanned() {
			m.addProfile(e, i, e.scan(i, s.Own.Widths[i]), s.Draws)
		}
	})
	if len(e.Z) > 1 { // with one coordinate the scan is the more thorough
		m.collect(e, s)
	}
	return m
}

// addProfile lists the modes of a scan, unless they hold no mass or warm-up passes between them with ease.
func (m *Modes) addProfile(e *Explorer, i int, s scan, draws [][]float64) {
	if s.profile == nil {
		return
	}
	var found []mode
	elsewhere, easy, low := 0.0, draws != nil, math.Inf(-1)
	for _, b := range s.basins() {
		interval := kernel.Interval{Low: low, High: b.high}
		if low = b.high; interval.Excludes(e.Z[i]) {
			elsewhere += b.share
		}
		if b.share >= leastModeShare {
			found = append(found, mode{coordinate: i, interval: interval, point: slices.Clone(e.With(i, b.peak.z)), share: b.share})
			easy = easy && entries(draws[i], interval) >= missedVisits
		}
	}
	if s.unfinished && len(found) > mostModes {
		m.Remarks = append(m.Remarks, remark.Warn(remark.ManyModes{Count: len(found)}))
	}
	if elsewhere < leastModeShare || easy {
		return
	}
	p := kernel.Profile{Index: i}
	p.Shares, _ = s.masses()
	for _, n := range s.profile {
		p.Edges = append(p.Edges, n.z)
	}
	m.Profiles, m.list = append(m.Profiles, p), append(m.list, found...)
}

// entries counts the times that a series comes into an interval.
func entries(series []float64, interval kernel.Interval) (count int) {
	for k, z := range series {
		if !interval.Excludes(z) && (k == 0 || interval.Excludes(series[k-1])) {
			count++
		}
	}
	return count
}

// addPoint lists a mode that no kernel aims at. A draw visits it by going most of the way there.
func (m *Modes) addPoint(z []float64, share float64, reached Box) {
	i, excluded := reached.excludes(z)
	if !excluded {
		return
	}
	interval := kernel.Interval{Low: z[i] - (z[i]-reached.High[i])/4, High: math.Inf(1)}
	if z[i] < reached.Low[i] {
		interval = kernel.Interval{Low: math.Inf(-1), High: z[i] + (reached.Low[i]-z[i])/4}
	}
	m.list = append(m.list, mode{coordinate: i, interval: interval, point: z, share: share})
}

// Observe counts the visits of a draw.
func (m *Modes) Observe(z []float64) {
	m.draws++
	for k := range m.list {
		if found := &m.list[k]; !found.interval.Excludes(z[found.coordinate]) {
			found.visits++
		}
	}
}

// Missed warns of the heaviest mode that the draws should have visited and have not, or gives nil.
func (m *Modes) Missed() *remark.Remark {
	var heaviest *mode
	for k, found := range m.list {
		if found.visits == 0 && m.isOverdue(found) && (heaviest == nil || found.share > heaviest.share) {
			heaviest = &m.list[k]
		}
	}
	if heaviest == nil {
		return nil
	}
	return new(remark.Warn(remark.MissedMode{Coordinate: heaviest.coordinate, Point: heaviest.point, Share: heaviest.share, AutoHelps: m.autoHelps}))
}

// isOverdue also counts a light mode, if nothing shows that the chain can cross a valley at all.
func (m *Modes) isOverdue(found mode) bool {
	if found.share*float64(m.draws) >= missedVisits {
		return true
	}
	visited := 0
	for _, other := range m.list {
		if other.coordinate == found.coordinate && other.visits > 0 {
			visited++
		}
	}
	return m.draws >= fewestDrawsToJudge && (found.share == 0 || (!m.crossing && visited < 2))
}
