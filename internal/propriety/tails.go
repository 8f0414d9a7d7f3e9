// Package propriety asks whether a target has a finite mass that float64 can hold and resolve.
package propriety

import (
	"math"

	"slicer/internal/explore"
	"slicer/internal/kernel"
	"slicer/internal/remark"
	"slicer/internal/target"
)

const (
	// A slice of fewer floats than these is refused, or warned of.
	fewestFloats = 6
	coarseFloats = 200

	// A scale whose log has sunk this far is the likely cause of that.
	collapsedScale = -25

	// Where the mass per decade has fallen by this many nats, a tail has ended.
	endedFall = 12
	// A tail cut off with less of a fall has lost over 0.1% of the mass.
	harmlessFall = 7
	// A tail whose mass falls by less than this from one rung to the next never ends.
	flatFall = 1e-3
	// A density that stops beyond this distance has probably just overflowed.
	overflowDistance = 1e70

	// Beyond this size, rounding in the log density is over 0.01.
	largestLogDensity = 4e13
)

// An inspector looks along each coordinate for what a chain would not show by
// itself: mass that never ends, or that float64 cannot hold or resolve. A
// density that is improper along a line through a typical point is improper.
type inspector struct {
	*explore.Explorer
	widths   []float64
	warnings []remark.Remark
}

// Inspect examines the target round a pilot.
func Inspect(w *explore.Explorer, s explore.Pilot) (warnings []remark.Remark, err error) {
	w.Visit(s.Z, s.LogP, func() {
		in := inspector{Explorer: w, widths: s.Widths}
		for i := 0; i < len(w.Z) && err == nil; i++ {
			err = in.coordinate(i)
		}
		warnings = in.warnings
	})
	if stopped := w.Err(); stopped != nil {
		return nil, stopped
	}
	if math.Abs(s.LogP) > largestLogDensity {
		warnings = append(warnings, remark.Warn(remark.LargeLogDensity{LogP: s.LogP, Spacing: spacing(s.LogP)}))
	}
	return warnings, err
}

// isTransformed reports whether a coordinate is sampled on a log or logit scale.
func isTransformed(c target.Coordinate) bool {
	return !c.Integer && (kernel.IsFinite(c.Lower) || kernel.IsFinite(c.Upper))
}

func (in *inspector) coordinate(i int) error {
	c := in.Coords[i]
	transformed := isTransformed(c)
	for _, side := range []float64{1, -1} {
		var err error
		if transformed {
			err = in.towardsBound(i, side)
		} else {
			err = in.outwards(i, side)
		}
		if err != nil {
			return err
		}
	}
	if err := in.resolution(i); err != nil || transformed || c.Integer || in.Target.External() {
		return err
	}
	nearest := 0.0
	for _, number := range in.Target.Numbers() {
		if mark := math.Copysign(number, in.Z[i]); math.Abs(mark-in.Z[i]) < math.Abs(nearest-in.Z[i]) {
			nearest = mark
		}
	}
	if err := in.inwards(i, 0); err != nil || nearest == 0 {
		return err
	}
	return in.inwards(i, nearest)
}

// nextRung is the next power of two on a ladder: gently at first, since an
// external program may not like wild values and an ordinary tail ends early.
func nextRung(power int) int { return power + min(max(power/2, 1), 16) }

// A descent follows a tail's mass per decade, rung by rung.
type descent struct {
	rungs          int
	most           float64 // the highest mass so far
	mass, logp     float64 // at the last rung
	level, growing bool    // whether the mass held, and the density rose, over the last step
}

// add takes the next rung, and reports whether the tail has ended.
func (d *descent) add(logp, distance float64) bool {
	mass := logp + math.Log(math.Abs(distance))
	d.level, d.growing = d.rungs > 0 && mass > d.mass-flatFall, d.rungs > 0 && logp > d.logp+1
	if d.rungs++; d.rungs == 1 || mass > d.most {
		d.most = mass
	}
	d.mass, d.logp = mass, logp
	return d.fall() > endedFall
}

func (d *descent) fall() float64 { return d.most - d.mass }

// outwards follows a tail to the end of the floats, or of the exact integers.
func (in *inspector) outwards(i int, side float64) error {
	c, z, width := in.Coords[i], in.Z[i], max(in.widths[i], spacing(in.Z[i]))
	edge, bounded := in.edge(i, side)
	var tail descent
	tail.add(in.LogP, width/4)
	reached := z
	for power := 0; reached != edge; power = nextRung(power) {
		next := z + side*math.Ldexp(width, power)
		if side*next > side*edge {
			next = edge
		}
		logp := in.Along(i, next)
		if math.IsInf(logp, 1) && tail.growing {
			return in.errImproper(i, side, true)
		}
		if !kernel.IsFinite(logp) {
			break
		}
		if reached = next; tail.add(logp, next/2-z/2) {
			return nil
		}
	}
	switch {
	case bounded || (reached != edge && !in.beyondFormula(side*reached)):
	case c.Integer && reached == edge && (tail.level || tail.logp >= in.LogP-1):
		return remark.Refuse(remark.IntegerEdge{Coordinate: i, Upwards: side > 0})
	case tail.level || (reached == z && in.LogP > largestLogDensity):
		return in.errImproper(i, side, tail.growing || in.LogP > largestLogDensity)
	case tail.fall() < harmlessFall && reached != z:
		in.warnings = append(in.warnings, warnLostTail(i, reached))
	}
	return nil
}

// edge is the last value of coordinate i on one side, and whether the user set a bound there.
func (in *inspector) edge(i int, side float64) (z float64, bounded bool) {
	c := in.Coords[i]
	low, high := c.Reach()
	if side < 0 {
		return low, kernel.IsFinite(c.Lower)
	}
	return high, kernel.IsFinite(c.Upper)
}

// beyondFormula reports whether a density that stops this far out cannot have been meant to.
func (in *inspector) beyondFormula(distance float64) bool {
	for _, number := range in.Target.Numbers() {
		if size := math.Abs(number); kernel.IsFinite(size) && size > overflowDistance && distance < 1e3*size && distance < 1e290 {
			return false
		}
	}
	return distance > overflowDistance
}

// towardsBound follows a log or logit coordinate, on whose scale a power law
// falls in a straight line, to the last value that float64 tells from the bound.
func (in *inspector) towardsBound(i int, side float64) error {
	edge, _ := in.edge(i, side)
	z := in.Z[i]
	most, reached, last := in.LogP, z, in.LogP
	for distance := max(in.widths[i], spacing(z)); reached != edge; distance *= 2 {
		next := z + side*distance
		if side*(next-edge) > 0 {
			next = edge
		}
		logp := in.Along(i, next)
		if math.IsInf(logp, 1) && last > in.LogP+1 {
			return in.errImproper(i, side, true)
		}
		if !kernel.IsFinite(logp) {
			break
		}
		if most, reached, last = max(most, logp), next, logp; most-logp > endedFall {
			return nil
		}
	}
	if reached != edge && side*reached < math.Log(overflowDistance) {
		return nil // the formula's own support ends here
	}
	// The slope is taken short of the edge, where rounding makes steps of the density.
	outer, inner := in.Along(i, reached-8*side), in.Along(i, reached-16*side)
	switch {
	case last >= most-1 && outer > inner-2*flatFall:
		return in.errImproper(i, side, outer > inner+9)
	case max(most, inner)-last < harmlessFall:
		in.warnings = append(in.warnings, warnLostTail(i, in.Coords[i].Natural(reached)))
	}
	return nil
}

// inwards follows the mass per decade of distance from a point that may be a pole.
func (in *inspector) inwards(i int, pole float64) error {
	gap := in.Z[i] - pole
	var tail descent
	tail.add(in.LogP, gap)
	for power := 18; ; power += 12 {
		next := pole + math.Ldexp(gap, -power)
		if math.Abs(next-pole) < closestTo(pole) {
			break
		}
		logp := in.Along(i, next)
		if !kernel.IsFinite(logp) {
			break
		}
		if tail.add(logp, next-pole) {
			return nil
		}
	}
	switch {
	case tail.fall() > harmlessFall || !in.isPole(i, pole, gap):
	case tail.level || tail.rungs == 1:
		return remark.Refuse(remark.Pole{Coordinate: i, At: pole})
	default:
		in.warnings = append(in.warnings, warnLostTail(i, pole))
	}
	return nil
}

func closestTo(x float64) float64 { return max(4*spacing(x), 1e-300) }

// isPole tells a pole from a narrow peak, whose top is level.
func (in *inspector) isPole(i int, pole, side float64) bool {
	closest := math.Copysign(closestTo(pole), side)
	far, near, nearer := in.Along(i, pole+256*closest), in.Along(i, pole+16*closest), in.Along(i, pole+closest)
	// A power law rises by the same amount over each step.
	return math.IsInf(nearer, 1) || (nearer-near > 1 && nearer-near > (near-far)/2)
}

// resolution counts the floats across a slice, on both of the coordinate's scales.
func (in *inspector) resolution(i int) error {
	c, z, width := in.Coords[i], in.Z[i], in.widths[i]
	floats := width / spacing(z)
	if !c.Integer {
		low, high := c.Reach()
		span := math.Abs(c.Natural(min(z+width/2, high)) - c.Natural(max(z-width/2, low)))
		floats = min(floats, span/spacing(c.Natural(z)))
	}
	if floats >= coarseFloats {
		return nil
	}
	step := fewestFloats / 2 * width / max(floats, 1)
	beside := max(in.Along(i, z+step), in.Along(i, z-step))
	if kernel.IsFinite(beside) && floats >= fewestFloats && beside >= in.LogP-endedFall {
		in.warnings = append(in.warnings, remark.Warn(remark.Coarse{Coordinate: i, At: c.Natural(z), Floats: coarseFloats}))
		return nil
	}
	for j, scale := range in.Coords {
		if j != i && !scale.Integer && kernel.IsFinite(scale.Lower) && in.Z[j] < collapsedScale {
			return remark.Refuse(remark.Collapse{Scale: j, Squeezed: i})
		}
	}
	if !kernel.IsFinite(beside) {
		return remark.Refuse(remark.PointMass{Coordinate: i, At: c.Natural(z)})
	}
	return remark.Refuse(remark.TooNarrow{Coordinate: i, At: c.Natural(z), Spacing: spacing(c.Natural(z))})
}

func warnLostTail(i int, at float64) remark.Remark {
	return remark.Warn(remark.LostTail{Coordinate: i, At: at})
}

func (in *inspector) errImproper(i int, side float64, growing bool) error {
	fact := remark.Improper{Coordinate: i, Upwards: side > 0, Growing: growing}
	if _, bounded := in.edge(i, side); !bounded && !growing {
		far := 1e6 * max(1, math.Abs(in.Z[i]))
		fact.Flat = in.Along(i, far) == in.LogP && in.Along(i, -far) == in.LogP
	}
	return remark.Refuse(fact)
}

// spacing is the gap between floats at x.
func spacing(x float64) float64 { return math.Nextafter(math.Abs(x), math.Inf(1)) - math.Abs(x) }
