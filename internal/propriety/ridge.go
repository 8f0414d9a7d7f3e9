package propriety

import (
	"errors"
	"math"
	"slices"

	"slicer/internal/explore"
	"slicer/internal/kernel"
	"slicer/internal/remark"
	"slicer/internal/target"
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
	// A pilot that follows a driver climbs for at most this many evaluations a coordinate.
	followEvals = 100
)

// Ridges watches a chain that learns a map for signs of a ridge without end.
type Ridges struct {
	*explore.Explorer
	Start explore.Pilot
	Reals []int
	// Warnings are those of the last window.
	Warnings []remark.Remark
}

// CheckWindow looks at a window's draws, a column for each coordinate. Along an
// improper ridge, each refit widens the next window, so the spread soon shows it.
func (r *Ridges) CheckWindow(draws [][]float64) error {
	r.Warnings = nil
	for _, i := range r.Reals {
		median, sd := geometry.Spread(draws[i])
		if r.driftedOff(i, median) {
			return remark.Refuse(remark.Ridge{Coordinate: i})
		}
		if sd/r.Start.Widths[i] < suspectRidge {
			continue
		}
		// The pilot's widths may be from a narrower place, so measure them here.
		here := r.PilotFrom(r.Z, r.LogP, 0, r.Start.Widths)
		if ratio := sd / here.Widths[i]; ratio > endlessRidge {
			return remark.Refuse(remark.Ridge{Coordinate: i})
		} else if ratio > suspectRidge {
			r.Warnings = []remark.Remark{remark.Warn(remark.LongRidge{Coordinate: i, Ratio: ratio})}
		}
		break
	}
	return nil
}

func (r *Ridges) driftedOff(i int, median float64) bool {
	scale := max(1, math.Abs(r.Start.Z[i]), r.Start.Widths[i])
	if !(math.Abs(median) > driftFactor*scale && r.LogP > r.Start.LogP-driftFall-float64(len(r.Z))) {
		return false
	}
	return !slices.ContainsFunc(r.Target.Numbers(), func(number float64) bool {
		return number != 0 && max(math.Abs(number), 1/math.Abs(number)) > math.Sqrt(driftFactor)
	})
}

func warnEndless(coords []target.Coordinate, i int, reached explore.Box) []remark.Remark {
	c := coords[i]
	return []remark.Remark{remark.Warn(remark.EndlessMass{Coordinate: i, Low: c.Natural(reached.Low[i]), High: c.Natural(reached.High[i])})}
}

// Runaways finds a ridge along which the kept draws have gone as far as float64 allows.
func Runaways(coords []target.Coordinate, reached explore.Box, widths []float64) []remark.Remark {
	for i, low := range reached.Low {
		c, high := coords[i], reached.High[i]
		spread := (high > runawayHigh || low < runawayLow) && high-low > max(runawayHigh, runawayWidths*widths[i])
		if isTransformed(c) && (spread || math.Abs(c.Natural(low/2+high/2)) > runawaySize) {
			return warnEndless(coords, i, reached)
		}
	}
	return nil
}

// CheckParents looks for a curved ridge that ends only where the fitted map does.
func (r *Ridges) CheckParents(t *kernel.Transport, draws [][]float64) []remark.Remark {
	reached := explore.BoxOf(draws)
	if reached.Draws == 0 || t.Map.NonCentring == nil || r.Target.External() {
		return nil
	}
	for _, at := range t.Map.NonCentring.Parents {
		if i := r.Reals[at]; r.goesOn(t, at, draws[i], reached.Low[i]) || r.goesOn(t, at, draws[i], reached.High[i]) {
			return warnEndless(r.Coords, i, reached)
		}
	}
	return nil
}

func (r *Ridges) goesOn(t *kernel.Transport, parent int, draws []float64, edge float64) bool {
	centre, sd := geometry.Spread(draws)
	bulk, distance := r.marginal(t, parent, centre)+math.Log(sd), edge-centre
	for range 2 {
		distance *= beyondFactor
		if !(r.marginal(t, parent, centre+distance)+math.Log(math.Abs(distance)) > bulk-endlessFall) {
			return false
		}
	}
	return kernel.IsFinite(bulk)
}

func (r *Ridges) marginal(t *kernel.Transport, parent int, value float64) float64 {
	reals := make([]float64, len(r.Reals))
	vec.Gather(reals, r.Z, r.Reals)
	t.Map.NonCentring.Inverse(reals)
	reals[parent] = value
	t.Map.NonCentring.Forward(reals)
	point := t.Embed(reals)
	logp := r.At(point)
	if !kernel.IsFinite(logp) {
		return math.Inf(-1)
	}
	return r.PilotHolding(r.Reals[parent], followEvals*len(point), point, logp, r.Start.Widths).LogMass
}

// Blame puts a failure down to a ridge if the chain had run away along one.
func (r *Ridges) Blame(failure error) error {
	if _, refused := errors.AsType[*remark.Remark](failure); !refused {
		return failure
	}
	var far []int
	for i, z := range r.Z {
		if math.Abs(z-r.Start.Z[i]) > endlessRidge*r.Start.Widths[i] {
			far = append(far, i)
		}
	}
	if len(far) < 2 {
		return failure
	}
	return remark.Refuse(remark.Ridge{Coordinate: far[0]})
}
