package sampler

import "math"

// A Plane is the log density at the points cos·u + sin·v of the plane through a
// centre, the current point u and an auxiliary point v.
type Plane interface {
	LogDensity(cos, sin float64) float64
}

// An Ellipse makes generalised elliptical slice updates (Nishihara, Murray and
// Adams, 2014), in coordinates where the reference is a standard Student t.
//
// That t is a normal of random scale. Given the scale, turning (u, v) by any
// angle preserves their joint normal law, so what is left to slice-sample is
// the ratio of the target to the t, round the ellipse. A poor reference costs
// speed, not correctness.
type Ellipse struct {
	Dof float64 // of the reference; at least 2

	kernel     Kernel
	plane      Plane
	uu, uv, vv float64
	power      float64

	// At the last angle evaluated, which shrinkage makes the accepted one.
	cos, sin, logp float64
}

// Aim draws the auxiliary point v for the current point u. It reports false if
// u is too far out for the reference to be computed there.
func (e *Ellipse) Aim(rng *Rand, u, v []float64) bool {
	uu := 0.0
	for _, x := range u {
		uu += x * x
	}
	e.power = (e.Dof + float64(len(u))) / 2
	scale := math.Sqrt((e.Dof + uu) / (2 * rng.Gamma(e.power)))
	uv, vv := 0.0, 0.0
	for i, x := range u {
		y := scale * rng.NormFloat64()
		v[i] = y
		uv += x * y
		vv += y * y
	}
	e.uu, e.uv, e.vv = uu, uv, vv
	return uu+vv <= math.MaxFloat64
}

// Update moves round the ellipse that Aim chose, from a point of log density
// logp. The new point is cos·u + sin·v; unless the move's Offset is 0, it is
// the last one that the plane evaluated.
func (e *Ellipse) Update(plane Plane, rng *Rand, logp float64) (cos, sin float64, move *Move) {
	e.plane, e.kernel.Method = plane, ShrinkOnly
	slice := rng.Slice(logp + e.power*math.Log(e.Dof+e.uu))
	slice.Grain = smallestAngle
	move = e.kernel.Update((*ellipseRatio)(e), rng, slice, 2*math.Pi)
	if move.Offset == 0 {
		e.cos, e.sin, e.logp = 1, 0, logp
	}
	move.LogP = e.logp
	return e.cos, e.sin, move
}

// smallestAngle turns a point by less than its rounding.
const smallestAngle = 0x1p-60

// ellipseRatio is the log of target over reference, as a function of the angle.
type ellipseRatio Ellipse

func (e *ellipseRatio) LogDensity(angle float64) float64 {
	sin, cos := math.Sincos(angle)
	e.cos, e.sin, e.logp = cos, sin, e.plane.LogDensity(cos, sin)
	radius2 := cos*cos*e.uu + 2*cos*sin*e.uv + sin*sin*e.vv
	return e.logp + e.power*math.Log(e.Dof+radius2)
}
