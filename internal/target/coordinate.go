package target

import "math"

// Coordinate is one scalar element of a parameter. Its fields are on the natural scale.
type Coordinate struct {
	Name  string // "theta[0]"
	Param string // "theta"
	Size  int    // elements in theta
	// Lower and Upper are ±Inf where there is no bound. A real lies strictly
	// between them; for an integer they are the least and greatest values allowed.
	Lower, Upper float64
	Integer      bool
	Init         float64
	HasInit      bool
}

// Natural converts from the sampler's scale. It rises with z.
func (c Coordinate) Natural(z float64) float64 {
	t := newTransform(c)
	x, _ := t.apply(z)
	return x
}

// Unconstrained is the inverse of Natural. An integer maps to the middle of its
// unit interval. A real on or outside its bounds gives an infinity or NaN.
func (c Coordinate) Unconstrained(x float64) float64 {
	t := newTransform(c)
	return t.invert(x)
}

// Reach is the range of z, ends included, over which Natural is finite and inside the bounds.
func (c Coordinate) Reach() (lo, hi float64) {
	t := newTransform(c)
	switch t.kind {
	case identity:
		return -math.MaxFloat64, math.MaxFloat64
	case floored:
		return t.lower + 1, math.Nextafter(t.upper, math.Inf(-1))
	}
	return t.farthest(-1), t.farthest(1)
}

// farthest finds by bisection how far z can go from 0 in one direction.
func (t *transform) farthest(direction float64) float64 {
	// Positive floats are ordered as their bits are.
	inside, outside := uint64(0), math.Float64bits(math.MaxFloat64)
	for outside-inside > 1 {
		middle := inside + (outside-inside)/2
		if x, _ := t.apply(direction * math.Float64frombits(middle)); t.contains(x) {
			inside = middle
		} else {
			outside = middle
		}
	}
	return direction * math.Float64frombits(inside)
}
