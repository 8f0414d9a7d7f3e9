package rounding

import (
	"slices"

	"slicer/internal/formula/graph"
)

// Evaluator runs one graph, node by node. It belongs to one goroutine.
type Evaluator struct {
	steps   []step
	buffers []*pair
	result  *pair
}

// pair holds a node's elements as computed plainly, and under perturbation.
type pair struct{ plain, moved []float64 }

// step computes one node.
type step struct {
	node               *graph.Node
	out                *pair
	args               []*pair
	runPlain, runMoved func()
	inputs             [][]float64 // of a compound operation: perturbed copies of its arguments; nil for a constant
	call               *call       // nil unless it runs a routine
}

// New returns an Evaluator for a scalar.
func New(root *graph.Node) *Evaluator {
	nodes := graph.Sorted(root)
	lastUser := make([]*graph.Node, root.ID+1)
	for _, n := range nodes {
		for _, arg := range n.Args {
			lastUser[arg.ID] = n
		}
	}
	e, pairs := &Evaluator{}, make([]*pair, root.ID+1)
	free := map[int][]*pair{} // by length
	for _, n := range nodes {
		if n.IsConst() {
			pairs[n.ID] = &pair{n.Data, n.Data}
			continue
		}
		if spare := free[n.Len]; len(spare) > 0 {
			pairs[n.ID], free[n.Len] = spare[len(spare)-1], spare[:len(spare)-1]
		} else {
			pairs[n.ID] = &pair{make([]float64, n.Len), make([]float64, n.Len)}
			e.buffers = append(e.buffers, pairs[n.ID])
		}
		e.steps = append(e.steps, newStep(n, pairs))
		for _, arg := range n.Args {
			if lastUser[arg.ID] == n && !arg.IsConst() {
				free[arg.Len], lastUser[arg.ID] = append(free[arg.Len], pairs[arg.ID]), nil
			}
		}
	}
	e.result = pairs[root.ID]
	return e
}

func newStep(n *graph.Node, pairs []*pair) step {
	s := step{node: n, out: pairs[n.ID]}
	if n.Op == graph.Param {
		return s
	}
	if isCompound(n.Op) && (n.Op != graph.Call || !n.Routine.Rounds) {
		s.inputs = make([][]float64, len(n.Args))
	}
	plain, moved := make([]graph.View, len(n.Args)), make([]graph.View, len(n.Args))
	for i, arg := range n.Args {
		p := pairs[arg.ID]
		s.args, plain[i], moved[i] = append(s.args, p), &p.plain, &p.moved
		switch {
		case n.Op == graph.Pick && i == 1: // an index must stay whole
			moved[i] = &p.plain
		case s.inputs != nil && !arg.IsConst():
			s.inputs[i] = make([]float64, arg.Len)
			moved[i] = &s.inputs[i]
		}
	}
	if n.Op == graph.Call {
		s.bindCall(plain, moved)
		return s
	}
	s.runPlain, s.runMoved = graph.Bind(n, &s.out.plain, plain), graph.Bind(n, &s.out.moved, moved)
	return s
}

// isCompound reports whether one element of the result takes many roundings.
func isCompound(op graph.Op) bool {
	return op == graph.Combine || !op.Elementwise() && !op.Info().Exact
}

func (e *Evaluator) run(x []float64, p perturbation) (plain, moved float64) {
	for i := range e.steps {
		e.steps[i].compute(x)
		e.steps[i].perturb(p)
	}
	return e.result.plain[0], e.result.moved[0]
}

func (s *step) compute(x []float64) {
	if s.node.Op == graph.Param {
		copy(s.out.plain, x[s.node.Offset:])
		return
	}
	if !s.node.Op.Elementwise() {
		clear(s.out.plain) // matrix operations write only what is not zero
	}
	s.runPlain()
}

func (s *step) perturb(p perturbation) {
	switch {
	case s.node.Op == graph.Param:
		copy(s.out.moved, s.out.plain)
	case s.call != nil:
		s.perturbCall(p)
	case s.inputs != nil:
		s.perturbCompound(p)
	case s.node.Op.Elementwise():
		s.runMoved()
		s.perturbElements(p)
	default:
		clear(s.out.moved) // as in compute
		s.runMoved()
	}
}

// perturbCompound moves the arguments as well as the result, which stands for
// the roundings in between (backward error).
func (s *step) perturbCompound(p perturbation) {
	if allShort(s.out.plain) && !slices.ContainsFunc(s.args, func(arg *pair) bool { return !allShort(arg.moved) }) {
		p.ulps = 0
	}
	key := uint64(s.node.Op)
	for i, input := range s.inputs {
		for j := range input {
			x := s.args[i].moved[j]
			input[j] = p.move(x, bitsOf(x)+key)
		}
	}
	clear(s.out.moved)
	s.runMoved()
	for i, y := range s.out.moved {
		s.out.moved[i] = p.move(y, bitsOf(y)-key)
	}
	if op := s.node.Op; op == graph.Prod && !graph.IsNormal(s.out.moved[0]) && !slices.Contains(s.args[0].moved, 0) ||
		op != graph.Cholesky && !allFinite(s.out.moved) {
		s.bringCompoundIntoRange(p)
	}
}

// bringCompoundIntoRange replaces what overflowed or underflowed from finite arguments.
func (s *step) bringCompoundIntoRange(p perturbation) {
	if slices.ContainsFunc(s.args, func(arg *pair) bool { return !allFinite(arg.moved) }) {
		return
	}
	for i, y := range s.out.moved {
		if !graph.IsFinite(y) || y == 0 && s.node.Op == graph.Prod {
			s.out.moved[i] = p.intoRange(y, uint64(s.node.ID+i))
		}
	}
}

func allShort(x []float64) bool {
	return !slices.ContainsFunc(x, func(x float64) bool { return !isShort(x) })
}

func allFinite(x []float64) bool {
	return !slices.ContainsFunc(x, func(x float64) bool { return !graph.IsFinite(x) })
}
