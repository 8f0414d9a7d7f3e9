package machine

import (
	"math"

	"slicer/internal/formula/graph"
)

// frame holds every value of a plan at one point.
type frame struct {
	plan    *Plan
	memory  []float64
	scratch []float64
	point   []float64 // the start of memory
	tape    []linked
	steps   []step
	runners map[*graph.Node]graph.Runner // of the routines
	changed segments                     // the steps that read none of these are skipped
	filled  bool                         // whether it has been run at all
}

type step struct {
	reads   segments
	run     func()
	rows    *rowKernel
	columns *columnProduct
}

// init ties the plan to new memory. byRow says whether single coordinates will be updated.
func (f *frame) init(p *Plan, scratch []float64, byRow bool) {
	*f = frame{plan: p, memory: aligned(p.cells), scratch: scratch, steps: make([]step, len(p.steps)), changed: everySegment}
	f.point, f.tape = f.memory[:len(p.segmentOf)], f.link(p.tape)
	for _, n := range p.nodes {
		if x, ok := n.Number(); ok {
			f.memory[p.of(n).cell] = x
		}
	}
	for i, plan := range p.steps {
		s, n := &f.steps[i], plan.node
		s.reads = p.of(n).reads
		switch {
		case byRow && plan.columns != nil:
			s.columns = f.newColumnProduct(n, plan.columns)
			s.run = s.columns.run
		case n.Op == graph.Call || n.Op == graph.CallAdjoint:
			s.run = f.bindCall(n)
		case plan.kernel == nil:
			s.run = graph.Bind(n, f.view(n), viewsOf(n.Args, f.view))
		case byRow && plan.kernel.rows != nil:
			s.rows = f.newRowKernel(plan.kernel)
			s.run = s.rows.run
		default:
			s.run = f.newKernel(plan.kernel).runner(&f.storage(n)[0])
		}
	}
}

// aligned returns floats that start on a cache line, as Go places any block of whole lines of this size.
func aligned(length int) []float64 {
	const block = 8 * lineFloats
	if length < 2*lineFloats {
		return make([]float64, length)
	}
	return make([]float64, length, (length+block-1)&^(block-1))
}

// storage returns the elements of a node that is not fused into a kernel.
func (f *frame) storage(n *graph.Node) []float64 {
	if n.IsConst() {
		return n.Data
	}
	return f.memory[f.plan.of(n).cell:][:n.Len]
}

func (f *frame) view(n *graph.Node) graph.View {
	elements := f.storage(n)
	return &elements
}

// moveTo brings every value up to date for the point x.
func (f *frame) moveTo(x []float64) {
	if f.plan.skips {
		f.compare(x)
	}
	// A few numbers are quicker moved here than by a call.
	if point := f.point; len(point) <= 4 {
		for i := range point {
			point[i] = x[i]
		}
	} else {
		copy(point, x)
	}
	f.run(f.tape)
}

// compare finds the segments in which x differs from the frame's point.
func (f *frame) compare(x []float64) {
	if !f.filled {
		f.filled = true
		return
	}
	f.changed = 0
	start := 0
	for s, end := range f.plan.ends {
		for i := start; i < end; i++ {
			if math.Float64bits(x[i]) != math.Float64bits(f.memory[i]) {
				f.changed |= 1 << s
				break
			}
		}
		start = end
	}
}
