package propriety

import (
	"slices"

	"slicer/internal/remark"
)

// harmfulError is the mean rounding error of the draws' log density, in nats, that earns a warning.
const harmfulError = 0.01

// A RoundingWatch checks a sample of the kept draws for rounding error. The checks
// are slow, so they grow rarer: about 15 in 1,000 draws, and 30 in a million.
type RoundingWatch struct {
	draws, next, checks int
	total, worst        float64
	point               []float64 // where the error was worst
}

// Observe takes each kept draw, and a function that gives its error.
func (w *RoundingWatch) Observe(z []float64, roundingError func([]float64) float64) {
	if w.draws++; w.draws < w.next {
		return
	}
	w.next = w.draws + w.draws/2 + 2
	err := roundingError(z)
	// One wild draw must not outweigh the rest without limit.
	w.checks, w.total = w.checks+1, w.total+min(err, 1)
	if err > max(w.worst, harmfulError) {
		w.worst, w.point = err, slices.Clone(z)
	}
}

// Finding gives a warning, or nil.
func (w *RoundingWatch) Finding() *remark.Remark {
	if w.total <= harmfulError*float64(w.checks) {
		return nil
	}
	return warn(remark.Rounding{Point: w.point, Error: w.worst})
}
