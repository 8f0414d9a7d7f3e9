// Package gradient differentiates a graph in reverse mode. The result is a graph
// too, so the machine fuses and vectorises the backward pass like the forward one.
package gradient

import (
	"cmp"
	"slices"

	"slicer/internal/formula/graph"
)

type node = *graph.Node

// Part is a derivative by the coordinates from Offset on. Parts that overlap add up.
type Part struct {
	Offset int
	Node   *graph.Node
}

// Of returns the gradient of a scalar by the real parameters, valid where that scalar is finite.
//
// A branch that is not taken, or a term of weight 0, may have an infinite or undefined
// derivative, which makes the plain gradient NaN. In the guarded one, which is
// slower, a factor of 0 wins over any other.
func Of(b *graph.Builder, root *graph.Node, guarded bool) []Part {
	nodes := graph.Sorted(root)
	s := &sweep{Algebra: graph.Algebra{Builder: b}, guarded: guarded, adjoints: make([]adjoint, root.ID+1)}
	for _, n := range nodes {
		active := n.Op == graph.Param && !n.Integer
		for i, arg := range n.Args {
			active = active || carries(n, i) && s.adjoints[arg.ID].active
		}
		s.adjoints[n.ID].active = active
	}
	s.add(root, term{factor: 1})
	var parts []Part
	for _, n := range slices.Backward(nodes) {
		t, ok := s.total(n)
		switch {
		case !ok:
		case n.Op == graph.Param:
			parts = append(parts, Part{n.Offset, s.value(t, n.Len)})
		case n.Op.Elementwise():
			s.throughElements(n, t)
		default:
			s.throughWhole(n, t)
		}
	}
	return s.joined(parts)
}

// joined merges the parts that are neighbouring slices of one vector, as the
// derivatives by the coefficients of a regression are.
func (s *sweep) joined(parts []Part) (out []Part) {
	slices.SortStableFunc(parts, func(a, b Part) int { return cmp.Compare(a.Offset, b.Offset) })
	latest := map[node]int{} // by vector: where in out its last slice is
	for _, part := range parts {
		if part.Node.Op == graph.Slice {
			whole := part.Node.Args[0]
			if i, ok := latest[whole]; ok && out[i].Node.Op == graph.Slice {
				if last := out[i].Node; out[i].Offset+last.Len == part.Offset && last.Offset+last.Len == part.Node.Offset {
					out[i].Node = s.Slice(whole, last.Offset, last.Len+part.Node.Len)
					continue
				}
			}
			latest[whole] = len(out)
		}
		out = append(out, part)
	}
	return out
}

// carries reports whether n can have a derivative other than 0 by argument i.
func carries(n node, i int) bool {
	switch n.Op {
	case graph.Select:
		return i > 0
	case graph.Pick, graph.UnlessFailed, graph.LogisticLoss, graph.BinaryLoss:
		return i == 0
	case graph.LogAbsSum:
		return i < 2
	case graph.LgammaRatio: // a function of the last two arguments, whose sum is the first
		return i > 0
	case graph.SumPolarity, graph.Shift:
		return false
	}
	return !n.Op.Info().Jumps || n.Op == graph.Mod
}

// sweep holds the adjoints: the derivatives of the root by each node.
type sweep struct {
	graph.Algebra
	guarded  bool
	adjoints []adjoint // by node ID
}

// adjoint is what the users of a node have contributed so far.
type adjoint struct {
	active bool // whether the node varies with a real parameter
	terms  []term
	slices []Part // the adjoints of slices of the node
}

func (s *sweep) active(n node) bool { return s.adjoints[n.ID].active }

func (s *sweep) add(n node, t term) {
	if a := &s.adjoints[n.ID]; a.active && t.factor != 0 {
		a.terms = append(a.terms, t)
	}
}

// total returns the whole adjoint of n as one term, or false if it is 0.
func (s *sweep) total(n node) (term, bool) {
	a := &s.adjoints[n.ID]
	if a.slices = s.joined(a.slices); len(a.slices) == 1 && a.slices[0].Node.Len == n.Len {
		a.terms = append(a.terms, s.termOf(a.slices[0].Node))
	} else if len(a.slices) > 0 {
		args := []node{s.Generate(len(a.slices), func(i int) float64 { return float64(a.slices[i].Offset) })}
		for _, part := range a.slices {
			args = append(args, part.Node)
		}
		a.terms = append(a.terms, s.termOf(s.Make(graph.Overlay, n.Len, 0, args...)))
	}
	if len(a.terms) == 0 {
		return term{}, false
	}
	return s.sum(a.terms), true
}
