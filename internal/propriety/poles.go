package propriety

import (
	"math"

	"slicer/internal/explore"
	"slicer/internal/remark"
)

// poles looks for an infinite integral at 0, and at the nearest of the formula's numbers.
func (in *inspector) poles(i int) *remark.Remark {
	if c := in.Coords[i]; explore.IsTransformed(c) || c.Integer || in.Target.External() {
		return nil
	}
	nearest := 0.0
	for _, number := range in.Target.Numbers() {
		if mark := math.Copysign(number, in.Z[i]); math.Abs(mark-in.Z[i]) < math.Abs(nearest-in.Z[i]) {
			nearest = mark
		}
	}
	if r := in.inwards(i, 0); r != nil || nearest == 0 {
		return r
	}
	return in.inwards(i, nearest)
}

// inwards follows the mass per decade of distance from a point that may be a pole.
func (in *inspector) inwards(i int, pole float64) *remark.Remark {
	// The first rung is near enough for an ordinary density to end there.
	const firstPower, powerStep = 18, 12
	gap := in.Z[i] - pole
	d := in.descend(ladder{
		coordinate: i,
		value: func(height float64) (float64, bool) {
			value := pole + gap*math.Exp2(-min(firstPower*(1+height), firstPower+powerStep*height))
			return value, math.Abs(value-pole) >= closestTo(pole)
		},
		logLength: func(value float64) float64 { return math.Log(math.Abs(value - pole)) },
		firstMass: in.LogP + math.Log(math.Abs(gap)),
	})
	switch {
	case d.fall() > harmlessFall || !in.isPole(i, pole, gap):
		return nil
	case d.level || (d.rungs == 0 && d.stop != unreliable):
		return refuse(remark.Pole{Coordinate: i, At: pole})
	}
	return warn(remark.LostTail{Coordinate: i, At: pole})
}

func closestTo(x float64) float64 { return max(4*spacing(x), 1e-300) }

// isPole tells a pole from a narrow peak, whose top is level.
func (in *inspector) isPole(i int, pole, side float64) bool {
	closest := math.Copysign(closestTo(pole), side)
	far, near, nearer := in.Along(i, pole+256*closest), in.Along(i, pole+16*closest), in.Along(i, pole+closest)
	// A power law rises by the same amount over each step.
	return math.IsInf(nearer, 1) || (nearer-near > 1 && nearer-near > (near-far)/2)
}
