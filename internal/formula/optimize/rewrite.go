// Package optimize rewrites graphs: densities into log densities, and log
// densities into forms that give the same value, up to rounding, in less time.
package optimize

import (
	"math"
	"slices"

	"slicer/internal/formula/distribution"
	"slicer/internal/formula/graph"
)

type node = *graph.Node

// rewriter holds what the passes remember about the nodes they have met.
type rewriter struct {
	graph.Algebra
	intervals intervals
	sums      map[[2]node]node
	products  map[node]product
	forms     map[node]form
	combining bool // whether forms are for combine, which gains less than collapse from spelling everything out
	columns   map[column]node
	reals     map[node]bool // whether each reads a real parameter
	careful   bool          // whether to leave out the forms that cancel at huge shapes
	limited   bool          // whether any such form was used
	effort    int           // spent on sums, whose weights can multiply the ways through a graph
}

// Rewrite returns a graph for the same log density that is quicker to evaluate.
// Where the original is -Inf or NaN, so is the result, though it may be the other of the two.
//
// Some quick forms cancel at huge shapes. If there are any, limited is true, and
// the result is NaN at such shapes: the caller must then ask Careful's graph.
func Rewrite(b *graph.Builder, density node) (quick node, limited bool) {
	r := newRewriter(b)
	return r.optimize(density), r.limited
}

// Careful is Rewrite with only those forms that hold at every shape.
func Careful(b *graph.Builder, density node) node {
	r := newRewriter(b)
	r.careful = true
	return r.optimize(density)
}

func newRewriter(b *graph.Builder) *rewriter {
	return &rewriter{
		Algebra: graph.Algebra{Builder: b}, intervals: intervals{}, sums: map[[2]node]node{}, reals: map[node]bool{},
		products: map[node]product{}, forms: map[node]form{}, columns: map[column]node{},
	}
}

func (r *rewriter) optimize(density node) node {
	quick := r.runPass(r.runPass(r.packRows(density), respell), expand)
	quick = r.gatherTerms(r.runPass(r.combine(quick), shareLogarithms))
	if r.Err() != nil {
		return density
	}
	return quick
}

// Careful reports whether forms that cancel at huge shapes must be left out.
func (r *rewriter) Careful() bool { return r.careful }

// Moderate returns a shape, or NaN where it is too large for a textbook form.
func (r *rewriter) Moderate(shape node) node {
	switch {
	case shape.IsConst() || r.intervals.of(shape).high <= graph.LargestModerate:
		return shape
	case shape.Op == graph.Gather:
		return r.Gather(r.Moderate(shape.Args[0]), shape.Args[1])
	}
	r.limited = true
	return r.Apply(graph.Moderate, shape)
}

// isModerateShape reports whether a shape came from Moderate, which leaves hard cases to the careful program.
func (r *rewriter) isModerateShape(shape node) bool {
	if shape.Op == graph.Gather {
		shape = shape.Args[0]
	}
	return shape.Op == graph.Moderate || !r.careful && r.intervals.of(shape).high <= graph.LargestModerate
}

// expand opens distributions and powers into arithmetic, and then takes out of
// each sum whatever need not be computed for every row.
func expand(p *pass, n node, own freedom) node {
	op := n.Op
	if n = p.rebuild(n, own); n.Op != op {
		return n
	}
	switch op {
	case graph.Sum:
		return p.sum(n.Args[0], p.Number(1), n.Args[0].Len)
	case graph.Mul:
		return p.Mul(n.Args[0], n.Args[1])
	case graph.Neg:
		return p.Neg(n.Args[0])
	case graph.Div:
		// Only a power of two has an exact reciprocal.
		if c, ok := n.Args[1].Number(); ok && graph.IsNormal(1/c) {
			if fraction, _ := math.Frexp(c); math.Abs(fraction) == 0.5 {
				return p.Scale(1/c, n.Args[0])
			}
		}
	case graph.Pow:
		return p.power(n)
	}
	if opened := distribution.Expand(p.rewriter, p.Algebra, n); opened != nil {
		return opened
	}
	if op.Elementwise() {
		return p.PerGroup(op, n.Args...)
	}
	return n
}

// PerGroup is Apply, but a costly function of looked-up values is computed once
// for each value and then looked up: log(s[g]) becomes log(s)[g].
func (r *rewriter) PerGroup(op graph.Op, args ...node) node {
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

// mostFactors is the highest power that is computed by multiplying.
const mostFactors = 32

func (r *rewriter) power(n node) node {
	base, exponent := n.Args[0], n.Args[1]
	p, known := exponent.Number()
	switch {
	case known && p != 0 && graph.IsWhole(2*p) && math.Abs(p) <= mostFactors:
		result := r.wholePower(base, int(math.Abs(p)))
		if !graph.IsWhole(p) {
			result = r.Mul(result, r.PerGroup(graph.Sqrt, base))
		}
		if p < 0 {
			return r.Div(r.Number(1), result)
		}
		return result
	case base.Positive() || base.Op == graph.Exp:
		return r.PerGroup(graph.Exp, r.Times(exponent, r.LogOf(base)))
	}
	return r.PerGroup(graph.Pow, base, exponent)
}

func (r *rewriter) wholePower(x node, p int) node {
	switch {
	case p == 0:
		return r.Number(1)
	case p%2 == 1:
		return r.Apply(graph.Mul, r.wholePower(x, p-1), x)
	}
	return r.Square(r.wholePower(x, p/2))
}

// LogOf is log(x), without x itself where that is an exponential or a normal probability.
func (r *rewriter) LogOf(x node) node {
	switch x.Op {
	case graph.Exp:
		return x.Args[0]
	case graph.NormalCDF:
		return r.Apply(graph.NormalLCDF, x.Args...)
	}
	return r.PerGroup(graph.Log, x)
}
