package gradient

import (
	"slices"

	"slicer/internal/formula/graph"
)

// throughWhole passes t, the adjoint of a node that is not element-wise, on to its arguments.
func (s *sweep) throughWhole(n node, t term) {
	x := n.Args[0]
	// linear gives x the result of an operation on the adjoint.
	linear := func(f func(adjoint node) node) { s.add(x, s.mapped(t, n.Len, f)) }
	switch n.Op {
	case graph.Sum:
		s.add(x, t)
	case graph.Slice:
		a := &s.adjoints[x.ID]
		a.slices = append(a.slices, Part{n.Offset, s.value(t, n.Len)})
	case graph.Concat:
		s.split(t, n.Args)
	case graph.Gather:
		s.throughGather(n, t)
	case graph.Pick:
		linear(func(adjoint node) node { return s.Make(graph.Unpick, x.Len, n.Offset, adjoint, n.Args[1]) })
	case graph.Prod:
		s.add(x, s.times(t, s.Make(graph.OtherFactors, x.Len, 0, x)))
	case graph.Least, graph.Greatest:
		// Elements that tie share the derivative, in case they are the same expression.
		ties := s.Apply(graph.Equal, x, n)
		s.add(x, s.over(s.times(t, ties), s.Reduce(graph.Sum, ties)))
	case graph.LogSumExp:
		s.add(x, s.times(t, s.Apply(graph.Exp, s.Sub(x, n))))
	case graph.CumSum:
		linear(func(adjoint node) node { return s.Make(graph.SuffixSum, x.Len, 0, adjoint) })
	case graph.Diag:
		linear(func(adjoint node) node {
			return s.Gather(adjoint, s.Generate(x.Len, func(i int) float64 { return float64(i * (x.Len + 1)) }))
		})
	case graph.Distances:
		linear(func(adjoint node) node { return s.Make(graph.DistancesAdjoint, x.Len, n.Offset, x, adjoint) })
	case graph.Cholesky:
		linear(func(adjoint node) node { return s.Make(graph.CholeskyAdjoint, x.Len, n.Offset, n, adjoint) })
	case graph.MatVec:
		s.throughMatVec(n, t)
	case graph.SolveLower:
		s.throughSolve(n, t)
	case graph.TriangleNorm:
		s.throughTriangleNorm(n, t)
	case graph.Call:
		s.throughCall(n, t)
	default:
		panic("gradient: an operation has no rule")
	}
}

// severalParts is the number of scalars from which one pass over a vector beats an instruction for each.
const severalParts = 4

// split gives each of the parts of a vector its share of t.
func (s *sweep) split(t term, parts []node) {
	if t.vector != nil && len(parts) >= 2*severalParts {
		t = s.termOf(s.value(t, t.vector.Len))
	}
	offset := 0
	for _, part := range parts {
		if s.active(part) {
			share := term{factor: t.factor, scalar: t.scalar}
			if t.vector != nil {
				share = s.times(share, s.Slice(t.vector, offset, part.Len))
			}
			s.add(part, share)
		}
		offset += part.Len
	}
}

func (s *sweep) throughGather(n node, t term) {
	x, index := n.Args[0], n.Args[1]
	looksUp := func(v node) bool { return v.Op == graph.Gather && v.Args[0] == x }
	switch v := t.vector; {
	case x.IsScalar():
		s.add(x, s.summed(t, n.Len))
	case v != nil && v.Op == graph.Sub && looksUp(v.Args[0]) && looksUp(v.Args[1]) && !s.guarded:
		// Differences between neighbours, as in a spatial prior, are summed straight from x, which is shorter than they are.
		for i, side := range v.Args {
			share := term{factor: t.factor * (1 - 2*float64(i)), scalar: t.scalar}
			if side == n {
				s.add(x, s.times(share, s.Make(graph.Scatter, x.Len, 0, s.Spread(s.Number(1), n.Len), index), x))
			} else {
				s.add(x, s.times(share, s.Make(graph.Scatter, x.Len, 0, x, index, side.Args[1])))
			}
		}
	default:
		s.add(x, s.mapped(t, n.Len, func(adjoint node) node { return s.Make(graph.Scatter, x.Len, 0, adjoint, index) }))
	}
}

func (s *sweep) throughCall(n node, t term) {
	length := 0
	for _, arg := range n.Args {
		length += arg.Len
	}
	guarded := int(graph.Truth(s.guarded))
	s.split(s.mapped(t, n.Len, func(adjoint node) node { return s.Make(graph.CallAdjoint, length, guarded, n, adjoint) }), n.Args)
}

func (s *sweep) throughMatVec(n node, t term) {
	matrix, v := n.Args[0], n.Args[1]
	if s.active(matrix) {
		s.add(matrix, s.mapped(t, n.Len, func(adjoint node) node { return s.Make(graph.Outer, matrix.Len, v.Len, adjoint, v) }))
	}
	if !s.active(v) {
		return
	}
	if s.guarded && matrix.IsConst() {
		// A row of zeros is a hard zero, whose adjoint may be infinite.
		t = s.times(t, s.Generate(n.Len, func(i int) float64 {
			return graph.Truth(slices.ContainsFunc(matrix.Data[i*v.Len:][:v.Len], func(x float64) bool { return x != 0 }))
		}))
	}
	s.add(v, s.mapped(t, n.Len, func(adjoint node) node { return s.Make(graph.MatTVec, v.Len, 0, matrix, adjoint) }))
}

func (s *sweep) throughSolve(n node, t term) {
	factor, side := n.Args[0], n.Offset
	solved := func(adjoint node) node { return s.Make(graph.SolveUpper, n.Len, side, factor, adjoint) }
	s.add(n.Args[1], s.mapped(t, n.Len, solved))
	if s.active(factor) {
		// What this puts above the diagonal is ignored by CholeskyAdjoint.
		s.add(factor, s.mapped(s.scaled(-1, t), n.Len, func(adjoint node) node { return s.Make(graph.Outer, factor.Len, side, solved(adjoint), n) }))
	}
}

// throughTriangleNorm computes 2Rᵀ(Rc), since a stored RᵀR would lose the digits that R keeps.
func (s *sweep) throughTriangleNorm(n node, t term) {
	c, rest := n.Args[1:], n.Args[0].Data
	side := len(c)
	r, transposed := make([]float64, side*side), make([]float64, side*side)
	for row := range side {
		for column := row; column < side; column++ {
			r[row*side+column], transposed[column*side+row], rest = rest[0], rest[0], rest[1:]
		}
	}
	residual := s.Make(graph.MatTVec, side, 0, s.Vector(transposed), s.Concat(c...))
	s.split(s.times(s.scaled(2, t), s.Make(graph.MatTVec, side, 0, s.Vector(r), residual)), c)
}
