package optimize

import (
	"math"

	"slicer/internal/formula/graph"
)

// smallConstant bounds the constants that may change places in a sum. Moving
// a larger one could undo a cancellation that the formula relies on.
const smallConstant = 1e6

// gatherTerms writes the outermost sum as one constant plus multiples of its
// other terms, in their order, which is one instruction for each.
func (r *rewriter) gatherTerms(root node) node {
	type multiple struct {
		factor float64
		term   node
	}
	var terms []multiple
	constant := 0.0
	// visit adds factor*n, which lies inside depth brackets. A sum keeps its
	// brackets unless one side is a small constant.
	var visit func(n node, factor float64, depth int)
	visit = func(n node, factor float64, depth int) {
		const deepest = 8 // shared terms are visited each time, so the search is kept short
		small := func(n node) bool { return n.IsConst() && math.Abs(factor*n.Data[0]) <= smallConstant }
		switch c, rest := graph.ConstantFactor(n); {
		case small(n):
			constant += factor * n.Data[0]
		case depth < deepest && rest != n && graph.IsNormal(c*factor):
			visit(rest, c*factor, depth+1)
		case depth < deepest && (n.Op == graph.Add || n.Op == graph.Sub) && (depth == 0 || small(n.Args[0]) || small(n.Args[1])):
			visit(n.Args[0], factor, depth+min(depth, 1))
			visit(n.Args[1], factor*(1-2*graph.Truth(n.Op == graph.Sub)), depth+1)
		default:
			terms = append(terms, multiple{factor, n})
		}
	}
	visit(root, 1, 0)
	total := r.Number(constant)
	for _, t := range terms {
		if t.factor == -1 {
			total = r.Sub(total, t.term)
		} else {
			total = r.Add(total, r.Scale(t.factor, t.term))
		}
	}
	return total
}
