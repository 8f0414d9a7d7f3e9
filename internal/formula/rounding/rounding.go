// Package rounding estimates the rounding error of a graph by stochastic
// arithmetic (Vignes, "A stochastic arithmetic for reliable scientific
// computation", 1993).
//
// A graph is evaluated twice side by side: plainly, and with the result of each
// inexact operation moved by a few units in its last place (ulps). How far the
// two results lie apart shows how many digits can be believed. The moves are a
// hash of the operands, so an estimate can be repeated, and equal operations on
// equal numbers still tie.
package rounding

import (
	"math"

	"slicer/internal/formula/graph"
)

const (
	// A first run with large moves settles most points. It cannot cancel by
	// chance, as small moves can, and its result is scaled down afterwards.
	screenUlps = 1 << 16
	// Any other point gets several runs with moves of a realistic size. Two
	// moves are equal once in eight, so all runs miss a loss once in 10^7.
	closeUlps, closeRuns = 4, 8
	// hugelyNegative is a log density that might as well be -Inf.
	hugelyNegative = -1e30
)

// Negligible reports whether an error is too small, for a value of that size, to look into.
func Negligible(value, err float64) bool {
	return graph.IsFinite(value) && err <= 1e-8+1e-13*math.Abs(value)
}

// Distance is how far apart two evaluations of one log density are: 0 if both
// reject the point, and +Inf if only one is finite.
func Distance(a, b float64) float64 {
	switch {
	case graph.IsFinite(a) && graph.IsFinite(b):
		return math.Abs(a - b)
	case same(a, b), max(a, b) < hugelyNegative:
		return 0
	}
	return math.Inf(1)
}

func same(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }

// Estimate returns the value at x and its likely error. For a value that is not
// finite the error is 0 if the formula really gives it, and +Inf otherwise.
func (e *Evaluator) Estimate(x []float64) (value, err float64) {
	value, moved := e.run(x, perturbation{ulps: screenUlps})
	const margin = 8 // one run may fall short of the typical error
	if err = margin * Distance(value, moved) / screenUlps; Negligible(value, err) {
		return value, err
	}
	err = 0
	for seed := range uint64(closeRuns) {
		_, moved = e.run(x, perturbation{ulps: closeUlps, seed: seed + 1})
		if err = max(err, Distance(value, moved)); math.IsInf(err, 1) {
			break
		}
	}
	// A move averages 2.5 ulps, and a real rounding is at most about one.
	return value, err / 2
}

// Value returns the plain value at x.
func (e *Evaluator) Value(x []float64) float64 {
	for i := range e.steps {
		e.steps[i].compute(x)
	}
	return e.result.plain[0]
}
