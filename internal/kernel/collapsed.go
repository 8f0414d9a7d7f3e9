package kernel

import (
	"math"

	"slicer/internal/sampler"
	"slicer/internal/tuning/geometry"
	"slicer/internal/vec"
)

// A Collapse is what the collapsed kernel needs.
type Collapse struct {
	// Effects is refitted at every value of the parents, at a cost of FitWork.
	Effects *geometry.Conditional
	FitWork float64
	// Parents maps a standard t to the parents.
	Parents geometry.Map
}

// Updates of the effects need no new fit, so they are cheap beside one of the parents.
const effectUpdates = 3

// collapsed makes an elliptical update of the parents, with the effects following
// through their refitted normal, and then a few of the effects alone. Where the effects
// really are normal, the first is an update of the parents with the effects integrated out.
type collapsed struct {
	*Setup
	account *Account
	ellipse sampler.Ellipse
	// u holds the standard parents and then the standard effects. An update turns u[from:to] towards v.
	u, v, trial, reals []float64
	from, to           int
	logJacobian, logp  float64 // at the last trial
}

func newCollapsed(s *Setup) Kernel {
	if s.Collapse == nil {
		return nil
	}
	d := len(s.Reals)
	return &collapsed{
		Setup: s, account: s.State.Ledger.account(string(Collapsed)), ellipse: sampler.Ellipse{Arc: looseArc},
		u: make([]float64, d), v: make([]float64, d), trial: make([]float64, d), reals: make([]float64, d),
	}
}

func (k *collapsed) Step() {
	c, parents := k.Collapse, len(k.Collapse.Parents.Centre)
	if len(k.Integers) > 0 {
		c.Effects.Forget()
	}
	vec.Gather(k.reals, k.State.Z, k.Reals)
	logJacobian := c.Effects.Inverse(k.reals) + c.Parents.InverseNonlinear(k.reals)
	copy(k.u, k.reals)
	vec.Sub(k.reals[:parents], k.reals[:parents], c.Parents.Centre)
	c.Parents.SolveFactor(k.u[:parents], k.reals[:parents])

	logU := k.update(0, parents, c.Parents.Dof, k.State.LogP+logJacobian)
	for range effectUpdates {
		logU = k.update(parents, len(k.u), geometry.NormalDof(len(k.u)), logU)
	}
}

// update takes and gives the log density of u.
func (k *collapsed) update(from, to int, dof, logU float64) float64 {
	s := k.State
	k.from, k.to, k.ellipse.Dof = from, to, dof
	before := s.Evals
	if !k.ellipse.Aim(s.Rand, k.u[from:to], k.v[from:to]) {
		return logU
	}
	_, _, move := k.ellipse.Update(k, s.Rand, logU)
	s.Ledger.record(k.account, sampler.Counts{Find: s.Evals - before})
	if move.Offset == 0 || s.Halted() {
		return logU
	}
	copy(k.u, k.trial)
	s.MoveTo(k.Transport.Embed(k.reals), k.logp)
	return move.LogP
}

// LogDensity makes the kernel a sampler.Plane.
func (k *collapsed) LogDensity(cos, sin float64) float64 {
	c, parents := k.Collapse, len(k.Collapse.Parents.Centre)
	copy(k.trial, k.u)
	vec.Axpby(k.trial[k.from:k.to], cos, k.u[k.from:k.to], sin, k.v[k.from:k.to])
	copy(k.reals, k.trial)
	c.Parents.MulFactor(k.reals[:parents], k.trial[:parents])
	vec.Add(k.reals[:parents], k.reals[:parents], c.Parents.Centre)
	k.logJacobian = c.Parents.ForwardNonlinear(k.reals) + c.Effects.Forward(k.reals)
	if !IsFinite(k.logJacobian) {
		return math.Inf(-1)
	}
	k.logp = k.State.At(k.Transport.Embed(k.reals))
	return k.logp + k.logJacobian
}

func (k *collapsed) Usage() Usage            { return Usage{string(Collapsed), 1} }
func (k *collapsed) Directions() []Direction { return nil }
func (k *collapsed) Evals() float64          { return 3 * k.Collapse.Effects.FitGradients() }

func (k *collapsed) Work(evals float64) float64 {
	c := k.Collapse
	return evals/c.Effects.FitGradients()*c.FitWork + effectUpdates*normalDrawWork*float64(len(k.u))
}
