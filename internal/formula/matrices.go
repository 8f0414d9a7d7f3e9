package formula

import (
	"math"

	"slicer/internal/formula/graph"
	"slicer/internal/special"
)

func (l *lowerer) matvec(c call) value {
	m, v := l.operand(c, 0, 2), l.operand(c, 1, 1)
	if m.shape[1] != v.shape[0] {
		l.fail(c.at(), "cannot multiply %s by %s; the vector needs one element for each column", describe(m.shape), describe(v.shape))
	}
	l.suspectInfinite(c.argAt(0), m)
	return value{node: l.b.Make(graph.MatVec, m.shape[0], 0, m.node, v.node), shape: m.shape[:1]}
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
	l.factorises = true
	v := value{node: l.b.Make(graph.Cholesky, m.node.Len, m.shape[0], m.node), shape: m.shape}
	if v.node.IsConst() && math.IsNaN(v.node.Data[0]) {
		l.fail(c.argAt(i), "%s needs a symmetric, positive definite matrix, and this%s is not; check it, or add a little to its diagonal, as in M + 1e-10*identity(%d)",
			c.function.name, m.origin.aside(), m.shape[0])
	}
	return v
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

func (l *lowerer) multiNormal(c call) value {
	y, mu, factor, b := l.operand(c, 0, 1, 2), l.operand(c, 1, 0, 1), l.factor(c, 2), l.b
	n := factor.shape[0]
	if y.shape[len(y.shape)-1] != n || mu.shape != nil && mu.shape[0] != n {
		l.fail(c.at(), "%s needs y and mu to match Sigma, but they are %s, %s and %s", c.function.signature(), describe(y.shape), describe(mu.shape), describe(factor.shape))
	}
	centre, rows := mu.node, float64(y.node.Len/n)
	if !centre.IsScalar() && centre.Len != y.node.Len {
		centre = b.Gather(centre, b.Generate(y.node.Len, func(i int) float64 { return float64(i % n) }))
	}
	z := b.Make(graph.SolveLower, y.node.Len, n, factor.node, b.Apply(graph.Sub, y.node, centre))
	logVolume := b.Apply(graph.Add, b.Reduce(graph.Sum, b.Apply(graph.Log, l.diagonalOf(factor.node, n, n))), b.Number(float64(n)*special.LogSqrtTwoPi))
	logp := b.Apply(graph.Sub, b.Apply(graph.Mul, b.Number(-0.5), b.Reduce(graph.Sum, b.Apply(graph.Square, z))), b.Apply(graph.Mul, b.Number(rows), logVolume))
	// Done here, so that a mixture gets over one component that fails.
	return value{node: b.Apply(graph.UnlessFailed, logp, b.Slice(factor.node, 0, 1)), fault: l.supportFault(c)}
}
