package machine

import "slicer/internal/formula/graph"

// bindCall binds a routine, or its adjoint, which follows it and uses what it has kept.
func (f *frame) bindCall(n *graph.Node) func() {
	if n.Op == graph.Call {
		if f.runners == nil {
			f.runners = map[*graph.Node]graph.Runner{}
		}
		f.runners[n] = graph.BindCall(n, f.view(n), viewsOf(n.Args, f.view), nil)
		return f.runners[n].Run
	}
	routine, rest := n.Args[0], f.storage(n)
	adjoints := make([][]float64, len(routine.Args))
	for i, arg := range routine.Args {
		adjoints[i], rest = rest[:arg.Len], rest[arg.Len:]
	}
	return f.runners[routine].Reverse(adjoints, f.storage(n.Args[1]), n.Offset != 0)
}

// Failure returns the first routine of the density that fails at x, and the reason. It allocates.
func (m *Machine) Failure(x []float64) (routine *graph.Node, reason string) {
	if m.free.runners == nil {
		return nil, ""
	}
	m.free.moveTo(x)
	for _, n := range m.free.plan.nodes {
		if n.Op == graph.Call {
			if reason = m.free.runners[n].Failure(); reason != "" {
				return n, reason
			}
		}
	}
	return nil, ""
}

// BodyPlan is the compiled body of a loop. It is immutable.
type BodyPlan struct {
	plan  *Plan
	fixed []instruction // what reads the fixed inputs alone
}

// NewBodyPlan compiles scalar roots. Of their inputs, the first fixed stay the same
// through a loop, and at least one does not.
func NewBodyPlan(inputs, fixed int, roots ...*graph.Node) BodyPlan {
	p := &Plan{roots: roots, nodes: graph.Sorted(roots...), cells: inputs, ends: []int{fixed, inputs}, segmentOf: make([]uint8, inputs)}
	for i := fixed; i < inputs; i++ {
		p.segmentOf[i] = 1
	}
	p.facts = make([]facts, p.nodes[len(p.nodes)-1].ID+1)
	p.traceReads()
	p.fuse()
	p.emit()
	body, varying := BodyPlan{plan: p}, p.updates[1].tape
	for _, in := range p.tape {
		if len(varying) > 0 && in == varying[0] {
			varying = varying[1:]
		} else {
			body.fixed = append(body.fixed, in)
		}
	}
	return body
}

// Work estimates the nanoseconds of one Step.
func (p BodyPlan) Work() float64 { return p.plan.CoordinateWork(len(p.plan.segmentOf) - 1) }

// Body runs a BodyPlan. It belongs to one goroutine, and does not allocate.
type Body struct {
	Inputs         []float64
	Outputs        []*float64
	frame          frame
	fixed, varying []linked
}

// NewBody returns a machine for the plan.
func NewBody(p BodyPlan) *Body {
	b := new(Body)
	b.frame.init(p.plan, aligned(p.plan.scratch), false)
	b.Inputs, b.fixed, b.varying = b.frame.point, b.frame.link(p.fixed), b.frame.link(p.plan.updates[1].tape)
	for _, root := range p.plan.roots {
		b.Outputs = append(b.Outputs, &b.frame.storage(root)[0])
	}
	return b
}

// Prepare computes what depends on the fixed inputs alone.
func (b *Body) Prepare() { b.frame.run(b.fixed) }

// Step computes the rest.
func (b *Body) Step() { b.frame.run(b.varying) }
