package distribution

import (
	"math"
	"slices"

	"slicer/internal/formula/graph"
	"slicer/internal/special"
)

// Tails describes the distribution function of a family.
type Tails struct {
	// Log is one of special's tail functions, which see only valid arguments inside the support.
	Log   func(side special.Side, y, a, b, c float64) float64
	Slope special.TailSlope
	Cost  float64
	// Fast is to a tail what Family.Fast is to the log density.
	Fast func(c Context, side special.Side, y *graph.Node, parameters []*graph.Node) *graph.Node

	lower, upper graph.Op
}

// TailOp is the operation that computes LogCDF or LogCCDF.
func (f *Family) TailOp(side special.Side) graph.Op {
	if side == special.Upper {
		return f.Tails.upper
	}
	return f.Tails.lower
}

// LogCDF is log P(Y <= y). Like the log density, it is -Inf for an invalid parameter.
func (f *Family) LogCDF(y float64, parameters []float64) float64 {
	return f.logTail(special.Lower, argumentsOf(y, parameters))
}

// LogCCDF is log P(Y > y).
func (f *Family) LogCCDF(y float64, parameters []float64) float64 {
	return f.logTail(special.Upper, argumentsOf(y, parameters))
}

func (f *Family) logTail(side special.Side, x arguments) float64 {
	if !f.valid(&x) || math.IsNaN(x[0]) {
		if slices.ContainsFunc(x[:], math.IsNaN) {
			return math.NaN()
		}
		return math.Inf(-1)
	}
	if empty, outside := f.emptyTail(&x); outside {
		return math.Log(graph.Truth(side != empty))
	}
	return f.Tails.Log(side, x[0], x[1], x[2], x[3])
}

// emptyTail reports whether y has the whole support on one side, and which tail is then empty. It rounds a count down.
func (f *Family) emptyTail(x *arguments) (empty special.Side, outside bool) {
	if f.support.Integer {
		x[0] = math.Floor(x[0])
	}
	if lower := f.support.Lower.at(x); x[0] < lower || x[0] == lower && !f.support.Integer && !f.Circular || math.IsInf(x[0], -1) {
		return special.Lower, true
	}
	return special.Upper, x[0] >= f.support.Upper.at(x) && !f.Circular || math.IsInf(x[0], 1)
}

func (f *Family) tailPartial(side special.Side, i int, x arguments) float64 {
	if _, outside := f.emptyTail(&x); outside || f.Args[i].Domain.Whole() {
		return 0
	}
	tail := f.logTail(side, x)
	if tail == 0 && !f.support.Integer {
		return 0
	}
	// Further out than this, the difference of the two logarithms has lost its digits.
	const farOut = -1e6
	hazard := special.Exp(f.LogDensity.Scalar(x[0], x[1], x[2], x[3]) - tail)
	if partial := -side.Sign() * hazard * f.Tails.Slope(i, x[0], x[1], x[2], x[3]); tail > farOut && !math.IsNaN(partial) {
		return partial
	}
	at, size := x[i], math.Abs(x[i])
	if f.Args[i].Domain.Holds(-1) {
		size = max(size, 1)
	} else if size == 0 {
		return 0 // at the edge of its domain, where no difference fits
	}
	return graph.Difference(func(v float64) float64 { x[i] = at + (v-1)*size; return f.logTail(side, x) }, 1) / size
}

func (f *Family) registerTail(side special.Side) graph.Op {
	const checks = 40 // nanoseconds on the parameters and the support
	info := graph.Info{Cost: checks + f.Tails.Cost, LogProbability: true}
	info.Partial = func(i int, y, a, b, c float64) float64 { return f.tailPartial(side, i, arguments{y, a, b, c}) }
	switch len(f.Args) {
	case 2:
		info.F2 = func(y, a float64) float64 { return f.logTail(side, arguments{y, a}) }
	case 3:
		info.F3 = func(y, a, b float64) float64 { return f.logTail(side, arguments{y, a, b}) }
	default:
		info.F4 = func(y, a, b, c float64) float64 { return f.logTail(side, arguments{y, a, b, c}) }
	}
	info.Counts, info.Edges = f.op.Info().Counts, f.op.Info().Edges
	return graph.Register(info)
}

// LogMass is log P(lower <= Y <= upper), element by element.
func (f *Family) LogMass(a graph.Algebra, lower, upper *graph.Node, parameters []*graph.Node) *graph.Node {
	if f.Discrete() {
		lower = a.Plus(a.Apply(graph.Ceil, lower), -1)
	}
	tail := func(side special.Side, y node) node {
		return a.Apply(f.TailOp(side), slices.Concat([]node{y}, parameters)...)
	}
	switch {
	case lower.Is(math.Inf(-1)):
		return tail(special.Lower, upper)
	case upper.Is(math.Inf(1)):
		return tail(special.Upper, lower)
	}
	difference := func(side special.Side, near, far node) node {
		larger := tail(side, near)
		return a.Add(larger, a.Apply(graph.Log1mExp, a.Sub(tail(side, far), larger)))
	}
	// Far up, the lower tails both round to 1.
	farUp := a.Apply(graph.Less, a.Number(-math.Ln2), tail(special.Lower, lower))
	return a.Choose(farUp, difference(special.Upper, lower, upper), difference(special.Lower, upper, lower))
}

// survival is the fast form of an upper tail that is exp(-hazard), for times that are surely positive.
func survival(hazard func(c Context, y node, p []node) node) func(Context, special.Side, node, []node) node {
	return func(c Context, side special.Side, y node, p []node) node {
		if side == special.Lower || c.Careful() || !awayFromEdges(y, p) {
			return nil
		}
		return c.ifPositive(c.Neg(hazard(c, y, p)), p...)
	}
}

func expandTail(c Context, n node) node {
	if n.IsScalar() || n.Op < Families[0].op {
		return nil
	}
	for i := range Families {
		if t := &Families[i].Tails; t.Fast != nil && (n.Op == t.lower || n.Op == t.upper) {
			return t.Fast(c, n.Op == t.upper, n.Args[0], n.Args[1:])
		}
	}
	return nil
}
