package rounding

import (
	"cmp"
	"math"
	"slices"

	"slicer/internal/formula/graph"
)

// suspect is a step whose result is relatively much less certain than its arguments.
type suspect struct {
	step   int
	growth float64 // of the relative error
	effect float64 // of its error alone on the final result
}

// Blame returns the operation that loses the digits that matter most at x, or nil if none loses any.
func (e *Evaluator) Blame(x []float64) *graph.Node {
	const mostSuspects, runs = 24, 3
	suspects := e.suspects(x)
	slices.SortStableFunc(suspects, func(a, b suspect) int { return cmp.Compare(b.growth, a.growth) })
	suspects = suspects[:min(len(suspects), mostSuspects)]
	largest := 0.0
	for i := range suspects {
		s := &suspects[i]
		for seed := range uint64(runs) {
			s.effect = max(s.effect, e.effectOf(s.step, x, perturbation{closeUlps, seed + 1}))
		}
		largest = max(largest, s.effect)
	}
	for _, s := range suspects {
		if s.effect > 0 && s.effect >= largest/10 {
			return e.steps[s.step].node
		}
	}
	return nil
}

func (e *Evaluator) suspects(x []float64) (suspects []suspect) {
	const leastGrowth, runs = 100, 3
	relative := map[*graph.Node]float64{}
	for seed := range uint64(runs) {
		for i := range e.steps {
			s := &e.steps[i]
			s.compute(x)
			s.perturb(perturbation{closeUlps, seed + 1})
			relative[s.node] = max(relative[s.node], s.out.relativeError())
		}
	}
	for i, s := range e.steps {
		before := closeUlps * 0x1p-52
		for _, arg := range s.node.Args {
			before = max(before, relative[arg])
		}
		if growth := relative[s.node] / before; growth >= leastGrowth {
			suspects = append(suspects, suspect{step: i, growth: growth})
		}
	}
	return suspects
}

// relativeError is that of the worst element, and at most 1.
func (p *pair) relativeError() (worst float64) {
	for i, plain := range p.plain {
		if moved := p.moved[i]; !same(plain, moved) {
			ratio := math.Abs(moved-plain) / math.Abs(plain)
			if !(ratio < 1) {
				return 1
			}
			worst = max(worst, ratio)
		}
	}
	return worst
}

// effectOf returns the error of the result if only one step passes its own on.
func (e *Evaluator) effectOf(only int, x []float64, p perturbation) float64 {
	for i := range e.steps {
		s := &e.steps[i]
		s.compute(x)
		s.perturb(p)
		if i != only {
			continue
		}
		p.ulps = 0
		for _, buffer := range e.buffers {
			if buffer != s.out {
				copy(buffer.moved, buffer.plain)
			}
		}
	}
	return Distance(e.result.plain[0], e.result.moved[0])
}
