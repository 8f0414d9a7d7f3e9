package chain

import (
	"math"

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
	*walker
	widths   []float64
	warnings []Remark
}

// inspect examines the target round a scout.
func (w *walker) inspect(s scout) (warnings []Remark, err error) {
	w.visit(s.z, s.logp, func() {
		w.anchor()
		in := inspector{walker: w, widths: s.widths}
		for i := 0; i < len(w.z) && err == nil; i++ {
			err = in.coordinate(i)
		}
		warnings = in.warnings
	})
	if stopped := w.err(); stopped != nil {
		return nil, stopped
	}
	if math.Abs(s.logp) > largestLogDensity {
		warnings = append(warnings, warnRounding(s.logp))
	}
	return warnings, err
}

// isTransformed reports whether a coordinate is sampled on a log or logit scale.
func isTransformed(c target.Coordinate) bool {
	return !c.Integer && (isFinite(c.Lower) || isFinite(c.Upper))
}

func (in *inspector) coordinate(i int) error {
	c := in.coords[i]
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
	if err := in.resolution(i); err != nil || transformed || c.Integer || in.target.External() {
		return err
	}
	nearest := 0.0
	for _, number := range in.target.Numbers() {
		if mark := math.Copysign(number, in.z[i]); math.Abs(mark-in.z[i]) < math.Abs(nearest-in.z[i]) {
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
	c, z, width := in.coords[i], in.z[i], max(in.widths[i], spacing(in.z[i]))
	edge, bounded := in.edge(i, side)
	var tail descent
	tail.add(in.logp, width/4)
	reached := z
	for power := 0; reached != edge; power = nextRung(power) {
		next := z + side*math.Ldexp(width, power)
		if side*next > side*edge {
			next = edge
		}
		logp := in.along(i, next)
		if math.IsInf(logp, 1) && tail.growing {
			return in.errImproper(i, side, true)
		}
		if !isFinite(logp) {
			break
		}
		if reached = next; tail.add(logp, next/2-z/2) {
			return nil
		}
	}
	switch {
	case bounded || (reached != edge && !in.beyondFormula(side*reached)):
	case c.Integer && reached == edge && (tail.level || tail.logp >= in.logp-1):
		return errIntegerEdge(c, side)
	case tail.level || (reached == z && in.logp > largestLogDensity):
		return in.errImproper(i, side, tail.growing || in.logp > largestLogDensity)
	case tail.fall() < harmlessFall && reached != z:
		in.warnings = append(in.warnings, warnLostTail(c.Name, reached))
	}
	return nil
}

// edge is the last value of coordinate i on one side, and whether the user set a bound there.
func (in *inspector) edge(i int, side float64) (z float64, bounded bool) {
	c := in.coords[i]
	low, high := c.Reach()
	if side < 0 {
		return low, isFinite(c.Lower)
	}
	return high, isFinite(c.Upper)
}

// beyondFormula reports whether a density that stops this far out cannot have been meant to.
func (in *inspector) beyondFormula(distance float64) bool {
	for _, number := range in.target.Numbers() {
		if size := math.Abs(number); isFinite(size) && size > overflowDistance && distance < 1e3*size && distance < 1e290 {
			return false
		}
	}
	return distance > overflowDistance
}

// towardsBound follows a log or logit coordinate, on whose scale a power law
// falls in a straight line, to the last value that float64 tells from the bound.
func (in *inspector) towardsBound(i int, side float64) error {
	edge, _ := in.edge(i, side)
	z := in.z[i]
	most, reached, last := in.logp, z, in.logp
	for distance := max(in.widths[i], spacing(z)); reached != edge; distance *= 2 {
		next := z + side*distance
		if side*(next-edge) > 0 {
			next = edge
		}
		logp := in.along(i, next)
		if math.IsInf(logp, 1) && last > in.logp+1 {
			return in.errImproper(i, side, true)
		}
		if !isFinite(logp) {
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
	outer, inner := in.along(i, reached-8*side), in.along(i, reached-16*side)
	switch {
	case last >= most-1 && outer > inner-2*flatFall:
		return in.errImproper(i, side, outer > inner+9)
	case max(most, inner)-last < harmlessFall:
		in.warnings = append(in.warnings, warnLostTail(in.coords[i].Name, in.coords[i].Natural(reached)))
	}
	return nil
}

// inwards follows the mass per decade of distance from a point that may be a pole.
func (in *inspector) inwards(i int, pole float64) error {
	gap := in.z[i] - pole
	var tail descent
	tail.add(in.logp, gap)
	for power := 18; ; power += 12 {
		next := pole + math.Ldexp(gap, -power)
		if math.Abs(next-pole) < closestTo(pole) {
			break
		}
		logp := in.along(i, next)
		if !isFinite(logp) {
			break
		}
		if tail.add(logp, next-pole) {
			return nil
		}
	}
	switch {
	case tail.fall() > harmlessFall || !in.isPole(i, pole, gap):
	case tail.level || tail.rungs == 1:
		return errPole(in.coords[i].Name, pole)
	default:
		in.warnings = append(in.warnings, warnLostTail(in.coords[i].Name, pole))
	}
	return nil
}

func closestTo(x float64) float64 { return max(4*spacing(x), 1e-300) }

// isPole tells a pole from a narrow peak, whose top is level.
func (in *inspector) isPole(i int, pole, side float64) bool {
	closest := math.Copysign(closestTo(pole), side)
	far, near, nearer := in.along(i, pole+256*closest), in.along(i, pole+16*closest), in.along(i, pole+closest)
	// A power law rises by the same amount over each step.
	return math.IsInf(nearer, 1) || (nearer-near > 1 && nearer-near > (near-far)/2)
}

// resolution counts the floats across a slice, on both of the coordinate's scales.
func (in *inspector) resolution(i int) error {
	c, z, width := in.coords[i], in.z[i], in.widths[i]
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
	beside := max(in.along(i, z+step), in.along(i, z-step))
	if isFinite(beside) && floats >= fewestFloats && beside >= in.logp-endedFall {
		in.warnings = append(in.warnings, warnCoarse(c.Name, c.Natural(z)))
		return nil
	}
	for j, scale := range in.coords {
		if j != i && !scale.Integer && isFinite(scale.Lower) && in.z[j] < collapsedScale {
			return errCollapse(scale, c.Name)
		}
	}
	if !isFinite(beside) {
		return errPointMass(c.Name, c.Natural(z))
	}
	return errTooNarrow(c.Name, c.Natural(z))
}
