package target

import (
	"math"

	"slicer/internal/special"
)

type transformKind uint8

const (
	identity transformKind = iota
	floored
	above // a lower bound only
	below // an upper bound only
	between
)

// maxInteger keeps an integer's unit interval resolvable in float64.
const maxInteger = 1 << 52

// isPastIntegers reports a bound that an integer parameter cannot reach, so that
// part of the range asked for would never be drawn.
func isPastIntegers(bound float64) bool { return math.Abs(bound) > maxInteger && !math.IsInf(bound, 0) }

// transform maps the whole line onto a coordinate's range, by floor, exp or
// the logistic function.
//
// Near a bound x is computed as its distance from that bound, so the upper end
// is as precise as the lower. Where the range extends well to both sides of 0,
// z is shifted so that z = 0 is x = 0, and x is computed there through expm1:
// otherwise a generous bound such as x > -1e20 would round x to thousands.
type transform struct {
	kind         transformKind
	centred      bool
	lower, upper float64 // x lies strictly between them
	scale        float64 // half the width, or the distance of z = 0 from the only bound
	logScale     float64
	shift        float64 // the logit of x = 0, if centred between two bounds
}

func newTransform(c Coordinate) transform {
	t := transform{lower: c.Lower, upper: c.Upper}
	hasLower, hasUpper := !math.IsInf(c.Lower, -1), !math.IsInf(c.Upper, 1)
	switch {
	case c.Integer:
		t.kind, t.lower, t.upper = floored, max(c.Lower, -maxInteger)-1, min(c.Upper, maxInteger)+1
		return t
	case !hasLower && !hasUpper:
		return t
	}
	t.centred = c.Lower <= -1 && c.Upper >= 1
	switch {
	case hasLower && hasUpper:
		t.kind, t.scale = between, c.Upper/2-c.Lower/2 // the whole width may overflow
		if t.centred {
			t.shift = math.Log(-c.Lower) - math.Log(c.Upper)
		}
	case hasLower:
		t.kind, t.scale = above, firstDistance(c.Lower)
	default:
		t.kind, t.scale = below, firstDistance(-c.Upper)
	}
	t.logScale = math.Log(t.scale)
	return t
}

// firstDistance places z = 0 at x = 0 if that is well above the bound, and
// else one unit above the bound, or more if a unit would be lost in rounding.
func firstDistance(lower float64) float64 { return max(1, -lower, lower*1e-9) }

func (t *transform) contains(x float64) bool { return t.lower < x && x < t.upper }

// apply returns x and log(dx/dz).
func (t *transform) apply(z float64) (x, logJacobian float64) {
	switch t.kind {
	case floored:
		return math.Floor(z) + 0, 0 // adding 0 turns -0 into 0
	case above:
		return t.fromBound(t.lower, z), t.logScale + z
	case below:
		return 0 - t.fromBound(-t.upper, -z), t.logScale - z
	case between:
		return t.logistic(z)
	}
	return z, 0
}

func (t *transform) fromBound(lower, z float64) float64 {
	if t.centred && z > -1 {
		return t.scale * math.Expm1(z)
	}
	return lower + t.scale*special.Exp(z)
}

func (t *transform) logistic(z float64) (x, logJacobian float64) {
	logit := z + t.shift
	odds := special.Exp(-math.Abs(logit)) // of the way from the nearer bound
	// The Jacobian needs only absolute precision, which Log gives faster than Log1p.
	logJacobian = t.logScale + math.Ln2 - math.Abs(logit) - 2*special.Log(1+odds)
	distance := t.scale * (2 * odds / (1 + odds))
	switch {
	case t.centred && math.Abs(z) < 1:
		return t.nearZero(math.Expm1(z)), logJacobian
	case logit < 0:
		return t.lower + distance, logJacobian
	}
	return t.upper - distance, logJacobian
}

// nearZero is x between two bounds, given growth = expm1(z).
func (t *transform) nearZero(growth float64) float64 {
	return growth / ((1+growth)/t.upper - 1/t.lower)
}

func (t *transform) invert(x float64) float64 {
	switch t.kind {
	case identity:
		return x
	case floored:
		return math.Floor(x) + 0.5
	}
	// Each bound contributes the log of its distance, in units of the distance at z = 0.
	logDistance := func(bound float64) float64 {
		switch {
		case math.IsInf(bound, 0):
			return 0
		case t.centred && math.Abs(x) < math.Abs(bound)/2:
			return math.Log1p(-x / bound)
		case t.centred:
			return math.Log((bound/2 - x/2) / (bound / 2))
		}
		return math.Log(math.Abs(x-bound)) - t.logScale
	}
	if x < t.lower || x > t.upper {
		return math.NaN()
	}
	return logDistance(t.lower) - logDistance(t.upper)
}
