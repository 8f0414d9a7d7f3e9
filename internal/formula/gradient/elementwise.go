package gradient

import (
	"math"
	"slices"

	"slicer/internal/formula/graph"
	"slicer/internal/special"
)

// throughElements passes t, the adjoint of an element-wise node, on to its arguments.
func (s *sweep) throughElements(n node, t term) {
	var done []int
	if n.Op == graph.Combine {
		done = s.throughWeights(n, t)
	}
	for i, arg := range n.Args {
		if !carries(n, i) || !s.active(arg) || slices.Contains(done, i) {
			continue
		}
		share := s.chain(n, i, t)
		if arg.IsScalar() {
			share = s.summed(share, n.Len)
		}
		s.add(arg, share)
	}
}

// throughWeights gives the weights of a long Combine their dot products all at
// once, and returns which arguments those are.
func (s *sweep) throughWeights(n node, t term) (done []int) {
	k := len(n.Args) / 2
	var weights, columns []node
	var factors []float64 // taken off the weights, which are then often slices of one vector
	for i := 1; i <= k; i++ {
		if s.active(n.Args[i]) {
			factor, weight := graph.ConstantFactor(n.Args[i])
			done, factors, weights, columns = append(done, i), append(factors, factor), append(weights, weight), append(columns, n.Args[k+i])
		}
	}
	if len(weights) < severalParts || t.vector == nil || s.guarded {
		return nil
	}
	products := s.mapped(t, n.Len, func(adjoint node) node {
		return s.Make(graph.Dots, len(columns), 0, append([]node{adjoint}, columns...)...)
	})
	if slices.Min(factors) == slices.Max(factors) {
		factors = factors[:1]
	}
	s.split(s.times(products, s.Vector(factors)), weights)
	return done
}

// chain returns t times the derivative of n by argument i.
func (s *sweep) chain(n node, i int, t term) term {
	if len(n.Args) == 1 {
		if share, ok := s.chainUnary(n, t); ok {
			return share
		}
	} else if share, ok := s.chainSeveral(n, i, t); ok {
		return share
	}
	// A derivative takes four arguments, and ignores those that the operation has not.
	padding := slices.Repeat([]node{s.Number(0)}, 4-len(n.Args))
	return s.times(t, s.Apply(n.Op.Partial(i), slices.Concat(n.Args, padding)...))
}

func (s *sweep) chainUnary(n node, t term) (share term, ok bool) {
	x, one := n.Args[0], s.Number(1)
	f := func(op graph.Op) node { return s.Apply(op, x) }
	oneLessSquare := func() node { return s.Mul(s.Sub(one, x), s.Plus(x, 1)) }
	switch n.Op {
	case graph.Moderate:
		share = t
	case graph.Neg:
		share = s.scaled(-1, t)
	case graph.Square:
		share = s.times(s.scaled(2, t), x)
	case graph.Abs:
		share = s.times(t, f(graph.Polarity))
	case graph.Sqrt:
		share = s.over(s.scaled(0.5, t), n)
	case graph.Cbrt:
		share = s.over(s.scaled(1.0/3, t), s.Square(n))
	case graph.Exp:
		share = s.times(t, n)
	case graph.Expm1:
		share = s.times(t, f(graph.Exp))
	case graph.Log, graph.LogScale:
		share = s.over(t, x)
	case graph.Log1p:
		share = s.over(t, s.Plus(x, 1))
	case graph.Log2:
		share = s.over(s.scaled(1/math.Ln2, t), x)
	case graph.Log10:
		share = s.over(s.scaled(1/math.Ln10, t), x)
	case graph.Sin:
		share = s.times(t, f(graph.Cos))
	case graph.Cos:
		share = s.times(s.scaled(-1, t), f(graph.Sin))
	case graph.Tan:
		share = s.times(t, s.Plus(s.Square(n), 1))
	case graph.Asin:
		share = s.over(t, s.Apply(graph.Sqrt, oneLessSquare()))
	case graph.Acos:
		share = s.over(s.scaled(-1, t), s.Apply(graph.Sqrt, oneLessSquare()))
	case graph.Atan:
		share = s.over(t, s.Plus(s.Square(x), 1))
	case graph.Sinh:
		share = s.times(t, f(graph.Cosh))
	case graph.Cosh:
		share = s.times(t, f(graph.Sinh))
	case graph.Tanh:
		share = s.times(s.scaled(4, t), s.logisticSlope(s.Scale(2, x)))
	case graph.Asinh:
		share = s.over(t, s.Apply(graph.Cosh, n))
	case graph.Acosh:
		share = s.over(t, s.Apply(graph.Sinh, n))
	case graph.Atanh:
		share = s.over(t, oneLessSquare())
	case graph.Gamma:
		share = s.times(t, n, f(graph.Digamma))
	case graph.Lgamma, graph.SummedLgamma:
		share = s.times(t, f(graph.Digamma))
	case graph.Erf:
		share = s.times(s.scaled(2/math.SqrtPi, t), s.Apply(graph.Exp, s.Neg(s.Square(x))))
	case graph.Erfc:
		share = s.times(s.scaled(-2/math.SqrtPi, t), s.Apply(graph.Exp, s.Neg(s.Square(x))))
	case graph.Logit:
		share = s.over(t, s.Mul(x, s.Sub(one, x)))
	case graph.InvLogit:
		share = s.times(t, n, s.Apply(graph.InvLogit, s.Neg(x)))
	case graph.Log1pExp:
		share = s.times(t, f(graph.InvLogit))
	case graph.Log1mExp:
		share = s.over(s.scaled(-1, t), s.Apply(graph.Expm1, s.Neg(x)))
	case graph.Log1pSquare:
		share = s.times(s.scaled(2, t), s.Div(x, s.Plus(s.Square(x), 1)))
	case graph.InverseScale:
		share = s.times(s.scaled(-1, t), n, n)
	default:
		return t, false
	}
	return share, true
}

// logisticSlope is p(1 - p) for p = inv_logit(x), with its digits in both tails.
func (s *sweep) logisticSlope(x node) node {
	p := s.Apply(graph.InvLogit, s.Neg(s.Apply(graph.Abs, x)))
	return s.Mul(p, s.Sub(s.Number(1), p))
}

func (s *sweep) chainSeveral(n node, i int, t term) (share term, ok bool) {
	a, b := n.Args[0], n.Args[1]
	own, other, sign := n.Args[i], n.Args[1-min(i, 1)], 1-2*float64(i)
	switch n.Op {
	case graph.Add, graph.UnlessFailed:
		share = t
	case graph.Sub:
		share = s.scaled(sign, t)
	case graph.Mul, graph.Times:
		share = s.times(t, other)
	case graph.Div:
		if share = s.over(t, b); i == 1 {
			share = s.times(s.scaled(-1, share), n)
		}
	case graph.Combine:
		if k := len(n.Args) / 2; i == 0 {
			share = t
		} else {
			share = s.times(t, n.Args[1+(i-1+k)%(2*k)])
		}
	case graph.Select:
		share = s.where(t, a, i == 1)
	case graph.Min:
		share = s.where(t, s.Apply(graph.Less, a, b), i == 0)
	case graph.Max:
		share = s.where(t, s.Apply(graph.Less, b, a), i == 0)
	case graph.Mod:
		if share = t; i == 1 {
			share = s.times(t, s.Apply(graph.Round, s.Div(s.Sub(n, a), b)))
		}
	case graph.Pow:
		if i == 0 {
			share = s.times(t, b, s.Apply(graph.Pow, a, s.Plus(b, -1)))
		} else {
			share = s.times(t, n, s.Log(a))
		}
	case graph.Atan2:
		share = s.over(s.times(s.scaled(sign, t), other), s.Add(s.Square(a), s.Square(b)))
	case graph.Lbeta:
		share = s.times(s.scaled(-1, t), s.Apply(graph.DigammaDiff, own, other))
	case graph.Lchoose:
		if rest := s.Plus(s.Sub(a, b), 1); i == 0 {
			share = s.times(t, s.Apply(graph.DigammaDiff, rest, b))
		} else {
			share = s.times(t, s.Sub(s.Apply(graph.Digamma, rest), s.Apply(graph.Digamma, s.Plus(b, 1))))
		}
	case graph.LgammaRatio:
		if i == 1 {
			share = s.times(t, s.Apply(graph.DigammaDiff, b, n.Args[2]))
		} else {
			share = s.times(t, s.Apply(graph.Digamma, a))
		}
	case graph.LogAddExp:
		// One logistic function serves both arguments, whose shares add up to 1.
		weight := s.Apply(graph.FirstShare, a, b)
		if i == 1 {
			weight = s.Sub(s.Number(1), weight)
		}
		share = s.times(t, weight)
	case graph.LogisticLoss, graph.BinaryLoss:
		slope, _ := n.Op.Slope()
		share = s.times(t, s.Apply(slope, n.Args...))
	case graph.LogAbsSum:
		share = s.times(t, s.Apply(graph.Exp, s.Sub(own, n)), n.Args[2+i], s.Apply(graph.SumPolarity, n.Args...))
	case graph.OverVariance:
		if i == 0 {
			share = s.over(s.over(t, b), b)
		} else {
			share = s.over(s.times(s.scaled(-2, t), n), b)
		}
	case graph.NormalCDF, graph.NormalLCDF, graph.NormalLCCDF:
		share = s.chainNormal(n, i, t)
	default:
		return t, false
	}
	return share, true
}

// chainNormal differentiates the normal distribution function, or the logarithm of a tail.
func (s *sweep) chainNormal(n node, i int, t term) term {
	z := s.Div(s.Sub(n.Args[0], n.Args[1]), n.Args[2])
	if n.Op == graph.NormalLCCDF {
		z, t = s.Neg(z), s.scaled(-1, t)
	}
	logDensity := s.Plus(s.Scale(-0.5, s.Square(z)), -special.LogSqrtTwoPi)
	var slope node
	if n.Op == graph.NormalCDF {
		slope = s.Apply(graph.Exp, logDensity)
	} else {
		// So deep in the tail the two logarithms cancel, and two terms of Mills' ratio are enough.
		const deep = -400
		asymptote := s.Sub(s.Div(s.Number(-1), z), z)
		slope = s.Choose(s.Apply(graph.Less, z, s.Number(deep)), asymptote, s.Apply(graph.Exp, s.Sub(logDensity, n)))
	}
	t = s.over(s.times(t, slope), n.Args[2])
	switch {
	case i == 0:
		return t
	case i == 1:
		return s.scaled(-1, t)
	case n.Op == graph.NormalLCCDF:
		return s.times(t, z)
	}
	return s.times(s.scaled(-1, t), z)
}
