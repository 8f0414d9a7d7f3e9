package sampler

import (
	"math"

	"slicer/internal/special"
)

// A Plane is the log density at the points cos·u + sin·v of the plane through a
// centre, the current point u and an auxiliary point v.
type Plane interface {
	LogDensity(cos, sin float64) float64
}

// An Arc is the range of angles from which an update makes its first proposal.
//
// If that is refused, shrinkage runs on the angles from which the same point could
// have been proposed: a window of the arc's length round the current point. Every
// point of the window is then as likely to have led to it, so the update is exact.
type Arc struct{ From, To float64 }

// FullCircle gives the classic update of Murray, Adams and MacKay (2010).
var FullCircle = Arc{0, 2 * math.Pi}

// An Ellipse makes generalised elliptical slice updates (Nishihara, Murray and
// Adams, 2014), in coordinates where the reference is a standard Student t.
//
// That t is a normal of random scale. Given the scale, turning (u, v) by any
// angle preserves their joint normal law, so what is left to slice-sample is
// the ratio of the target to the t, round the ellipse. A poor reference costs
// speed, not correctness.
type Ellipse struct {
	Dof float64 // of the reference; at least 2
	Arc Arc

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
	e.plane = plane
	slice := rng.Slice(logp + e.power*special.Log(e.Dof+e.uu))
	slice.Grain = smallestAngle
	k := &e.kernel
	k.begin((*ellipseRatio)(e), slice)
	move = &k.move
	first := e.Arc.From + rng.Float64()*(e.Arc.To-e.Arc.From)
	if _, where := k.eval(first, &move.Shrink); where == inside {
		move.Offset = first
	} else {
		k.ends[leftEnd], k.ends[rightEnd] = edge{offset: first - e.Arc.To}, edge{offset: first - e.Arc.From}
		k.shrink(rng)
	}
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
	return e.logp + e.power*special.Log(e.Dof+radius2)
}
