package propriety

import (
	"math"

	"slicer/internal/explore"
	"slicer/internal/kernel"
	"slicer/internal/remark"
)

const (
	// A density that stops beyond this distance has probably just overflowed.
	overflowDistance = 1e70
	// A log density this large has grown without limit.
	hugeLogDensity = 4e13
	// A tail that has not begun to fall by e to this power, where rounding error hides the rest, never will.
	farSize = 18
)

func (in *inspector) upperTail(i int) *remark.Remark { return in.tail(i, 1) }
func (in *inspector) lowerTail(i int) *remark.Remark { return in.tail(i, -1) }

func (in *inspector) tail(i int, side float64) *remark.Remark {
	if explore.IsTransformed(in.Coords[i]) {
		return in.towardsBound(i, side)
	}
	return in.outwards(i, side)
}

// edge is the last value of coordinate i on one side, and whether the user set a bound there.
func (in *inspector) edge(i int, side float64) (z float64, bounded bool) {
	if side < 0 {
		return in.Reach(i).Low, kernel.IsFinite(in.Coords[i].Lower)
	}
	return in.Reach(i).High, kernel.IsFinite(in.Coords[i].Upper)
}

// towardsEdge gives the values at 2^power(height) slice widths from the state, of which the last is the edge.
func (in *inspector) towardsEdge(i int, side float64, power func(height float64) float64) func(float64) (float64, bool) {
	edge, _ := in.edge(i, side)
	z := in.Z[i]
	logWidth := math.Log2(max(in.widths[i], spacing(z)))
	at := func(height float64) float64 {
		switch {
		case height <= -1:
			return z
		case height < 0:
			return side * min(side*z+(1+height)*math.Exp2(logWidth), side*edge)
		}
		return side * min(side*z+math.Exp2(logWidth+power(height)), side*edge)
	}
	return func(height float64) (float64, bool) { return at(height), at(height-1) != edge }
}

// gently grows a power slowly at first, since an external program may not like
// wild values and an ordinary tail ends early, and then by 16 a rung.
func gently(height float64) float64 {
	const slow, faster = 4, 10
	if height <= slow {
		return height
	}
	return slow*math.Pow(1.5, min(height, faster)-slow) + 16*max(height-faster, 0)
}

// outwards follows a tail to the end of the floats, or of the exact integers.
func (in *inspector) outwards(i int, side float64) *remark.Remark {
	c, z := in.Coords[i], in.Z[i]
	d := in.descend(ladder{
		coordinate: i, value: in.towardsEdge(i, side, gently),
		logLength: func(value float64) float64 { return math.Log(math.Abs(value/2 - z/2)) },
		firstMass: in.LogP + math.Log(max(in.widths[i], spacing(z))/4),
	})
	_, bounded := in.edge(i, side)
	endless := d.level || (d.rungs == 0 && in.LogP > hugeLogDensity)
	switch {
	case d.stop == ended || bounded:
	case (d.stop == infinite || d.stop == unreliable) && d.growing && d.logp > in.LogP+endedFall:
		return in.improper(i, side, true)
	case d.stop == unreliable && !(endless && explore.Size(c, d.at) > farSize):
		return in.roundedTail(i, d)
	case d.stop != lastRung && d.stop != unreliable && !in.beyondFormula(side*d.at):
	case c.Integer && d.stop == lastRung && (d.level || d.logp >= in.LogP-1):
		return refuse(remark.IntegerEdge{Coordinate: i, Upwards: side > 0})
	case endless:
		return in.improper(i, side, d.growing || in.LogP > hugeLogDensity)
	case d.fall() < harmlessFall && d.rungs > 0:
		return warn(remark.LostTail{Coordinate: i, At: d.at})
	}
	return nil
}

// roundedTail warns if rounding error hides a tail that still has mass.
func (in *inspector) roundedTail(i int, d descent) *remark.Remark {
	if d.fall() >= harmlessFall {
		return nil
	}
	return warn(remark.RoundedTail{Coordinate: i, At: in.Coords[i].Natural(d.at), Point: d.beyond})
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
func (in *inspector) towardsBound(i int, side float64) *remark.Remark {
	d := in.descend(ladder{
		coordinate: i, value: in.towardsEdge(i, side, func(height float64) float64 { return height }),
		logLength: func(float64) float64 { return 0 }, firstMass: in.LogP,
	})
	switch {
	case d.stop == ended:
		return nil
	case d.stop == infinite && d.logp > in.LogP+1:
		return in.improper(i, side, true)
	case d.stop == unreliable && side*d.at < farSize:
		return in.roundedTail(i, d)
	case d.stop != lastRung && d.stop != unreliable && side*d.at < math.Log(overflowDistance):
		return nil // the formula's own support ends here
	}
	// The slope is taken short of the end, where rounding makes steps of the density.
	outer, inner := in.Along(i, d.at-8*side), in.Along(i, d.at-16*side)
	d.most = max(d.most, inner)
	switch {
	case d.fall() <= 1 && outer > inner-2*flatFall:
		return in.improper(i, side, outer > inner+9)
	case d.stop == unreliable && explore.Size(in.Coords[i], d.at) < math.Log(overflowDistance):
		return in.roundedTail(i, d)
	case d.fall() < harmlessFall:
		return warn(remark.LostTail{Coordinate: i, At: in.Coords[i].Natural(d.at)})
	}
	return nil
}

func (in *inspector) improper(i int, side float64, growing bool) *remark.Remark {
	fact := remark.Improper{Coordinate: i, Upwards: side > 0, Growing: growing}
	if _, bounded := in.edge(i, side); !bounded && !growing {
		far := 1e6 * max(1, math.Abs(in.Z[i]))
		fact.Flat = in.Along(i, far) == in.LogP && in.Along(i, -far) == in.LogP
	}
	return refuse(fact)
}
