package chain

import (
	"math"
	"slices"

	"slicer/internal/tuning/geometry"
	"slicer/internal/vec"
)

// A coordinate whose spread is this many times the width of its own slices lies
// on a ridge: suspect, or as good as endless. A covariance of condition number
// 1e12 gives a ratio of 1e6.
const (
	suspectRidge = 1e9
	endlessRidge = 1e12
)

const (
	// A chain has drifted off once it is this many times as far out as it began, at a cost of fewer nats than this.
	driftFactor, driftFall = 1e20, 20

	// A coordinate on a log scale has run away if its draws span this many widths of
	// its own slices, and pass 1e87 or 1e-260. A gamma of small shape goes far down.
	runawayWidths, runawayHigh, runawayLow = 20, 200, -600
	// So it has if they centre beyond this, where squares overflow.
	runawaySize = 1e154
	// A driver's mass is measured at this many times the reach of its draws, and as much again.
	beyondFactor = 3
	// It has no end in sight if the mass per decade there is within this many nats of the bulk's.
	endlessFall = 3
	// A scout that follows a driver climbs for at most this many evaluations a coordinate.
	followEvals = 100
)

// checkRidge looks at a window's draws of the real coordinates. Along an
// improper ridge, each refit widens the next window, so the spread soon shows it.
func (l *learner) checkRidge(draws [][]float64) error {
	l.ridge = nil
	for at, i := range l.frame.indices {
		median, sd := geometry.Spread(draws[at])
		name, ratio := l.frame.coords[i].Name, sd/l.start.widths[i]
		if l.driftedOff(i, median) {
			return errRidge(name)
		}
		if ratio < suspectRidge {
			continue
		}
		// The pilot's widths may be from a narrower place, so measure them here.
		here := l.frame.scoutFrom(l.frame.z, l.frame.logp, 0, l.start.widths)
		if ratio = sd / here.widths[i]; ratio > endlessRidge {
			return errRidge(name)
		} else if ratio > suspectRidge {
			l.ridge = []Remark{warnRidge(name, ratio)}
		}
		break
	}
	return nil
}

// driftedOff finds a ridge that widens as it goes, such as that of a·exp(b): the
// chain has gone far beyond every scale in the formula, and the density has not fallen.
func (l *learner) driftedOff(i int, median float64) bool {
	scale := max(1, math.Abs(l.start.z[i]), l.start.widths[i])
	if !(math.Abs(median) > driftFactor*scale && l.frame.logp > l.start.logp-driftFall-float64(len(l.start.z))) {
		return false
	}
	return !slices.ContainsFunc(l.frame.target.Numbers(), func(number float64) bool {
		return number != 0 && max(math.Abs(number), 1/math.Abs(number)) > math.Sqrt(driftFactor)
	})
}

// runaways finds a ridge along which the kept draws have gone as far as float64 allows.
func (c *Chain) runaways() []Remark {
	for i, low := range c.reached.low {
		coordinate, high := c.walker.coords[i], c.reached.high[i]
		spread := (high > runawayHigh || low < runawayLow) && high-low > max(runawayHigh, runawayWidths*c.widths[i])
		if isTransformed(coordinate) && (spread || math.Abs(coordinate.Natural(low/2+high/2)) > runawaySize) {
			return []Remark{warnEndless(coordinate, low, high)}
		}
	}
	return nil
}

// checkDrivers looks for a curved ridge that ends only where the fitted warp does.
// The chain mixes well along it, so the draws show nothing amiss.
func (l *learner) checkDrivers(reached extent) []Remark {
	f := l.frame
	if reached.draws == 0 || f.shape.Warp == nil || f.target.External() {
		return nil
	}
	for _, at := range f.shape.Warp.Drivers {
		if i := f.indices[at]; l.goesOn(at, reached.low[i]) || l.goesOn(at, reached.high[i]) {
			return []Remark{warnEndless(f.coords[i], reached.low[i], reached.high[i])}
		}
	}
	return nil
}

// goesOn reports whether a driver's marginal mass holds up far beyond its last draw on one side.
func (l *learner) goesOn(driver int, edge float64) bool {
	centre, sd := geometry.Spread(l.last.Draws[l.frame.indices[driver]])
	bulk, distance := l.marginal(driver, centre)+math.Log(sd), edge-centre
	for range 2 {
		distance *= beyondFactor
		if !(l.marginal(driver, centre+distance)+math.Log(math.Abs(distance)) > bulk-endlessFall) {
			return false
		}
	}
	return isFinite(bulk)
}

// marginal is a rough log of a driver's marginal density. The warp says where
// the other coordinates should be, and a scout settles them.
func (l *learner) marginal(driver int, value float64) float64 {
	f := l.frame
	reals := make([]float64, len(f.indices))
	vec.Gather(reals, f.z, f.indices)
	f.shape.Warp.Unbend(reals)
	reals[driver] = value
	f.shape.Warp.Bend(reals)
	f.sync()
	point := f.embed(reals)
	logp := f.at(point)
	if !isFinite(logp) {
		return math.Inf(-1)
	}
	return f.scoutWith(orders{f.evals + int64(followEvals*len(point)), f.indices[driver]}, point, logp, 0, l.start.widths).score
}

// blame puts a failure down to a ridge if the chain had run away along one.
func (l *learner) blame(failure error) error {
	w := l.frame.walker
	if w.ctx.Err() != nil || w.density.Err() != nil {
		return failure
	}
	var far []int
	for i, z := range w.z {
		if math.Abs(z-l.start.z[i]) > endlessRidge*l.start.widths[i] {
			far = append(far, i)
		}
	}
	if len(far) < 2 {
		return failure
	}
	return errRidge(w.coords[far[0]].Name)
}
