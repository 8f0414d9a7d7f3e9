package optimize

import (
	"slices"

	"slicer/internal/formula/graph"
)

// addend is one term of a sum: factor times node, which is summed if rows is not 0.
type addend struct {
	factor float64
	node   node
	rows   int
}

// addends opens sums, differences and constant multiples.
func addends(root node, throughSums bool) (terms []addend) {
	budget := 256 // shared terms are opened each time
	var open func(n node, factor float64, rows int)
	open = func(n node, factor float64, rows int) {
		if rows > 0 && n.IsScalar() {
			factor, rows = factor*float64(rows), 0
		}
		number := func(i int) bool { return n.Args[i].IsScalar() && n.Args[i].All(graph.IsNormal) }
		switch budget--; {
		case budget < 0:
			terms = append(terms, addend{factor, n, rows})
		case n.Op == graph.Add || n.Op == graph.Sub:
			open(n.Args[0], factor, rows)
			open(n.Args[1], factor*(1-2*graph.Truth(n.Op == graph.Sub)), rows)
		case n.Op == graph.Neg:
			open(n.Args[0], -factor, rows)
		case n.Op == graph.Mul && number(0):
			open(n.Args[1], factor*n.Args[0].Data[0], rows)
		case n.Op == graph.Mul && number(1):
			open(n.Args[0], factor*n.Args[1].Data[0], rows)
		case n.Op == graph.Div && number(1):
			open(n.Args[0], factor/n.Args[1].Data[0], rows)
		case n.Op == graph.Sum && throughSums && n.Args[0].Len > 0:
			open(n.Args[0], factor, n.Args[0].Len)
		default:
			terms = append(terms, addend{factor, n, rows})
		}
	}
	open(root, 1, 0)
	return terms
}

// difference returns u - v with the terms that they share cancelled by hand, and
// how many terms with parameters remain. It returns nil if they share none of those.
func (r *rewriter) difference(u, v node) (d node, unknowns int) {
	terms, shared := addends(u, false), false
	for _, t := range addends(v, false) {
		if i := slices.Index(terms, t); i >= 0 {
			terms, shared = slices.Delete(terms, i, i+1), shared || !t.node.IsConst()
		} else {
			terms = append(terms, addend{factor: -t.factor, node: t.node})
		}
	}
	if !shared {
		return nil, 0
	}
	d = r.Number(0)
	for _, t := range terms {
		if d = r.Add(d, r.Scale(t.factor, t.node)); !t.node.IsConst() {
			unknowns++
		}
	}
	return d, unknowns
}

// pairGammas returns a sum in which each lgamma(x + d) - lgamma(x) is one
// operation, and likewise lbeta. It returns nil if the sum has no such pair.
func (p *pass) pairGammas(sum node) node {
	terms := addends(sum, true)
	paired := make([]bool, len(terms))
	// Pairs that differ by data come first: lgamma(a + k) belongs with lgamma(a), and not with lgamma(a + b).
	for allowed := range 3 {
		for i := range terms {
			for j := range terms {
				if ratio := p.gammaRatio(terms[i], terms[j], allowed); ratio != nil {
					terms[i].node, terms[j], paired[i] = ratio, addend{node: p.Number(0)}, true
				}
			}
		}
	}
	if !slices.Contains(paired, true) {
		return nil
	}
	total := p.Number(0)
	for i, t := range terms {
		term := t.node
		if !paired[i] {
			term = p.rewrite(term, anyRounding)
		}
		if t.rows > 0 {
			term = p.Reduce(graph.Sum, term)
		}
		total = p.Add(total, p.Scale(t.factor, term))
	}
	return total
}

// gammaRatio returns a's node less b's, if they are opposite terms whose
// arguments differ by at most the allowed number of unknowns. Otherwise it returns nil.
func (r *rewriter) gammaRatio(a, b addend, allowed int) node {
	op := a.node.Op
	opposite := a.rows == b.rows && a.factor == -b.factor || b.rows == 0 && a.factor*float64(a.rows) == -b.factor
	if op != graph.Lgamma && op != graph.Lbeta || b.node.Op != op || !opposite {
		return nil
	}
	u, v, d := a.node.Args, b.node.Args, make([]node, len(a.node.Args))
	for i := range d {
		var unknowns int
		if u[i].IsConst() && v[i].IsConst() {
			d[i] = r.Sub(u[i], v[i])
		} else if d[i], unknowns = r.difference(u[i], v[i]); d[i] == nil || unknowns > allowed {
			return nil
		}
	}
	first := r.Apply(graph.LgammaRatio, u[0], v[0], d[0])
	if op == graph.Lgamma {
		return first
	}
	second, both := r.Apply(graph.LgammaRatio, u[1], v[1], d[1]), r.Apply(graph.LgammaRatio, r.Add(u[0], u[1]), r.Add(v[0], v[1]), r.Add(d[0], d[1]))
	// The three ratios cancel in their turn where the differences are the large part.
	near := r.Apply(graph.Less, r.Add(r.Apply(graph.Abs, d[0]), r.Apply(graph.Abs, d[1])), r.Apply(graph.Min, r.Add(u[0], u[1]), r.Add(v[0], v[1])))
	valid := r.Apply(graph.Less, r.Number(0), r.Apply(graph.Min, r.Apply(graph.Min, u[0], u[1]), r.Apply(graph.Min, v[0], v[1])))
	return r.Choose(r.Apply(graph.And, near, valid), r.Sub(r.Add(first, second), both), r.Sub(a.node, b.node))
}

// hasGammaFactor reports whether n is a short product of which the gamma function is a factor.
func hasGammaFactor(n node) bool {
	var search func(n node, depth int) bool
	search = func(n node, depth int) bool {
		isProduct := n.Op == graph.Mul || n.Op == graph.Square
		return n.Op == graph.Gamma || isProduct && depth > 0 && (search(n.Args[0], depth-1) || search(n.Args[len(n.Args)-1], depth-1))
	}
	return search(n, 4)
}
