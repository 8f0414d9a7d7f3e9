package target

import "slicer/internal/formula"

// Failure is an ode or an hmm_lpdf that has no value at some point.
type Failure = formula.Failure

// MayFail reports whether the formula has an ode or an hmm_lpdf.
func (t *Target) MayFail() bool { return !t.External() && t.program.MayFail() }

// Failure says which of those leaves the density undefined at z, if any does, and why. It is slow.
func (t *Target) Failure(z []float64) (Failure, bool) {
	if z == nil || !t.MayFail() {
		return Failure{}, false
	}
	return t.program.Failure(t.naturalPoint(z))
}
