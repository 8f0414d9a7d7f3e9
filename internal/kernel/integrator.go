package kernel

import (
	"math"

	"slicer/internal/sampler"
	"slicer/internal/vec"
)

const (
	// An energy error this large shows that the integrator has lost the trajectory, as in Stan.
	divergentError = 1000
	// One trajectory in this many takes steps so many times shorter. Those get
	// into and out of places that are too tight for the usual step.
	carefulPeriod, carefulFactor = 10, 4
	// In tuning, a divergence counts as this much less than no acceptance, so that steps shrink until divergences are rare.
	divergencePenalty = 2
)

// An integrator follows Hamiltonian dynamics in the coordinates of the fitted map
// by split steps (Shahbaba, Lan, Johnson and Neal, 2014). The standard normal's part
// of the motion is a rotation, which is exact. Only the rest of the gradient kicks
// the momentum, so the better the map, the longer the steps can be.
type integrator struct {
	*Setup
	account *Account
	// The step size is an angle, tuned in warm-up for a mean acceptance probability.
	stepSize, longestStep, goal float64
	tuned, mapVersion           int

	firstEnergy      float64
	gradients, steps int64     // of the trajectory under way
	diverged, walled bool      // walled: it left the support
	turned           []float64 // scratch
}

// A phase is a point of a trajectory.
type phase struct {
	u, momentum []float64
	// force is the gradient of the log ratio of the target to the standard normal.
	force      []float64
	logp, logU float64 // of the target, and of u
}

func newPhase(d int) phase {
	return phase{u: make([]float64, d), momentum: make([]float64, d), force: make([]float64, d)}
}

func (p *phase) energy() float64 { return vec.SumSquares(p.momentum)/2 - p.logU }

// copyPosition leaves the momentum alone.
func (p *phase) copyPosition(from *phase) {
	copy(p.u, from.u)
	copy(p.force, from.force)
	p.logp, p.logU = from.logp, from.logU
}

func newIntegrator(s *Setup, name Name, longestStep, goal float64) integrator {
	return integrator{
		Setup: s, account: s.State.Ledger.account(string(name)), stepSize: longestStep / 3, longestStep: longestStep, goal: goal,
		turned: make([]float64, len(s.Reals)),
	}
}

// begin puts a phase at the state with a fresh momentum, and gives the step size for its trajectory.
func (k *integrator) begin(p *phase) float64 {
	s := k.State
	before := s.Evals
	p.copyPosition(k.Transport.here())
	k.gradients, k.steps, k.diverged, k.walled = s.Evals-before, 0, false, false
	for i := range p.momentum {
		p.momentum[i] = s.Rand.NormFloat64()
	}
	k.firstEnergy = p.energy()
	if s.Rand.IntN(carefulPeriod) == 0 {
		return k.stepSize / carefulFactor
	}
	return k.stepSize
}

// step moves a phase by an angle, and gives its log weight: the fall in energy
// since the start. It is -Inf outside the support, and after a divergence.
func (k *integrator) step(p *phase, angle, sin, cos float64) float64 {
	vec.Axpy(p.momentum, angle/2, p.force)
	vec.Axpby(k.turned, cos, p.u, sin, p.momentum)
	vec.Axpby(p.momentum, cos, p.momentum, -sin, p.u)
	p.u, k.turned = k.turned, p.u
	before := k.State.Evals
	k.Transport.evaluate(p)
	k.gradients, k.steps = k.gradients+k.State.Evals-before, k.steps+1
	if math.IsInf(p.logp, -1) {
		k.walled = true
		return p.logp
	}
	vec.Axpy(p.momentum, angle/2, p.force)
	logWeight := k.firstEnergy - p.energy()
	if !(math.Abs(logWeight) < divergentError) {
		k.diverged = true
		return math.Inf(-1)
	}
	return logWeight
}

// finish records a trajectory, and in warm-up tunes the step size by its acceptance probability.
func (k *integrator) finish(acceptance float64) {
	s := k.State
	s.Ledger.record(k.account, sampler.Counts{Find: k.gradients})
	if s.Ledger.Trajectories++; k.diverged {
		s.Ledger.Divergences++
	}
	// A shorter step would meet a wall just the same, unless the very first one met it.
	if k.fixedSteps || (k.walled && k.steps > 1) {
		return
	}
	// Stochastic approximation, whose gain goes back up when the map changes.
	if version := k.Transport.version; version != k.mapVersion {
		k.mapVersion, k.tuned = version, min(k.tuned, 8)
	}
	if acceptance > 0.05 {
		k.tuned++
	}
	if k.diverged && k.tuned > 5 {
		acceptance -= divergencePenalty
	}
	gain := 2 / math.Pow(float64(k.tuned+3), 0.75)
	k.stepSize = min(max(k.stepSize*math.Exp(gain*(acceptance-k.goal)), 1e-9), k.longestStep)
}

func (k *integrator) Directions() []Direction { return nil }

// Work prices a trajectory of so many gradients.
func (k *integrator) Work(evals float64) float64 {
	d := float64(len(k.Reals))
	return 100 + normalDrawWork*d + (evals+0.3)*k.Transport.gradientWork(k.Prices.GradientWork())
}
