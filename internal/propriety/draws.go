package propriety

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"slicer/internal/kernel"
	"slicer/internal/remark"
	"slicer/internal/vec"
)

// harmfulError is the mean rounding error of the draws' log density, in nats, that earns a warning.
const harmfulError = 0.01

// A RoundingWatch checks a sample of the kept draws for rounding error. The checks
// are slow, so they grow rarer: about 15 in 1,000 draws, and 30 in a million.
type RoundingWatch struct {
	draws, next, checks int
	total, worst        float64
	point               []float64 // where the error was worst

	nextUndefined int64
	cuts          int       // places where rounding made the density NaN right beside real mass
	cut           []float64 // the last of them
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

// ObserveUndefined looks at a few of the points where the density was NaN. If rounding is
// the cause, it finds the edge of that region from the draw, and sees whether the density is still high there.
func (w *RoundingWatch) ObserveUndefined(s *kernel.State) {
	const bisections, highFall = 10, 2
	if s.Undefined.Count <= w.nextUndefined {
		return
	}
	w.nextUndefined = 2*s.Undefined.Count + 4
	far := nearestUndefined(s)
	if s.RoundingError(far) == 0 {
		return
	}
	point, inside, outside, edge := make([]float64, len(far)), 0.0, 1.0, s.LogP
	for range bisections {
		middle := (inside + outside) / 2
		vec.Axpby(point, 1-middle, s.Z, middle, far)
		if logp := s.Peek(point); math.IsNaN(logp) {
			outside = middle
		} else {
			inside, edge = middle, logp
		}
	}
	if vec.Axpby(point, 1-outside, s.Z, outside, far); edge > s.LogP-highFall && s.RoundingError(point) > 0 {
		w.cuts, w.cut = w.cuts+1, point
	}
}

// nearestUndefined is the last point where the density was NaN, or the state with just its most distant
// coordinate from there, if that is enough. In many dimensions the density rises between two unrelated
// points, which would hide its fall towards the edge.
func nearestUndefined(s *kernel.State) []float64 {
	last, point := s.Undefined.Last, make([]float64, len(s.Z))
	vec.Sub(point, last, s.Z)
	vec.Abs(point, point)
	i := floats.MaxIdx(point)
	copy(point, s.Z)
	if point[i] = last[i]; math.IsNaN(s.Peek(point)) {
		return point
	}
	return last
}

// Finding gives a warning, or nil.
func (w *RoundingWatch) Finding() *remark.Remark {
	// One such place may be the far end of a thin tail.
	if w.cuts > 1 {
		return warn(remark.RoundedEdge{Point: w.cut})
	}
	if w.total <= harmfulError*float64(w.checks) {
		return nil
	}
	return warn(remark.Rounding{Point: w.point, Error: w.worst})
}
