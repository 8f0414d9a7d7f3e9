package gradient

import (
	"slices"

	"slicer/internal/formula/graph"
)

// term is factor * scalar * vector, where nil stands for 1. The three stay apart for
// as long as they can, so that a sign or a common scale costs no pass over the rows.
type term struct {
	factor         float64
	scalar, vector node
}

func (s *sweep) termOf(x node) term { return s.times(term{factor: 1}, x) }

// product is x*y, where x may be nil for 1.
func (s *sweep) product(x, y node) node {
	switch {
	case x == nil:
		return y
	case s.guarded:
		return s.Apply(graph.HardProduct, x, y)
	case x.ID > y.ID: // one order, so that equal products are one node
		x, y = y, x
	}
	return s.Apply(graph.Mul, x, y)
}

// scaled returns c*t.
func (s *sweep) scaled(c float64, t term) term {
	if c == 0 || graph.IsNormal(c*t.factor) {
		t.factor *= c
	} else {
		t.scalar = s.product(t.scalar, s.Number(c))
	}
	return t
}

// times returns t multiplied by each of the factors.
func (s *sweep) times(t term, factors ...node) term {
	for _, x := range factors {
		c, isNumber := x.Number()
		switch {
		case isNumber:
			t = s.scaled(c, t)
		case x.IsScalar():
			t.scalar = s.product(t.scalar, x)
		default:
			t.vector = s.product(t.vector, x)
		}
	}
	return t
}

// over returns t/x.
func (s *sweep) over(t term, x node) term {
	switch {
	case s.guarded || x.IsConst():
	case x.IsScalar() && t.scalar != nil:
		t.scalar = s.Div(t.scalar, x)
		return t
	case !x.IsScalar() && t.vector != nil:
		t.vector = s.Div(t.vector, x)
		return t
	}
	return s.times(t, s.Div(s.Number(1), x))
}

// where returns t where the condition does, or does not, hold, and 0 elsewhere.
func (s *sweep) where(t term, condition node, holds bool) term {
	part := &t.vector
	if condition.IsScalar() {
		part = &t.scalar
	}
	then, otherwise := *part, s.Number(0)
	if then == nil {
		then = s.Number(1)
	}
	if !holds {
		then, otherwise = otherwise, then
	}
	*part = s.Apply(graph.Select, condition, then, otherwise)
	return t
}

// coefficient is t without its vector.
func (s *sweep) coefficient(t term) node {
	if t.scalar == nil {
		return s.Number(t.factor)
	}
	return s.Scale(t.factor, t.scalar)
}

// value computes t as a node of the given length.
func (s *sweep) value(t term, length int) node {
	c := s.coefficient(t)
	switch {
	case t.vector == nil:
		return s.Spread(c, length)
	case c.Is(1):
		return t.vector
	}
	return s.product(c, t.vector)
}

// summed returns the sum of t over the given number of rows.
func (s *sweep) summed(t term, rows int) term {
	if t.vector == nil {
		return s.scaled(float64(rows), t)
	}
	return s.times(term{factor: t.factor, scalar: t.scalar}, s.Reduce(graph.Sum, t.vector))
}

// mapped applies a linear function to t, a vector of the given length.
func (s *sweep) mapped(t term, length int, f func(x node) node) term {
	x := t.vector
	if x == nil {
		x = s.Spread(s.Number(1), length)
	}
	t.vector = nil
	return s.times(t, f(x))
}

// sum adds terms. All their vectors are added in one pass.
func (s *sweep) sum(terms []term) term {
	if len(terms) == 1 {
		return terms[0]
	}
	var vectors []node
	shares := map[node][]term{}
	for _, t := range terms {
		if t.vector != nil && shares[t.vector] == nil {
			vectors = append(vectors, t.vector)
		}
		shares[t.vector] = append(shares[t.vector], term{factor: t.factor, scalar: t.scalar})
	}
	intercept := s.sumScalars(shares[nil])
	if len(vectors) == 0 {
		return intercept
	}
	if len(vectors) == 1 && intercept.factor == 0 {
		return s.times(s.sumScalars(shares[vectors[0]]), vectors[0])
	}
	args := []node{s.coefficient(intercept)}
	for i, vector := range vectors {
		weight := s.coefficient(s.sumScalars(shares[vector]))
		if s.guarded {
			weight, vectors[i] = s.Number(1), s.product(weight, vector)
		}
		args = append(args, weight)
	}
	return s.termOf(s.Apply(graph.Combine, slices.Concat(args, vectors)...))
}

// sumScalars takes one instruction for each term after the first.
func (s *sweep) sumScalars(terms []term) term {
	constant, total := 0.0, term{}
	for _, t := range terms {
		switch {
		case t.scalar == nil:
			constant += t.factor
		case total.scalar == nil:
			total = t
		case t.factor == -total.factor:
			total.scalar = s.Sub(total.scalar, t.scalar)
		case t.factor == total.factor:
			total.scalar = s.Add(total.scalar, t.scalar)
		default:
			total = term{factor: 1, scalar: s.Add(s.coefficient(total), s.coefficient(t))}
		}
	}
	switch {
	case total.scalar == nil:
		return term{factor: constant}
	case constant == 0:
		return total
	}
	return term{factor: 1, scalar: s.Plus(s.coefficient(total), constant)}
}
