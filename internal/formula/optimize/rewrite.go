package optimize

import (
	"math"
	"slices"

	"slicer/internal/formula/graph"
)

// rewriter holds what the passes remember about the nodes they have met.
type rewriter struct {
	algebra
	intervals   intervals
	sums        map[[2]node]node
	products    map[node]product
	forms       map[node]form
	mostColumns int // of a matrix that a form spells out
	columns     map[column]node
	effort      int // spent on sums, whose weights can multiply the ways through a graph
}

// Rewrite returns a graph for the same log density that is quicker to evaluate.
// Where the original is -Inf or NaN, so is the result, though it may be the other of the two.
func Rewrite(b *graph.Builder, density node) node {
	r := &rewriter{
		algebra: algebra{b}, intervals: intervals{}, sums: map[[2]node]node{},
		products: map[node]product{}, mostColumns: maxTerms, forms: map[node]form{}, columns: map[column]node{},
	}
	quick := r.gatherTerms(r.combine(r.expand(density)))
	if b.Err() != nil {
		return density
	}
	return quick
}

// smooth reports whether argument i of n may be computed with other rounding.
// Under a floor or a comparison, the last digit can change the result.
func smooth(n node, i int) bool {
	info := n.Op.Info()
	return !info.Jumps && i >= info.Counts && (n.Op != graph.Pick || i == 0)
}

// rebuild returns n with each smooth argument replaced.
func (r *rewriter) rebuild(n node, replace func(node) node) node {
	var args []node
	for i, arg := range n.Args {
		if !smooth(n, i) {
			continue
		}
		if replaced := replace(arg); replaced != arg {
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

// memoized returns f as a function of a node alone, computed once for each.
// f is given that function, to recurse with.
func (r *rewriter) memoized(f func(n node, self func(node) node) node) func(node) node {
	known := map[node]node{}
	var self func(node) node
	self = func(n node) node {
		if len(n.Args) == 0 || r.Err() != nil {
			return n
		}
		result, ok := known[n]
		if !ok {
			result = r.Spread(f(n, self), n.Len)
			known[n] = result
		}
		return result
	}
	return self
}

// expand opens distributions and powers into arithmetic, and then takes out of
// each sum whatever need not be computed for every row.
func (r *rewriter) expand(root node) node {
	return r.memoized(func(n node, expand func(node) node) node {
		op := n.Op
		if n = r.rebuild(n, expand); n.Op != op {
			return n
		}
		switch op {
		case graph.Sum:
			return r.sum(n.Args[0], r.Number(1), n.Args[0].Len)
		case graph.Mul:
			return r.mul(n.Args[0], n.Args[1])
		case graph.Neg:
			return r.neg(n.Args[0])
		case graph.Div:
			// Only a power of two has an exact reciprocal.
			if c, ok := n.Args[1].Number(); ok && graph.IsNormal(1/c) {
				if fraction, _ := math.Frexp(c); math.Abs(fraction) == 0.5 {
					return r.scale(1/c, n.Args[0])
				}
			}
		case graph.Pow:
			return r.power(n)
		}
		if opened := r.distribution(n); opened != nil {
			return opened
		}
		if op.Elementwise() {
			return r.apply(op, n.Args...)
		}
		return n
	})(root)
}

// apply is Apply, but a costly function of looked-up values is computed once
// for each value and then looked up: log(s[g]) becomes log(s)[g].
func (r *rewriter) apply(op graph.Op, args ...node) node {
	var lookup node
	for _, arg := range args {
		switch {
		case arg.IsScalar():
		case op.Info().Cost < 2 || arg.Op != graph.Gather || 2*arg.Args[0].Len > arg.Len:
			return r.Apply(op, args...)
		case lookup == nil:
			lookup = arg
		case arg.Args[1] != lookup.Args[1] || arg.Args[0].Len != lookup.Args[0].Len:
			return r.Apply(op, args...)
		}
	}
	if lookup == nil {
		return r.Apply(op, args...)
	}
	sources := slices.Clone(args)
	for i, arg := range args {
		if !arg.IsScalar() {
			sources[i] = arg.Args[0]
		}
	}
	return r.Gather(r.Apply(op, sources...), lookup.Args[1])
}

func (r *rewriter) power(n node) node {
	const mostFactors = 32
	base, exponent := n.Args[0], n.Args[1]
	p, known := exponent.Number()
	switch {
	case known && p != 0 && graph.IsWhole(2*p) && math.Abs(p) <= mostFactors:
		result := r.wholePower(base, int(math.Abs(p)))
		if !graph.IsWhole(p) {
			result = r.mul(result, r.apply(graph.Sqrt, base))
		}
		if p < 0 {
			return r.div(r.Number(1), result)
		}
		return result
	case positive(base) || base.Op == graph.Exp:
		return r.apply(graph.Exp, r.times(exponent, r.logOf(base)))
	}
	return r.apply(graph.Pow, base, exponent)
}

func (r *rewriter) wholePower(x node, p int) node {
	switch {
	case p == 0:
		return r.Number(1)
	case p%2 == 1:
		return r.Apply(graph.Mul, r.wholePower(x, p-1), x)
	}
	return r.square(r.wholePower(x, p/2))
}

func (r *rewriter) logOf(x node) node {
	if x.Op == graph.Exp {
		return x.Args[0]
	}
	return r.apply(graph.Log, x)
}
