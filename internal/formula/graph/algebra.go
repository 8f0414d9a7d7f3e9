package graph

import "math"

// Algebra is a Builder with short names, and with constant factors merged.
type Algebra struct{ *Builder }

// Add is x + y.
func (a Algebra) Add(x, y *Node) *Node { return a.Apply(Add, x, y) }

// Div is x/y.
func (a Algebra) Div(x, y *Node) *Node { return a.Apply(Div, x, y) }

// Neg is -x.
func (a Algebra) Neg(x *Node) *Node { return a.Scale(-1, x) }

// Log is log(x).
func (a Algebra) Log(x *Node) *Node { return a.Apply(Log, x) }

// Square is x².
func (a Algebra) Square(x *Node) *Node { return a.Apply(Square, x) }

// MinusInf is -Inf.
func (a Algebra) MinusInf() *Node { return a.Number(math.Inf(-1)) }

// Sub is x - y.
func (a Algebra) Sub(x, y *Node) *Node {
	if x.Is(0) {
		return a.Neg(y)
	}
	return a.Apply(Sub, x, y)
}

// Plus is x + c.
func (a Algebra) Plus(x *Node, c float64) *Node { return a.Add(x, a.Number(c)) }

// Mul is x*y.
func (a Algebra) Mul(x, y *Node) *Node {
	if c, ok := x.Number(); ok {
		return a.Scale(c, y)
	}
	if c, ok := y.Number(); ok {
		return a.Scale(c, x)
	}
	return a.Apply(Mul, x, y)
}

// Times is a product in which a zero count wins over an infinite x.
func (a Algebra) Times(count, x *Node) *Node {
	if count.All(func(c float64) bool { return c != 0 }) {
		return a.Mul(count, x)
	}
	return a.Apply(Times, count, x)
}

// Scale returns c*x, as one product even if x has a constant factor of its own.
func (a Algebra) Scale(c float64, x *Node) *Node {
	if factor, rest := ConstantFactor(x); IsNormal(c * factor) {
		c, x = c*factor, rest
	}
	if c == -1 {
		return a.Apply(Neg, x)
	}
	return a.Apply(Mul, a.Number(c), x)
}

// ConstantFactor splits x into a number and the rest.
func ConstantFactor(x *Node) (float64, *Node) {
	switch x.Op {
	case Neg:
		return -1, x.Args[0]
	case Mul:
		if c, ok := x.Args[0].Number(); ok {
			return c, x.Args[1]
		}
	}
	return 1, x
}

// Choose is condition ? then : otherwise.
func (a Algebra) Choose(condition, then, otherwise *Node) *Node {
	if then == otherwise && then.Len >= condition.Len {
		return then
	}
	return a.Apply(Select, condition, then, otherwise)
}
