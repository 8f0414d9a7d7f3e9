package loop

import (
	"cmp"
	"slices"

	"slicer/internal/formula/graph"
	"slicer/internal/formula/machine"
)

// Scan runs the recursion in which next is the state after a step. For each element of
// the state it returns the value after every step, and after the last.
//
// Elements that feed each other are solved together, and apart from the rest. So a
// running total of what other elements give is no loop at all, but a sum of vectors.
func (y *Body) Scan(state, next, start node) (series, last []node) {
	b, locals, results := y.b, y.elements(state), y.elements(next)
	series, last = make([]node, len(locals)), make([]node, len(locals))
	for _, members := range y.components(locals, results) {
		r := &recursion{Body: y, reads: map[node]bool{}}
		for _, k := range members {
			r.state, r.next, r.start = append(r.state, locals[k]), append(r.next, results[k]), append(r.start, b.Slice(start, k, 1))
			r.reads[locals[k]] = true
		}
		solved, final := r.solve()
		for i, k := range members {
			series[k] = b.Slice(solved, i*y.steps, y.steps)
			last[k] = cmp.Or(final, b.Slice(series[k], y.steps-1, 1))
			y.sources[locals[k]] = func() node { return b.Concat(r.start[i], b.Slice(series[k], 0, y.steps-1)) }
		}
	}
	return series, last
}

// components lists the strongly connected components of the state, each after those that it reads.
func (y *Body) components(locals, results []node) (components [][]int) {
	position := map[node]int{}
	for k, local := range locals {
		position[local] = k
	}
	reads := make([][]int, len(locals))
	for k, result := range results {
		y.walk(func(n node) bool {
			if j, isState := position[n]; isState {
				reads[k] = append(reads[k], j)
			}
			return true
		}, result)
	}
	// Tarjan's algorithm. An element that has its component gets a depth past all others.
	depth, stack := make([]int, len(locals)), []int(nil)
	var visit func(k int) int
	visit = func(k int) int {
		if depth[k] != 0 {
			return depth[k]
		}
		stack = append(stack, k)
		depth[k] = len(stack)
		lowest := depth[k]
		for _, j := range reads[k] {
			lowest = min(lowest, visit(j))
		}
		if lowest == depth[k] {
			members := slices.Sorted(slices.Values(stack[lowest-1:]))
			stack, components = stack[:lowest-1], append(components, members)
			for _, j := range members {
				depth[j] = len(locals) + 1
			}
		}
		return lowest
	}
	for k := range locals {
		visit(k)
	}
	return components
}

// recursion is one component of a state. All else that it reads is known for every step.
type recursion struct {
	*Body
	state, next, start []node
	reads              map[node]bool // whether each node reads the state
}

func (r *recursion) readsState(n node) bool {
	reads, known := r.reads[n]
	if !known && r.varies(n) {
		reads = slices.ContainsFunc(n.Args, r.readsState)
		r.reads[n] = reads
	}
	return reads
}

// solve returns the series of each element, end to end. For a lone element it may also have a quicker way to the last value.
func (r *recursion) solve() (series, last node) {
	if !r.readsState(r.next[0]) {
		return r.Map(r.next[0])[0], nil
	}
	if series, last = r.solveLinear(); series != nil {
		return series, last
	}
	r.Interprets = true
	s := r.compile(r.next, r.state, func(n node) bool { return !r.readsState(n) }, func(n node) bool { return r.overSteps(n).IsConst() })
	args := slices.Concat([]node{r.b.Concat(r.start...)}, s.fixed)
	for _, given := range s.given {
		args = append(args, r.b.Spread(r.overSteps(given), r.steps))
	}
	unrolled := s.unroll()
	bind := func(dst []float64, args [][]float64, round graph.Rounder) graph.Runner {
		runner := &scanner{step: s, forward: s.forward(round), scanArgs: s.scanArgs(args), series: dst}
		if unrolled != nil && round == nil {
			runner.unrolled = machine.NewBody(*unrolled)
		}
		return runner
	}
	return r.b.Call(s.routine(float64(r.steps)*s.work(), bind), len(r.state)*r.steps, args...), nil
}

// scanArgs are the arguments of a scanner, or their adjoints.
type scanArgs struct {
	start        []float64
	fixed, given [][]float64
}

func (s *step) scanArgs(args [][]float64) scanArgs {
	return scanArgs{args[0], args[1:][:len(s.fixed)], args[1+len(s.fixed):]}
}

// scanner runs a recursion of any form.
type scanner struct {
	scanArgs
	step     *step
	forward  *stepper
	unrolled *machine.Body // may be nil
	series   []float64
}

func (s *scanner) Failure() string { return "" }

func (s *scanner) Run() {
	m, series, steps := s.forward, s.series, len(s.series)/len(s.start)
	m.begin(s.fixed)
	copy(m.state, s.start)
	state, inputs, outputs := m.state, m.given[:len(s.given)], m.Outputs
	t := 0
	if s.unrolled != nil {
		t = s.runUnrolled(state, steps)
	}
	for ; t < steps; t++ {
		for j, given := range s.given {
			inputs[j] = given[t]
		}
		m.run()
		// In two passes, since an output may be an element of the old state.
		for k, next := range outputs {
			series[k*steps+t] = *next
		}
		for k := range state {
			state[k] = series[k*steps+t]
		}
	}
}

// Reverse computes each step again from the state before it, and then its adjoints.
func (s *scanner) Reverse(args [][]float64, result []float64, guarded bool) func() {
	m, out, steps := s.step.backward(guarded), s.step.scanArgs(args), len(s.series)/len(s.start)
	ofGiven, ofState := m.Outputs[s.step.givenAt:], m.Outputs[s.step.stateAt:]
	totals, carried := make([]float64, len(m.fixed)), out.start
	return func() {
		m.begin(s.fixed)
		clear(totals)
		clear(carried)
		for t := steps - 1; t >= 0; t-- {
			for j, given := range s.given {
				m.given[j] = given[t]
			}
			for k, later := range carried {
				if m.adjoint[k] = later + result[k*steps+t]; t > 0 {
					m.state[k] = s.series[k*steps+t-1]
				} else {
					m.state[k] = s.start[k]
				}
			}
			m.Step()
			m.addFixed(totals)
			for j, adjoint := range out.given {
				adjoint[t] = *ofGiven[j]
			}
			for k := range carried {
				carried[k] = *ofState[k]
			}
		}
		split(out.fixed, totals)
	}
}
