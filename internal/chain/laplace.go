package chain

import (
	"slicer/internal/tuning/geometry"
	"slicer/internal/vec"
)

const (
	// A mode search is tried once warm-up has cost as much as this many Hessians,
	// so that a failure wastes a bounded share; and again at several times the cost.
	hessiansToEarn = 2
	retryFactor    = 8
	mostAttempts   = 2
	mostHessians   = 25

	evidenceDraws = 21
	// The user's own warm-up must have room for this many Hessians.
	fewestHessians = 4
)

// laplaceTrials records the attempts at a fit from the curvature at a mode.
type laplaceTrials struct {
	attempts int
	nextAt   float64 // work spent
	accepted bool
}

// tryLaplace searches for a mode when that is due. It keeps the normal
// approximation there, and moves the chain into it, only if that accounts for
// more mass than the present fit: the mode of a hierarchical model does not.
func (l *learner) tryLaplace() bool {
	f, t := l.frame, &l.laplace
	d := len(f.indices)
	evals := float64(d * (d + 1))
	hessian := evals * (f.target.Work() + float64(d))
	hessians := mostHessians
	if iterations := l.chain.settings.Warmup; iterations >= 0 {
		hessians = min(hessians, int(float64(iterations)*float64(lineEvals*len(f.z))/2/evals))
	}
	if d == 0 || d > geometry.MaxDense || t.accepted || t.attempts == mostAttempts || hessians < fewestHessians ||
		f.shape.Warp != nil || l.spent < max(t.nextAt, hessiansToEarn*hessian) {
		return false
	}
	t.attempts, t.nextAt = t.attempts+1, retryFactor*l.spent

	f.sync()
	logDensity := func(reals []float64) float64 { return f.at(f.embed(reals)) }
	here := f.shape.Affine
	here.Centre = make([]float64, d)
	vec.Gather(here.Centre, f.z, f.indices)
	before := f.evals
	defer func() { l.spent += float64(f.evals-before) / evals * hessian }()
	fit, ok := geometry.Laplace(logDensity, here, hessians)
	if !ok {
		return false
	}
	rival := here
	if l.fitted {
		rival = f.shape.Affine
	}
	present, _ := geometry.Evidence(logDensity, rival, f.rng.NormFloat64, evidenceDraws)
	offered, typical := geometry.Evidence(logDensity, fit, f.rng.NormFloat64, evidenceDraws)
	if !(offered > present) {
		return false
	}
	logp := logDensity(typical)
	if !isFinite(logp) {
		return false
	}
	f.moveTo(f.embed(typical), logp)
	f.setShape(geometry.Shape{Affine: fit, Dof: geometry.FirstDof})
	t.accepted, l.fitted = true, true
	l.setShares(laplaceShares)
	return true
}
