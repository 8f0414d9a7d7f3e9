package kernel

import (
	"fmt"

	"slicer/internal/sampler"
	"slicer/internal/vec"
)

// The sampler's own work: for each update, for each normal draw, and for each evaluation.
const ellipseUpdateWork, normalDrawWork, ellipseEvalWork = 60, 5, 45

// An angle near 0 or π leaves the distance from the centre as it was, so the
// first proposal skips those. Under a close fit it is near the right angle, where
// the new draw is independent of the old in its tails as well. A loose fit would reject it there.
var closeArc, looseArc = sampler.Arc{From: 1.15, To: 2.3}, sampler.Arc{From: 0.5, To: 2}

// The variances of the log weights at which each of those arcs is used.
const closeFit, looseFit = 0.3, 1.5

// elliptical makes one generalised elliptical slice update (Nishihara, Murray
// and Adams, 2014) under the fitted map.
type elliptical struct {
	*Setup
	ellipse sampler.Ellipse
	account *Account
	v       []float64
	// fromArc takes the first proposal from an arc, and not from the whole ellipse.
	fromArc bool
}

func newElliptical(s *Setup) Kernel { return newEllipse(s, false) }
func newArc(s *Setup) Kernel        { return newEllipse(s, true) }

func newEllipse(s *Setup, fromArc bool) *elliptical {
	return &elliptical{
		Setup: s, ellipse: sampler.Ellipse{Arc: sampler.FullCircle}, fromArc: fromArc,
		account: s.State.Ledger.account(string(Elliptical)), v: make([]float64, len(s.Reals)),
	}
}

func (k *elliptical) Step() {
	s, t := k.State, k.Transport
	t.sync()
	k.ellipse.Dof = t.Map.Dof
	if k.fromArc {
		k.ellipse.Arc = arcFor(t.Map.WeightVariance)
	}
	if !k.ellipse.Aim(s.Rand, t.u, k.v) {
		return
	}
	t.Map.MulFactor(t.heading, k.v)
	cos, sin, move := k.ellipse.Update(t, s.Rand, t.logP())
	s.Ledger.record(k.account, move.Counts)
	if move.Offset == 0 {
		s.Stays++
		return
	}
	vec.Axpby(t.u, cos, t.u, sin, k.v)
	t.accept(cos, sin, move.LogP)
}

func arcFor(weightVariance float64) sampler.Arc {
	switch t := (weightVariance - closeFit) / (looseFit - closeFit); {
	case t <= 0:
		return closeArc
	case t < 1:
		return sampler.Arc{From: (1-t)*closeArc.From + t*looseArc.From, To: (1-t)*closeArc.To + t*looseArc.To}
	}
	return looseArc
}

func (k *elliptical) Usage() Usage {
	return Usage{fmt.Sprintf("%s (t%g)", Elliptical, k.Transport.Map.Dof), 1}
}

func (k *elliptical) Directions() []Direction { return nil }
func (k *elliptical) Evals() float64          { return 2 }

func (k *elliptical) Work(evals float64) float64 {
	d := float64(len(k.Reals))
	return ellipseUpdateWork + normalDrawWork*d + k.Transport.Map.FactorWork() + evals*(k.Transport.evalWork(k.Prices.Work())+ellipseEvalWork)
}
