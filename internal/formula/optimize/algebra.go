// Package optimize rewrites graphs: densities into log densities, and log
// densities into forms that give the same value, up to rounding, in less time.
package optimize

import (
	"math"

	"slicer/internal/formula/graph"
)

type node = *graph.Node

// algebra is a Builder with short names, and with constant factors merged.
type algebra struct{ *graph.Builder }

func (a algebra) add(x, y node) node { return a.Apply(graph.Add, x, y) }
func (a algebra) div(x, y node) node { return a.Apply(graph.Div, x, y) }
func (a algebra) neg(x node) node    { return a.scale(-1, x) }
func (a algebra) log(x node) node    { return a.Apply(graph.Log, x) }
func (a algebra) square(x node) node { return a.Apply(graph.Square, x) }
func (a algebra) minusInf() node     { return a.Number(math.Inf(-1)) }

func (a algebra) sub(x, y node) node {
	if x.Is(0) {
		return a.neg(y)
	}
	return a.Apply(graph.Sub, x, y)
}

func (a algebra) plus(x node, c float64) node { return a.add(x, a.Number(c)) }

func (a algebra) mul(x, y node) node {
	if c, ok := x.Number(); ok {
		return a.scale(c, y)
	}
	if c, ok := y.Number(); ok {
		return a.scale(c, x)
	}
	return a.Apply(graph.Mul, x, y)
}

// times is a product in which a zero count wins over an infinite x.
func (a algebra) times(count, x node) node {
	if count.All(func(c float64) bool { return c != 0 }) {
		return a.mul(count, x)
	}
	return a.Apply(graph.Times, count, x)
}

// scale returns c*x, as one product even if x has a constant factor of its own.
func (a algebra) scale(c float64, x node) node {
	if factor, rest := constantFactor(x); graph.IsNormal(c * factor) {
		c, x = c*factor, rest
	}
	if c == -1 {
		return a.Apply(graph.Neg, x)
	}
	return a.Apply(graph.Mul, a.Number(c), x)
}

// constantFactor splits x into a number and the rest.
func constantFactor(x node) (float64, node) {
	switch x.Op {
	case graph.Neg:
		return -1, x.Args[0]
	case graph.Mul:
		if c, ok := x.Args[0].Number(); ok {
			return c, x.Args[1]
		}
	}
	return 1, x
}

func (a algebra) choose(condition, then, otherwise node) node {
	if then == otherwise && then.Len >= condition.Len {
		return then
	}
	return a.Apply(graph.Select, condition, then, otherwise)
}
