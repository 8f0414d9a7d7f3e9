package distribution

import (
	"math"
	"slices"

	"slicer/internal/formula/graph"
)

type node = *graph.Node

// Optimizer is what fast forms may ask of the optimiser.
type Optimizer interface {
	// PerGroup is Apply, but a function of looked-up values is computed once for each group.
	PerGroup(op graph.Op, args ...*graph.Node) *graph.Node
	// LogOf is log(x), or y if x is exp(y).
	LogOf(x *graph.Node) *graph.Node
	// Factor writes x as a scalar, times constant weights, times the rest, which is nil for 1.
	Factor(x *graph.Node) (scalar, weights, rest *graph.Node)
	// Bounds holds every element of x.
	Bounds(x *graph.Node) (low, high float64)
	// Moderate is a shape for a form that cancels past graph.LargestModerate.
	// There it is NaN, which sends the evaluation to the careful program.
	Moderate(shape *graph.Node) *graph.Node
	// Careful reports whether this is that program, in which such forms must not be used.
	Careful() bool
}

// Context builds the fast form of one call.
type Context struct {
	graph.Algebra
	Optimizer
	Self graph.Op // the family's own log density
}

// locationScale returns constant - log(scale) - tail(z), where z is
// factor*(y - location)/scale. Those two are the last parameters.
func (c Context) locationScale(y node, parameters []node, constant node, factor float64, tail func(z node) node) node {
	location, scale := parameters[len(parameters)-2], parameters[len(parameters)-1]
	if scale.IsConst() && !scale.Inside(1e-300, math.Inf(1)) {
		return nil
	}
	log, inverse := c.scaleParts(scale)
	z := c.Mul(c.Scale(factor, inverse), c.Sub(y, location))
	return c.Sub(c.Sub(constant, log), tail(z))
}

// scaleParts returns log(s) and 1/s, in the forms that make a bad s density zero.
func (c Context) scaleParts(s node) (log, inverse node) {
	if s.Op == graph.Exp {
		return s.Args[0], c.PerGroup(graph.Exp, c.Neg(s.Args[0]))
	}
	// A parameter times known weights.
	if scalar, weights, rest := c.Factor(s); !s.IsScalar() && rest == nil && weights.Positive() {
		return c.Add(c.Apply(graph.LogScale, scalar), c.Log(weights)), c.Div(c.Apply(graph.InverseScale, scalar), weights)
	}
	return c.PerGroup(graph.LogScale, s), c.PerGroup(graph.InverseScale, s)
}

// awayFromEdges reports whether y is surely positive, and no constant parameter is huge.
func awayFromEdges(y node, parameters []node) bool {
	return y.Positive() && !slices.ContainsFunc(parameters, func(p node) bool { return p.IsConst() && !p.Inside(math.Inf(-1), graph.LargestModerate) })
}

// ifPositive returns logp, or -Inf unless all the parameters are above 0. A NaN is passed on.
func (c Context) ifPositive(logp node, parameters ...node) node {
	for _, p := range parameters {
		if logp != nil && !p.Positive() && p.Op != graph.Exp {
			logp = c.Choose(c.Apply(graph.Less, p, c.Number(math.SmallestNonzeroFloat64)), c.MinusInf(), logp)
		}
	}
	return logp
}

// unlessNegative returns logp, or -Inf for a negative mean.
func (c Context) unlessNegative(logp, mean node) node {
	if low, _ := c.Bounds(mean); low >= 0 {
		return logp
	}
	return c.Choose(c.Apply(graph.Less, mean, c.Number(0)), c.MinusInf(), logp)
}

// logComplement is log(1 - p).
func (c Context) logComplement(p node) node {
	if p.Op == graph.Gather && p.Args[0].Len < p.Len {
		return c.Gather(c.logComplement(p.Args[0]), p.Args[1])
	}
	switch {
	case p.Op == graph.NormalCDF:
		return c.Apply(graph.NormalLCCDF, p.Args...)
	case p.Op == graph.Neg && p.Args[0].Op == graph.Expm1: // the complementary log-log link
		return p.Args[0].Args[0]
	}
	return c.Apply(graph.Log1p, c.Neg(p))
}
