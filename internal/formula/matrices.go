package formula

import (
	"math"

	"slicer/internal/formula/graph"
)

func (l *lowerer) matvec(c call) value {
	m, v := l.operand(c, 0, 2), l.operand(c, 1, 1)
	if m.shape[1] != v.shape[0] {
		l.fail(c.at(), "cannot multiply %s by %s; the vector needs one element for each column", describe(m.shape), describe(v.shape))
	}
	l.suspectInfinite(c.argAt(0), m)
	return value{node: l.b.Make(graph.MatVec, m.shape[0], 0, m.node, v.node), shape: m.shape[:1], labels: Axes{m.labels[0]}, byRow: m.byRow}
}

// square returns the shape of an n by n matrix, if that is within the limits.
func (l *lowerer) square(at int, n float64) []int {
	l.checkSize(at, n*n)
	return []int{int(n), int(n)}
}

func (l *lowerer) identity(c call) value {
	n := l.whole(c.argAt(0), c.args[0], "the size of a matrix")
	if n < 1 {
		l.fail(c.argAt(0), "the size of a matrix must be at least 1, not %v", n)
	}
	shape := l.square(c.at(), n)
	return value{node: l.b.Make(graph.Diag, elements(shape), 0, l.b.Spread(l.b.Number(1), shape[0])), shape: shape}
}

func (l *lowerer) diag(c call) value {
	v := l.operand(c, 0, 1, 2)
	if len(v.shape) == 2 {
		n := min(v.shape[0], v.shape[1])
		return value{node: l.diagonalOf(v.node, n, v.shape[1]), shape: []int{n}}
	}
	shape := l.square(c.at(), float64(v.shape[0]))
	return value{node: l.b.Make(graph.Diag, elements(shape), 0, v.node), shape: shape}
}

func (l *lowerer) diagonalOf(matrix *graph.Node, length, width int) *graph.Node {
	return l.b.Gather(matrix, l.b.Generate(length, func(i int) float64 { return float64(i * (width + 1)) }))
}

func (l *lowerer) cholesky(c call) value { return l.factor(c, 0) }

// factor returns the Cholesky factor of argument i.
func (l *lowerer) factor(c call, i int) value {
	m := l.operand(c, i, 2)
	switch side := m.shape[0]; {
	case side != m.shape[1] || side == 0:
		l.fail(c.argAt(i), "%s needs a square matrix, not %s", c.function.name, describe(m.shape))
	case side > MaxFactorSide:
		l.fail(c.argAt(i), "a matrix to be factorised can have at most %d rows, and this has %d; use fewer points", MaxFactorSide, side)
	}
	if p := l.computed[m.node]; p != nil && p.Constraint == Correlation {
		return value{node: p.factor.Lower, shape: m.shape}
	}
	l.factorises = true
	v := value{node: l.b.Make(graph.Cholesky, m.node.Len, m.shape[0], m.node), shape: m.shape}
	if v.node.IsConst() && math.IsNaN(v.node.Data[0]) {
		l.fail(c.argAt(i), "%s needs a symmetric, positive definite matrix, and this%s is not; check it, or add a little to its diagonal, as in M + 1e-10*identity(%d)",
			c.function.name, m.origin.aside(), m.shape[0])
	}
	return v
}

// solve multiplies by the inverse of L and then by its transpose, where L is the factor of A.
// Two triangular solves would cost less, but only the lower one has a gradient.
func (l *lowerer) solve(c call) value {
	factor, right := l.factor(c, 0), l.operand(c, 1, 1, 2)
	side := factor.shape[0]
	if right.shape[0] != side {
		l.fail(c.at(), "cannot solve %s for %s; the second needs a row for each row of the first", describe(factor.shape), describe(right.shape))
	}
	eachRow := func(v value) value {
		return value{node: l.b.Make(graph.SolveLower, v.node.Len, side, factor.node, v.node), shape: v.shape}
	}
	unit := value{node: l.b.Make(graph.Diag, side*side, 0, l.b.Spread(l.b.Number(1), side)), shape: factor.shape}
	if len(right.shape) == 1 {
		right = eachRow(right)
	} else {
		right = l.transposed(eachRow(l.transposed(right)))
	}
	c.args = []value{eachRow(unit), right}
	return l.matmul(c)
}

func (l *lowerer) expQuadCov(c call) value {
	x, alpha, rho, b := l.operand(c, 0, 1, 2), l.operand(c, 1, 0).node, l.operand(c, 2, 0).node, l.b
	if x.node.Len == 0 {
		l.fail(c.argAt(0), "%s needs at least one point", c.function.name)
	}
	shape := l.square(c.at(), float64(x.shape[0]))
	distances := b.Make(graph.Distances, elements(shape), x.width(), x.node)
	valid := b.Apply(graph.And, b.Apply(graph.Less, b.Number(0), alpha), b.Apply(graph.Less, b.Number(0), rho))
	variance := b.Apply(graph.Select, valid, b.Apply(graph.Square, alpha), b.Number(math.NaN()))
	decay := b.Apply(graph.Div, b.Number(-0.5), b.Apply(graph.Square, rho))
	return value{node: b.Apply(graph.Mul, variance, b.Apply(graph.Exp, b.Apply(graph.Mul, decay, distances))), shape: shape}
}

func (l *lowerer) scaleRows(c call) value {
	v, m := l.operand(c, 0, 1), l.operand(c, 1, 2)
	return l.elementwise(c.at(), graph.Mul, l.along(c, v, m, 0), m)
}

func (l *lowerer) scaleRowsAndColumns(c call) value {
	m, v := l.operand(c, 0, 2), l.operand(c, 1, 1)
	return l.elementwise(c.at(), graph.Mul, l.elementwise(c.at(), graph.Mul, l.along(c, v, m, 0), l.along(c, v, m, 1)), m)
}

// along repeats v to the shape of m, with an element for each row (axis 0) or each column (axis 1).
func (l *lowerer) along(c call, v, m value, axis int) value {
	if v.shape[0] != m.shape[axis] {
		l.fail(c.at(), "%s cannot scale %s by %s; the vector needs one element for each %s", c.function.name, describe(m.shape), describe(v.shape), [...]string{"row", "column"}[axis])
	}
	index := l.b.Generate(m.node.Len, func(i int) float64 { return float64([...]int{i / m.shape[1], i % m.shape[1]}[axis]) })
	return value{node: l.b.Gather(v.node, index), shape: m.shape}
}
