package adapt

import (
	"slicer/internal/tuning/geometry"
	"slicer/internal/vec"
)

const (
	// Newton's method gets this many Hessians divided by the coordinates, within the
	// bounds. It needs about six from a good start, and many from a poor one.
	hessianCoordinates           = 400
	fewestHessians, mostHessians = 6, 25
)

// tryLaplace fits a normal to the density itself, when that is due. It keeps the
// fit, and moves the chain into it, only if that accounts for more mass than the
// present map: the mode of a hierarchical model does not.
func (w *Windowed) tryLaplace() bool {
	s, d := w.State, len(w.Reals)
	if d == 0 || d > geometry.MaxDense || w.triedLaplace || w.Transport.Map.NonCentring != nil {
		return false
	}
	evals, evalWork := float64(d*(d+1)), w.Prices.Work()+float64(d)
	hessians := min(max(hessianCoordinates/d, fewestHessians), mostHessians)
	if w.Warmup >= 0 {
		hessians = min(hessians, int(float64(w.Warmup)*w.sweepEvals()/4/evals))
	}
	if hessians < fewestHessians || w.spent < w.LaplaceAfter*evals*evalWork {
		return false
	}
	w.triedLaplace = true

	before := s.Evals
	fit, found := w.bestNormal(hessians)
	w.spent += float64(s.Evals-before) * evalWork
	w.firstEval += s.Evals - before // a warm-up of set length does not count these
	if !found {
		return false
	}
	s.MoveTo(w.Transport.Embed(fit.Typical), w.atReals(fit.Typical))
	fit.Dof = geometry.FirstDof(d)
	w.Transport.SetMap(fit.Map)
	w.fitted, w.refitted = true, false
	w.setShares(w.sharesFor(0, w.LeastShare))
	return true
}

// bestNormal reports false if nothing beats the present map.
func (w *Windowed) bestNormal(hessians int) (geometry.Trial, bool) {
	here := geometry.Map{Affine: w.Transport.Map.Affine}
	here.Centre = make([]float64, len(w.Reals))
	vec.Gather(here.Centre, w.State.Z, w.Reals)
	present := here
	if w.fitted {
		present = w.Transport.Map
	}
	normals := geometry.Fitter{LogDensity: w.atReals, Normal: w.State.Rand.NormFloat64}
	first := normals.Try(present)
	best := normals.Improve(first, here.Affine, hessians)
	if best.WeightVariance > goodFit && best.IsAffine() && w.mayBeNonlinear() {
		if probed, ok := geometry.ProbeNonCentring(w.atReals, best.Affine, w.parentCandidates()); ok {
			fit, _ := normals.Refine(normals.Try(probed))
			if fit.Evidence > best.Evidence-geometry.EvidenceNoise && fit.WeightVariance < best.WeightVariance {
				best = fit
			}
		}
	}
	return best, best.Evidence > first.Evidence
}

func (w *Windowed) atReals(reals []float64) float64 { return w.State.At(w.Transport.Embed(reals)) }
