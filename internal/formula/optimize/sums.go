package optimize

import (
	"math"
	"slices"

	"slicer/internal/formula/graph"
	"slicer/internal/vec"
)

const (
	// maxEffort bounds the sums that are taken apart; the rest stay as typed.
	maxEffort = 5000
	// shortSum is the length up to which scalar instructions beat a kernel.
	shortSum = 3
)

// sum returns Σ weight[i]*x[i] over n rows. The weight is a constant; it and x
// may be scalars that stand for every row.
func (r *rewriter) sum(x, weight node, n int) node {
	if weight.IsConst() && weight.Len > 1 && weight.All(func(w float64) bool { return w == weight.Data[0] }) {
		weight = r.Number(weight.Data[0])
	}
	if weight.IsScalar() && !weight.Is(1) {
		return r.Mul(weight, r.sum(x, r.Number(1), n))
	}
	switch {
	case n == 0:
		return r.Number(0)
	case x.IsScalar() && weight.IsScalar():
		return r.Scale(float64(n), x)
	case x.IsScalar():
		return r.Mul(r.Reduce(graph.Sum, weight), x)
	}
	key := [2]node{x, weight}
	total, known := r.sums[key]
	if !known {
		if r.effort++; r.effort < maxEffort && r.Err() == nil && !x.IsConst() {
			total = r.takeApart(x, weight)
		}
		if total == nil {
			total = r.mergedSum(x, weight)
		}
		r.sums[key] = total
	}
	return total
}

func (r *rewriter) plainSum(x node) node {
	if x.Len > shortSum || x.IsConst() {
		return r.Reduce(graph.Sum, x)
	}
	total := r.Number(0)
	for i := range x.Len {
		total = r.Add(total, r.take(x, r.Number(float64(i))))
	}
	return total
}

// takeApart returns the sum in a cheaper form, or nil if there is none.
func (r *rewriter) takeApart(x, weight node) node {
	part := func(i int) node { return r.sum(x.Args[i], weight, x.Len) }
	switch x.Op {
	case graph.Add:
		return r.Add(part(0), part(1))
	case graph.Sub:
		return r.Sub(part(0), part(1))
	case graph.Neg, graph.Mul, graph.Div, graph.Square:
		return r.sumProduct(x, weight)
	case graph.Times:
		if count := x.Args[0]; count.IsConst() {
			return r.sumWhere(count, true, x.Args[1], r.Mul(weight, count), x.Len)
		}
	case graph.Select:
		if condition := x.Args[0]; condition.IsScalar() {
			return r.Choose(condition, part(1), part(2))
		} else if condition.IsConst() {
			return r.Add(r.sumWhere(condition, true, x.Args[1], weight, x.Len), r.sumWhere(condition, false, x.Args[2], weight, x.Len))
		}
		return r.sumInsideWall(x, weight)
	case graph.Gather:
		return r.sumLookups(x, weight)
	case graph.Concat:
		total, offset := r.Number(0), 0
		for _, part := range x.Args {
			share := weight
			if !weight.IsScalar() {
				share = r.Slice(weight, offset, part.Len)
			}
			total, offset = r.Add(total, r.sum(part, share, part.Len)), offset+part.Len
		}
		return total
	case graph.Lgamma:
		return r.mergedSum(r.Apply(graph.SummedLgamma, x.Args[0]), weight)
	case graph.Lbeta:
		return r.sumLbeta(x, weight)
	case graph.LogisticLoss:
		return r.sumLogisticLoss(x, weight)
	case graph.MatVec:
		if matrix, v := x.Args[0], x.Args[1]; matrix.IsConst() && r.Reserve(x.Len, float64(matrix.Len)) {
			totals := make([]float64, v.Len)
			vec.MatTVec(totals, matrix.Data, r.Spread(weight, x.Len).Data)
			return r.sum(v, r.Vector(totals), v.Len)
		}
	}
	return nil
}

// sumInsideWall sums rows that are -Inf on one side of a comparison. One such row
// decides the sum, so the others need no choice, and can be taken apart.
func (r *rewriter) sumInsideWall(x, weight node) node {
	outside, wall, inside := x.Args[0], x.Args[1], x.Args[2]
	if op := outside.Op; op != graph.Less && op != graph.LessEqual && op != graph.And && op != graph.Or || !weight.Positive() {
		return nil
	}
	if inside.Is(math.Inf(-1)) {
		outside, wall, inside = r.Sub(r.Number(1), outside), inside, wall
	}
	if !wall.Is(math.Inf(-1)) {
		return nil
	}
	return r.Choose(r.Reduce(graph.Sum, outside), wall, r.sum(inside, weight, x.Len))
}

// sumLbeta uses three vector kernels in place of one scalar function, where the
// shapes are too small for them to cancel. A shape of 0 or less is left to the careful program.
func (r *rewriter) sumLbeta(x, weight node) node {
	a, b := x.Args[0], x.Args[1]
	if x.Len < fewestMerged || !r.isModerateShape(a) || !r.isModerateShape(b) {
		return nil
	}
	r.limited = true
	of := func(shape node) node { return r.sum(r.PerGroup(graph.Lgamma, shape), weight, x.Len) }
	failed := r.Reduce(graph.Sum, r.Apply(graph.LessEqual, r.Apply(graph.Min, a, b), r.Number(0)))
	return r.Choose(failed, r.Number(math.NaN()), r.Sub(r.Add(of(a), of(b)), of(r.Add(a, b))))
}

func (r *rewriter) sumProduct(x, weight node) node {
	p := r.factor(x)
	weight = r.Mul(weight, p.weight)
	switch {
	case p.core == nil:
		return r.Mul(p.scale, r.sum(r.Number(1), weight, x.Len))
	case p.core.Op != graph.Square && p.core == x:
		return nil
	case p.core.Op != graph.Square:
		return r.Mul(p.scale, r.sum(p.core, weight, x.Len))
	}
	if weight.All(func(w float64) bool { return w <= 0 }) {
		weight, p.scale = r.Neg(weight), r.Neg(p.scale)
	}
	squares := r.collapse(p.core.Args[0], weight)
	if squares == nil {
		squares = r.squaresByCell(p.core.Args[0], weight)
	}
	if squares == nil {
		squares = r.mergedSum(p.core, weight)
	}
	if p.scale.IsConst() {
		return r.Mul(p.scale, squares)
	}
	c, rest := graph.ConstantFactor(p.scale)
	if rest.Op == graph.Square && rest.Args[0].Op == graph.InverseScale {
		return r.Scale(c, r.Apply(graph.OverVariance, squares, rest.Args[0].Args[0]))
	}
	// A scale that overflows must not turn a perfect fit into NaN.
	return r.Scale(c, r.Apply(graph.Times, squares, rest))
}

// sumWhere sums over the rows at which a constant condition is, or is not, true.
func (r *rewriter) sumWhere(condition node, holds bool, x, weight node, n int) node {
	if x.Is(0) || !r.Reserve(n, float64(n)) {
		return r.Number(0)
	}
	rows := make([]float64, 0, n)
	for i := range n {
		if (condition.At(i) != 0) == holds {
			rows = append(rows, float64(i))
		}
	}
	if len(rows) == n || len(rows) == 0 {
		return r.sum(x, weight, len(rows))
	}
	index := r.Vector(rows)
	return r.sum(r.take(x, index), r.take(weight, index), len(rows))
}

// take returns the given rows of x, computing no others where it can help it.
func (r *rewriter) take(x, rows node) node {
	return r.takeWith(x, func(n node) node { return r.Gather(n, rows) })
}

// takeWith applies the element-wise operations of x to the rows that leaf takes from the vectors under them.
func (r *rewriter) takeWith(x node, leaf func(node) node) node {
	known := map[node]node{}
	var take func(n node) node
	take = func(n node) node {
		switch {
		case n.IsScalar():
			return n
		case known[n] != nil:
		case n.Op.Elementwise():
			args := slices.Clone(n.Args)
			for i, arg := range args {
				args[i] = take(arg)
			}
			known[n] = r.Apply(n.Op, args...)
		default:
			known[n] = leaf(n)
		}
		return known[n]
	}
	return take(x)
}

// sumLookups sums source[index] as a weighted sum of the source.
func (r *rewriter) sumLookups(x, weight node) node {
	source := x.Args[0]
	// A dot product is several times quicker than a lookup, and a Concat's parts are summed apart.
	pays := source.Len < x.Len || source.Op == graph.Param && source.Len < 3*x.Len || source.Op == graph.Concat && source.Len == x.Len
	if !pays || !weight.IsConst() {
		return nil
	}
	totals, used := make([]float64, source.Len), make([]float64, source.Len)
	for row, i := range x.Index {
		totals[i] += weight.At(row)
		used[i] = 1
	}
	if source.Op == graph.Param {
		return r.sum(source, r.Vector(totals), source.Len)
	}
	// An element that is never looked up may be NaN, which a weight of 0 would not hide.
	return r.sumWhere(r.Vector(used), true, source, r.Vector(totals), source.Len)
}

// product is scale * weight * core: a scalar, a constant, and a vector that is neither.
type product struct {
	scale, weight node
	core          node // nil for 1
}

// Factor writes x as a scalar, times constant weights, times the rest, which is nil for 1.
func (r *rewriter) Factor(x node) (scalar, weights, rest node) {
	p := r.factor(x)
	return p.scale, p.weight, p.core
}

// factor pulls out of x the factors that are the same for every row, and those that are data.
func (r *rewriter) factor(x node) product {
	one := r.Number(1)
	switch {
	case x.IsScalar():
		return product{x, one, nil}
	case x.IsConst():
		return product{one, x, nil}
	}
	p, known := r.products[x]
	if !known {
		p = r.factorOperation(x)
		// Constants that nearly overflow alone may be balancing the core.
		moderate := func(c float64) bool { return c == 0 || math.Abs(c) > 1e-150 && math.Abs(c) < 1e150 }
		if p.scale == nil || p.scale.IsConst() && (p.scale.Is(0) || !p.scale.All(moderate)) || !p.weight.All(moderate) {
			p = product{one, one, x}
		}
		r.products[x] = p
	}
	return p
}

func (r *rewriter) factorOperation(x node) product {
	if x.Op != graph.Neg && x.Op != graph.Mul && x.Op != graph.Div && x.Op != graph.Square {
		return product{}
	}
	a, b := r.factor(x.Args[0]), r.factor(x.Args[len(x.Args)-1])
	switch {
	case x.Op == graph.Neg:
		return product{r.Neg(a.scale), a.weight, a.core}
	case x.Op == graph.Div && b.core == nil:
		return product{r.Div(a.scale, b.scale), r.Div(a.weight, b.weight), a.core}
	case x.Op == graph.Div:
		if a.core == nil {
			a.core = r.Number(1)
		}
		return product{r.Div(a.scale, b.scale), r.Div(a.weight, b.weight), r.Div(a.core, b.core)}
	}
	c, left := graph.ConstantFactor(a.scale)
	d, right := graph.ConstantFactor(b.scale)
	if !graph.IsNormal(c * d) {
		return product{}
	}
	p := product{r.Scale(c*d, r.Mul(left, right)), r.Mul(a.weight, b.weight), a.core}
	if a.core == nil {
		p.core = b.core
	} else if b.core != nil {
		p.core = r.Apply(graph.Mul, a.core, b.core)
	}
	return p
}
