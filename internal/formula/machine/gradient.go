package machine

import (
	"cmp"
	"slices"

	"slicer/internal/formula/gradient"
	"slicer/internal/formula/graph"
	"slicer/internal/vec"
)

// GradientPlan is a compiled log density with its gradient. It is immutable.
type GradientPlan struct {
	plan          *Plan
	copied, added []gradient.Part // parts that overlap no earlier one are copied
	complete      bool            // whether those cover the point
	work          float64
}

// NewGradientPlan compiles a log density and the parts of its gradient.
func NewGradientPlan(dimension int, density *graph.Node, parts []gradient.Part) *GradientPlan {
	g, roots, covered := &GradientPlan{}, []*graph.Node{density}, make([]bool, dimension)
	slices.SortStableFunc(parts, func(a, b gradient.Part) int { return cmp.Compare(b.Node.Len, a.Node.Len) })
	for _, part := range parts {
		roots, g.work = append(roots, part.Node), g.work+1+0.1*float64(part.Node.Len)
		span := covered[part.Offset:][:part.Node.Len]
		if slices.Contains(span, true) {
			g.added = append(g.added, part)
			continue
		}
		g.copied = append(g.copied, part)
		for i := range span {
			span[i] = true
		}
	}
	g.complete = !slices.Contains(covered, false)
	g.plan = newPlan(dimension, roots, true)
	return g
}

// pairSlopes finds the vectors that an earlier operation can compute on its way.
func (p *Plan) pairSlopes() {
	type call struct {
		op   graph.Op
		args [3]*graph.Node
	}
	offers := map[call]*graph.Node{}
	for _, n := range p.nodes {
		if !n.Op.Elementwise() || len(n.Args) > 3 || slices.ContainsFunc(n.Args, (*graph.Node).IsScalar) {
			continue
		}
		c := call{op: n.Op}
		copy(c.args[:], n.Args)
		// Only after the density itself is the source's kernel sure to have run.
		if source := offers[c]; source != nil && n.ID > p.roots[0].ID {
			p.of(source).slope, p.of(n).byProduct, p.of(n).stored = n, true, true
		} else if slope, ok := n.Op.Slope(); ok {
			offers[call{slope, c.args}] = n
		}
	}
}

// Work estimates the nanoseconds of one run.
func (g *GradientPlan) Work() float64 { return g.work + g.plan.Work() }

// Gradient evaluates a GradientPlan. It belongs to one goroutine, and does not allocate.
type Gradient struct {
	frame         frame
	logp          []float64
	copied, added []output
	complete      bool
}

// output is where the machine leaves one part of the gradient.
type output struct {
	offset int
	values []float64
}

// NewGradient returns a machine for the plan.
func NewGradient(plan *GradientPlan) *Gradient {
	g := &Gradient{complete: plan.complete}
	g.frame.init(plan.plan, aligned(plan.plan.scratch), false)
	outputs := func(parts []gradient.Part) (list []output) {
		for _, part := range parts {
			list = append(list, output{part.Offset, g.frame.storage(part.Node)})
		}
		return list
	}
	g.logp, g.copied, g.added = g.frame.storage(plan.plan.roots[0]), outputs(plan.copied), outputs(plan.added)
	return g
}

// Point is the machine's own copy of x. Eval is quicker for an x that was written there.
func (g *Gradient) Point() []float64 { return g.frame.point }

// Eval returns the log density at x, and writes its gradient to out.
func (g *Gradient) Eval(x, out []float64) float64 {
	g.frame.moveTo(x)
	if !g.complete {
		clear(out)
	}
	for _, o := range g.copied {
		if len(o.values) == 1 {
			out[o.offset] = o.values[0]
		} else {
			copy(out[o.offset:], o.values)
		}
	}
	for _, o := range g.added {
		if span := out[o.offset:][:len(o.values)]; len(span) == 1 {
			span[0] += o.values[0]
		} else {
			vec.Add(span, span, o.values)
		}
	}
	return g.logp[0]
}
