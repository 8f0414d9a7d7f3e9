package chain

import "math"

const (
	// A slice of fewer floats than these is refused, or warned of.
	fewestFloats = 6
	coarseFloats = 200

	// Where the mass per decade has fallen by this many nats, a tail has ended.
	endedFall = 12
	// A tail cut off with less of a fall has lost over 0.1% of the mass.
	harmlessFall = 7
	flatFall     = 0.1
	// A density that stops beyond this distance has probably just overflowed.
	overflowDistance = 1e70
	// A density that rises by this many nats towards a point has a pole there.
	poleRise = 3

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

func (in *inspector) coordinate(i int) error {
	c := in.coords[i]
	transformed := !c.Integer && (isFinite(c.Lower) || isFinite(c.Upper))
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

// outwards follows the mass per decade of distance to the end of the floats.
func (in *inspector) outwards(i int, side float64) error {
	z, width := in.z[i], max(in.widths[i], spacing(in.z[i]))
	most, fall, reached := in.logp+math.Log(width), 0.0, 0.0
	rising := false
	for power := 0; ; power = nextRung(power) {
		distance := math.Ldexp(width, power)
		logp := math.Inf(-1)
		if isFinite(z + side*distance) {
			logp = in.along(i, z+side*distance)
		}
		if math.IsInf(logp, 1) && rising {
			return in.errImproper(i, side, true)
		}
		if !isFinite(logp) {
			break
		}
		mass := logp + math.Log(distance)
		most, reached, rising = max(most, mass), distance, logp > in.logp+1
		if fall = most - mass; fall > endedFall {
			return nil
		}
	}
	switch {
	case !in.beyondFormula(reached) && !in.beyondFormula(side*z):
	case fall < flatFall && (reached > 0 || in.logp > largestLogDensity):
		return in.errImproper(i, side, rising || reached == 0)
	case fall < harmlessFall && reached > 0:
		in.warnings = append(in.warnings, warnLostTail(in.coords[i].Name, z+side*reached))
	}
	return nil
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
	low, edge := in.coords[i].Reach()
	if side < 0 {
		edge = low
	}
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
	inner := in.along(i, reached-side*min(math.Abs(reached)/2, 100))
	switch {
	case last >= inner-1e-3:
		return in.errImproper(i, side, last > inner+1)
	case max(most, inner)-last < harmlessFall:
		in.warnings = append(in.warnings, warnLostTail(in.coords[i].Name, in.coords[i].Natural(reached)))
	}
	return nil
}

// inwards follows the mass per decade of distance from a point that may be a pole.
func (in *inspector) inwards(i int, pole float64) error {
	gap := in.z[i] - pole
	most, fall, rise := in.logp+math.Log(math.Abs(gap)), 0.0, 0.0
	for power := 18; ; power += 16 {
		distance := math.Ldexp(gap, -power)
		if math.Abs(distance) < max(4*spacing(pole), 1e-300) {
			break
		}
		logp := in.along(i, pole+distance)
		if !isFinite(logp) {
			break
		}
		mass := logp + math.Log(math.Abs(pole+distance-pole))
		most, rise = max(most, mass), logp-in.logp
		if fall = most - mass; fall > endedFall {
			return nil
		}
	}
	switch {
	case rise < poleRise:
	case fall < flatFall && in.isPole(i, pole, gap):
		return errPole(in.coords[i].Name, pole)
	case fall < harmlessFall && in.isPole(i, pole, gap):
		in.warnings = append(in.warnings, warnLostTail(in.coords[i].Name, pole))
	}
	return nil
}

// isPole tells a pole from a narrow peak, whose top is level.
func (in *inspector) isPole(i int, pole, side float64) bool {
	closest := math.Copysign(max(4*spacing(pole), 1e-300), side)
	near, nearer := in.along(i, pole+16*closest), in.along(i, pole+closest)
	return !isFinite(nearer) || (nearer-near > 1 && nearer-near < 50)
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
	switch {
	case floats < fewestFloats:
		step := 2 * max(width, spacing(z))
		if !isFinite(in.along(i, z+step)) && !isFinite(in.along(i, z-step)) {
			return errPointMass(c.Name, c.Natural(z))
		}
		return errTooNarrow(c.Name, c.Natural(z))
	case floats < coarseFloats:
		in.warnings = append(in.warnings, warnCoarse(c.Name, c.Natural(z)))
	}
	return nil
}
