package optimize

import (
	"slices"

	"slicer/internal/formula/graph"
)

// A rewrite changes the last digits of a value. That matters in two places.
// Under a floor or a comparison it can change the result outright. And at the
// edge of a function's domain it can turn an exact 0 into -1e-17, which has no
// square root. With integer parameters such ties have real probability.

// freedom says how far a pass may rewrite a value.
type freedom uint8

const (
	anyRounding freedom = iota
	keepZeros           // an exact 0 must stay one, and no sign may change
	asTyped
)

// freedomOf returns the freedom of argument i of n, when n itself has the given one.
func (r *rewriter) freedomOf(n node, i int, own freedom) freedom {
	switch {
	case !smooth(n, i), n.Op == graph.Asin || n.Op == graph.Acos || n.Op == graph.Acosh: // whose edge is at 1, not 0
		return asTyped
	case n.Op.Info().Edges&(1<<i) != 0, own == keepZeros && !r.neverCrossesZero(n) && (n.Op != graph.Pow || i == 0):
		if arg := n.Args[i]; !r.neverCrossesZero(arg) && !r.passesZeros(arg) {
			return asTyped
		}
		return keepZeros
	}
	return anyRounding
}

// smooth reports whether n is continuous in argument i.
func smooth(n node, i int) bool {
	info := n.Op.Info()
	return !info.Jumps && i >= info.Counts && (n.Op != graph.Pick || i == 0) && (n.Op != graph.Call || !n.Routine.Ties)
}

// neverCrossesZero reports whether n keeps its sign however its arguments are rounded.
func (r *rewriter) neverCrossesZero(n node) bool {
	switch n.Op {
	case graph.Exp, graph.InvLogit, graph.Log1pExp, graph.NormalCDF, graph.Cosh, graph.Erfc:
		return true
	case graph.Sum:
		// Sums of squares must be free to collapse, and stay sums of squares when they do.
		core := r.factor(n.Args[0]).core
		return core != nil && core.Op == graph.Square && r.intervals.nonNegative(n.Args[0])
	}
	return false
}

// passesZeros reports whether the sign of n follows from the signs of its arguments.
func (r *rewriter) passesZeros(n node) bool {
	switch n.Op {
	case graph.Mul, graph.Div, graph.Neg, graph.Square, graph.Sqrt, graph.Abs, graph.Pow, graph.Expm1, graph.Times, graph.Moderate,
		graph.Select, graph.Slice, graph.Gather, graph.Concat:
		return true
	case graph.Add:
		return r.intervals.nonNegative(n.Args[0]) && r.intervals.nonNegative(n.Args[1])
	}
	return false
}

// A pass rewrites a graph from the root down, each node once for each freedom.
type pass struct {
	*rewriter
	known map[visit]node
	rule  func(p *pass, n node, own freedom) node
}

type visit struct {
	node    node
	freedom freedom
}

func (r *rewriter) runPass(root node, rule func(p *pass, n node, own freedom) node) node {
	return (&pass{r, map[visit]node{}, rule}).rewrite(root, anyRounding)
}

func (p *pass) rewrite(n node, own freedom) node {
	if len(n.Args) == 0 || own == asTyped || p.Err() != nil {
		return n
	}
	if own == keepZeros && p.neverCrossesZero(n) {
		own = anyRounding
	}
	result, ok := p.known[visit{n, own}]
	if !ok {
		result = p.Spread(p.rule(p, n, own), n.Len)
		p.known[visit{n, own}] = result
	}
	return result
}

// rebuild returns n with its arguments rewritten.
func (p *pass) rebuild(n node, own freedom) node {
	return p.mapArgs(n, func(i int) node { return p.rewrite(n.Args[i], p.freedomOf(n, i, own)) })
}

func (r *rewriter) mapArgs(n node, replace func(i int) node) node {
	var args []node
	for i, arg := range n.Args {
		if replaced := replace(i); replaced != arg {
			if args == nil {
				args = slices.Clone(n.Args)
			}
			args[i] = replaced
		}
	}
	if args == nil {
		return n
	}
	return r.With(n, args)
}
