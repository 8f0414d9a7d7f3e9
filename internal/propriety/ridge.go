package propriety

import (
	"math"
	"slices"

	"slicer/internal/explore"
	"slicer/internal/kernel"
	"slicer/internal/remark"
	"slicer/internal/target"
	"slicer/internal/tuning/geometry"
	"slicer/internal/vec"
)

const (
	// A coordinate whose spread is this many times the width of its own slices lies
	// on a ridge: suspect, or as good as endless. A covariance of condition number
	// 1e12 gives a ratio of 1e6.
	suspectRidge, endlessRidge = 1e9, 1e12
	// A ridge that widens, as in a separable logistic regression, never has such a ratio.
	// It shows once the chain is this many times as far out as it began, at a cost of fewer nats than this.
	driftFactor, driftFall = 1e20, 20

	// On a log scale the floats end too soon for either sign. There a coordinate has run away if it
	// spans this many widths of its own slices, and this much in all, and passes 1e87 or centres below 1e-87.
	// Single draws go much lower under a gamma of small shape.
	runawayWidths, runawaySize = 20, 200

	// A parent's mass is measured at this many times the reach of its draws, and as much again.
	beyondFactor = 3
	// It has no end in sight if the mass per decade there is within this many nats of the bulk's.
	endlessFall = 3
	// A pilot that follows a parent climbs for at most this many evaluations a coordinate.
	followEvals = 100
)

// Ridges finds mass without end that no single coordinate leads to, from how far the chain has gone.
type Ridges struct {
	*explore.Explorer
	Start explore.Pilot
}

// Check judges some points of the chain, given as a column for each coordinate,
// and gives nil if all is well. Along an improper ridge each refit of the map
// widens the next window, so the spread soon shows it.
func (r Ridges) Check(points [][]float64) (found *remark.Remark) {
	measured := false
	for i, column := range points {
		median, sd := geometry.Spread(column)
		if len(column) == 2 {
			median, sd = column[1], math.Abs(column[1]-column[0])
		}
		switch {
		case r.Coords[i].Integer:
		case r.driftedOff(i, median):
			return refuse(remark.Ridge{Coordinate: i})
		case r.hasRunAway(i, vec.Min(column), median, vec.Max(column)):
			if found = r.follow(i, column); found.Severity == remark.Refusal {
				return found
			}
		case sd/r.Start.Widths[i] > suspectRidge && !measured:
			measured = true
			if ratio := sd / r.ridgeWidth(points, i); ratio > endlessRidge {
				return refuse(remark.Ridge{Coordinate: i})
			} else if ratio > suspectRidge {
				found = warn(remark.LongRidge{Coordinate: i, Ratio: ratio})
			}
		}
	}
	return found
}

// CheckSpan is Check on two points.
func (r Ridges) CheckSpan(from, to []float64) *remark.Remark {
	points := make([][]float64, len(from))
	for i := range points {
		points[i] = []float64{from[i], to[i]}
	}
	return r.Check(points)
}

// ridgeWidth is the width of coordinate i's slices at the point farthest from the start
// along it, or at the state if that is less. The state counts only if it is of like
// height: in the neck of a funnel, slices are narrow and the density is far higher.
func (r Ridges) ridgeWidth(points [][]float64, i int) float64 {
	row := 0
	for k, value := range points[i] {
		if math.Abs(value-r.Start.Z[i]) > math.Abs(points[i][row]-r.Start.Z[i]) {
			row = k
		}
	}
	z := make([]float64, len(points))
	for j := range z {
		z[j] = points[j][row]
	}
	logp := r.At(z)
	if !kernel.IsFinite(logp) {
		return math.Inf(1)
	}
	width := r.PilotFrom(z, logp, 0, r.Start.Widths).Widths[i]
	if math.Abs(r.LogP-logp) < driftFall/2+3*math.Sqrt(float64(len(z))) {
		width = min(width, r.PilotFrom(r.Z, r.LogP, 0, r.Start.Widths).Widths[i])
	}
	return width
}

func (r Ridges) driftedOff(i int, median float64) bool {
	scale := max(1, math.Abs(r.Start.Z[i]), r.Start.Widths[i])
	if !(math.Abs(median) > driftFactor*scale && r.LogP > r.Start.LogP-driftFall-float64(len(r.Z))) {
		return false
	}
	return !slices.ContainsFunc(r.Target.Numbers(), func(number float64) bool {
		return number != 0 && max(math.Abs(number), 1/math.Abs(number)) > math.Sqrt(driftFactor)
	})
}

func (r Ridges) hasRunAway(i int, low, centre, high float64) bool {
	wide := high-low > max(runawaySize, runawayWidths*r.Start.Widths[i])
	// The pilot may have stopped where slices are wide, so reaching up to where squares overflow counts whatever their width.
	last := math.Log(math.MaxFloat64) / 2
	nearOverflow := low > last || (high > 0.9*last && high-low > runawaySize)
	return explore.IsTransformed(r.Coords[i]) && (nearOverflow || (wide && (high > runawaySize || centre < -runawaySize)))
}

// follow judges a coordinate whose values show no end. It refuses if that is a
// scale whose marginal mass still holds at 1e65 or 1e-65, and otherwise warns.
func (r Ridges) follow(i int, values []float64) *remark.Remark {
	const depth = 150
	for _, side := range []float64{1, -1} {
		if !explore.IsTransformed(r.Coords[i]) || r.Target.External() || r.Reach(i).Excludes(side*depth) {
			continue
		}
		proved := false
		r.Unguarded(func() {
			proved = neverFalls(i, cut(r.Explorer, r.Start.Z, i, side*depth), cut(r.Explorer, r.Start.Z, i, side*(depth-cutDistance)))
		})
		if proved {
			return refuse(remark.Ridge{Coordinate: i})
		}
	}
	return endless(r.Coords[i], i, values)
}

func endless(c target.Coordinate, i int, values []float64) *remark.Remark {
	return warn(remark.EndlessMass{Coordinate: i, Low: c.Natural(vec.Min(values)), High: c.Natural(vec.Max(values))})
}

// CheckDraws looks at the box round the kept draws, and evaluates nothing.
func (r Ridges) CheckDraws(box explore.Box) *remark.Remark {
	for i, low := range box.Low {
		if r.hasRunAway(i, low, box.High[i], box.High[i]) {
			return endless(r.Coords[i], i, []float64{low, box.High[i]})
		}
	}
	return nil
}

// CheckParents follows a curved ridge past the draws, where only the fitted map has kept the chain from going.
// Without it, exp(-(y-x^2)^2) passes for proper in some seeds.
func (r Ridges) CheckParents(t *kernel.Transport, draws [][]float64) *remark.Remark {
	if draws == nil || t.Map.NonCentring == nil || r.Target.External() {
		return nil
	}
	for _, at := range t.Map.NonCentring.Parents {
		i := t.Reals[at]
		if r.goesOn(t, at, draws[i], vec.Min(draws[i])) || r.goesOn(t, at, draws[i], vec.Max(draws[i])) {
			return r.follow(i, draws[i])
		}
	}
	return nil
}

func (r Ridges) goesOn(t *kernel.Transport, parent int, draws []float64, edge float64) bool {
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

// marginal is the rough log mass with a parent held at a value.
func (r Ridges) marginal(t *kernel.Transport, parent int, value float64) float64 {
	reals := make([]float64, len(t.Reals))
	vec.Gather(reals, r.Z, t.Reals)
	t.Map.NonCentring.Inverse(reals)
	reals[parent] = value
	t.Map.NonCentring.Forward(reals)
	point := t.Embed(reals)
	logp := r.At(point)
	if !kernel.IsFinite(logp) {
		return math.Inf(-1)
	}
	return r.PilotHolding(t.Reals[parent], followEvals*len(point), point, logp, r.Start.Widths).LogMass
}
