package adapt

import (
	"slices"

	"slicer/internal/kernel"
)

// A workModel prices the rounds of a mixture.
type workModel struct {
	mixture *kernel.Mixture
	// perStep is the evaluations in a step of each competing kernel, as last counted.
	perStep []float64
}

// extend takes in the kernels that have joined the mixture.
func (w *workModel) extend() {
	for _, e := range w.mixture.Competing[len(w.perStep):] {
		w.perStep = append(w.perStep, e.Evals())
	}
}

// measure takes the counts of a window.
func (w *workModel) measure() {
	for k, e := range w.mixture.Competing {
		if e.Steps > 0 {
			w.perStep[k] = float64(e.StepEvals) / float64(e.Steps)
		}
	}
}

// steps gives the work of one step of each competing kernel.
func (w *workModel) steps() []float64 {
	work := make([]float64, len(w.perStep))
	for k, e := range w.mixture.Competing {
		work[k] = e.Work(w.perStep[k])
	}
	return work
}

// setRates turns shares of the work into steps a round, the most frequent kernel having one.
// If capped, none steps more often than the one with the largest share.
func (w *workModel) setRates(shares []float64, capped bool) {
	rates := w.steps()
	for k, work := range rates {
		rates[k] = shares[k] / work
	}
	most := slices.Max(rates)
	if capped {
		most = rates[slices.Index(shares, slices.Max(shares))]
	}
	for k, e := range w.mixture.Competing {
		e.Rate = min(rates[k]/most, 1)
	}
}

// fixed is the work and the evaluations of the kernels that run in every round.
func (w *workModel) fixed() (work, evals float64) {
	for _, k := range w.mixture.EveryRound() {
		if priced, ok := k.(kernel.Priced); ok {
			work, evals = work+priced.Work(priced.Evals()), evals+priced.Evals()
		}
	}
	return work, evals
}

// round is the work of one round.
func (w *workModel) round() float64 {
	total, _ := w.fixed()
	for k, work := range w.steps() {
		total += w.mixture.Competing[k].Rate * work
	}
	return total
}

// roundEvals is the evaluations in one round.
func (w *workModel) roundEvals() float64 {
	_, total := w.fixed()
	for k, evals := range w.perStep {
		total += w.mixture.Competing[k].Rate * evals
	}
	return total
}

// plainSweep is the work of one sweep over all coordinates at well-tuned widths.
func (w *workModel) plainSweep() float64 {
	sweep := w.mixture.Competing[w.mixture.Index(kernel.Coordinate)]
	integers, _ := w.fixed()
	return sweep.Work(sweep.Evals()) + integers
}
