package chain

import (
	"slicer/internal/tuning/geometry"
	"slicer/internal/vec"
)

const (
	// A fit by curvature is tried once warm-up has cost as much as this many Hessians,
	// so that a failure wastes a bounded share; and again at several times the cost.
	hessiansToEarn = 0.5
	retryFactor    = 8
	mostAttempts   = 2

	// A search for a mode gets this many Hessians divided by the coordinates, within the bounds.
	hessianCoordinates           = 400
	fewestHessians, mostHessians = 6, 25
	mostSmoothings               = 4

	// Fits whose evidence differs by less than this many nats are as good as each other.
	evidenceNoise = 0.3
)

// laplaceTrials records the attempts at a fit from the curvature of the density.
type laplaceTrials struct {
	attempts int
	nextAt   float64 // work spent
	accepted bool
}

// tryLaplace fits a normal to the density itself, when that is due: at a mode,
// then smoothed. It keeps the fit, and moves the chain into it, only if that accounts
// for more mass than the present one: the mode of a hierarchical model does not.
func (l *learner) tryLaplace() bool {
	f, t := l.frame, &l.laplace
	d := len(f.indices)
	if d == 0 || d > geometry.MaxDense || t.accepted || t.attempts == mostAttempts || f.shape.Warp != nil {
		return false
	}
	evals, evalWork := float64(d*(d+1)), f.target.Work()+float64(d)
	hessians := min(max(hessianCoordinates/d, fewestHessians), mostHessians)
	if iterations := l.chain.settings.Warmup; iterations >= 0 {
		hessians = min(hessians, int(float64(iterations)*float64(lineEvals*len(f.z))/4/evals))
	}
	if hessians < fewestHessians || l.spent < max(t.nextAt, hessiansToEarn*evals*evalWork) {
		return false
	}
	t.attempts, t.nextAt = t.attempts+1, retryFactor*l.spent

	before := f.evals
	fit, found := l.bestNormal(hessians)
	l.spent += float64(f.evals-before) * evalWork
	l.evals += f.evals - before // these are no part of the iterations of --warmup
	if !found {
		return false
	}
	f.moveTo(f.embed(fit.Typical), f.atReals(fit.Typical))
	fit.Dof = geometry.FirstDof(d)
	f.setShape(fit.Shape)
	t.accepted, l.fitted, l.refitted = true, true, false
	l.setShares(laplaceShares)
	return true
}

// bestNormal reports false if nothing beats the present shape.
func (l *learner) bestNormal(hessians int) (geometry.Trial, bool) {
	f := l.frame
	f.sync()
	here := geometry.Shape{Affine: f.shape.Affine}
	here.Centre = make([]float64, len(f.indices))
	vec.Gather(here.Centre, f.z, f.indices)
	present := here
	if l.fitted {
		present = f.shape
	}
	normals := fitter{f.atReals, f.rng.NormFloat64}
	first := normals.try(present)
	best := normals.improve(first, here.Affine, hessians)
	if best.Misfit > goodMisfit && best.Straight() && l.mayBend() {
		if warped, ok := geometry.ProbeWarp(f.atReals, best.Affine, l.driverCandidates()); ok {
			if fit, _ := normals.smooth(normals.try(warped)); fit.Evidence > best.Evidence-evidenceNoise && fit.Misfit < best.Misfit {
				best = fit
			}
		}
	}
	return best, best.Evidence > first.Evidence
}

func (f *frame) atReals(reals []float64) float64 { return f.at(f.embed(reals)) }

// A fitter fits normals to a log density.
type fitter struct {
	logDensity func([]float64) float64
	normal     func() float64
}

func (f fitter) try(s geometry.Shape) geometry.Trial { return geometry.Try(f.logDensity, s, f.normal) }

// improve gives the best of a first fit, a mode found from the centre of a map, and their smoothings.
func (f fitter) improve(first geometry.Trial, from geometry.Affine, hessians int) geometry.Trial {
	best, smoothed := first, false
	if affine, ok := geometry.Laplace(f.logDensity, from, hessians); ok {
		if mode := f.try(geometry.Shape{Affine: affine}); mode.Evidence > first.Evidence {
			best, smoothed = f.smooth(mode)
		}
	}
	if !smoothed {
		if fit, _ := f.smooth(first); fit.Evidence > best.Evidence {
			best = fit
		}
	}
	return best
}

// smooth takes steps for as long as they gain, and reports whether it took any.
func (f fitter) smooth(fit geometry.Trial) (_ geometry.Trial, stepped bool) {
	for range mostSmoothings {
		shape, ok := geometry.Smooth(f.logDensity, fit.Shape, f.normal)
		if !ok {
			break
		}
		next := f.try(shape)
		rise := next.Evidence - fit.Evidence
		if rise > -evidenceNoise {
			fit, stepped = next, true
		}
		if !(rise > evidenceNoise) {
			break
		}
	}
	return fit, stepped
}
