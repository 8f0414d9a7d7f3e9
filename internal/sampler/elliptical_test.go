package sampler

import (
	"math"
	"testing"

	"slicer/internal/exact"
)

// unevenPieces is far from the reference, so that many first proposals are refused.
var unevenPieces = exact.Pieces{{Low: -2, High: -1.2, Height: 1}, {Low: -0.1, High: 0.2, Height: 6}, {Low: 0.2, High: 1.5, Height: 0.5}}

// piecesPlane is the plane of a target in one dimension.
type piecesPlane struct{ u, v []float64 }

func (p piecesPlane) LogDensity(cos, sin float64) float64 {
	return unevenPieces.LogDensity(cos*p.u[0] + sin*p.v[0])
}

// arcScore turns exact draws by the angles that a kernel picks. It exceeds exact.Limit by chance with probability 1e-6.
func arcScore(arc Arc, angle func(*Ellipse, Plane, *Rand, float64) float64) float64 {
	rng, e := NewRand(1, 1), &Ellipse{Dof: 5, Arc: arc}
	plane, draws := piecesPlane{[]float64{0}, []float64{0}}, make([]float64, 400000)
	for i := range draws {
		plane.u[0] = unevenPieces.Quantile(rng.Float64())
		for range 3 {
			e.Aim(rng, plane.u, plane.v)
			sin, cos := math.Sincos(angle(e, plane, rng, plane.LogDensity(1, 0)))
			plane.u[0] = cos*plane.u[0] + sin*plane.v[0]
		}
		draws[i] = plane.u[0]
	}
	return exact.Score(draws, unevenPieces.CDF)
}

func TestEllipsesAreInvariantOnlyIfTheWindowFollowsTheFirstProposal(t *testing.T) {
	sound := func(e *Ellipse, plane Plane, rng *Rand, logp float64) float64 {
		_, _, move := e.Update(plane, rng, logp)
		return move.Offset
	}
	for _, arc := range []Arc{FullCircle, {1.2, 2.9}, {0.5, 2}, {3, 3.1}} {
		if score := arcScore(arc, sound); score > exact.Limit {
			t.Errorf("%v: score %.2f", arc, score)
		}
	}
	unrelatedWindow := func(e *Ellipse, plane Plane, rng *Rand, logp float64) float64 {
		e.plane = plane
		line, length := (*ellipseRatio)(e), e.Arc.To-e.Arc.From
		slice := rng.Slice(logp + e.power*math.Log(e.Dof+e.uu))
		if first := e.Arc.From + rng.Float64()*length; line.LogDensity(first) >= slice.Level() {
			return first
		}
		return (&Kernel{Method: ShrinkOnly}).Update(line, rng, slice, length).Offset
	}
	if score := arcScore(Arc{1.2, 2.9}, unrelatedWindow); score <= exact.Limit {
		t.Errorf("with an unrelated window, score %.2f passes", score)
	}
}
