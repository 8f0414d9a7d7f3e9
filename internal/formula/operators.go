package formula

import (
	"math"

	"slicer/internal/formula/graph"
	"slicer/internal/formula/syntax"
)

func (l *lowerer) unary(n *syntax.Node) value {
	x := l.lower(n.Args[0])
	switch n.Text {
	case "not":
		return l.test(n.At, graph.Equal, x, l.number(0))
	case "-":
		return l.gated(x.gate, l.elementwise(n.At, graph.Neg, x.ungated()))
	}
	return x
}

func (l *lowerer) binary(n *syntax.Node) value {
	x := l.lower(n.Args[0])
	// A constant that settles the answer protects the right side, as in i > 0 and v[i-1] > 0.
	if c, ok := x.node.Number(); ok && x.shape == nil && l.inMap() && (n.Text == "and" && c == 0 || n.Text == "or" && c != 0) {
		return l.test(n.At, graph.NotEqual, x, l.number(0))
	}
	y := l.lower(n.Args[1])
	switch n.Text {
	case "+":
		return l.additive(n.At, graph.Add, x, y)
	case "-":
		return l.additive(n.At, graph.Sub, x, y)
	case "*":
		return l.multiply(n.At, x, y)
	case "/":
		return l.gated(x.gate, l.elementwise(n.At, graph.Div, x.ungated(), y))
	case "%":
		return l.elementwise(n.At, graph.Mod, x, y)
	case "^":
		return l.power(n.At, x, y)
	case "and":
		return l.test(n.At, graph.And, x, y)
	case "or":
		return l.test(n.At, graph.Or, x, y)
	}
	if l.fit != nil {
		return l.spanForNewRows(n, x, y)
	}
	return l.span(n, x, y)
}

func (l *lowerer) power(at int, base, exponent value) value {
	if base.node.Is(math.E) && base.shape == nil {
		return l.elementwise(at, graph.Exp, exponent)
	}
	return l.elementwise(at, graph.Pow, base, exponent)
}

// test applies an operation whose result is 0 or 1, and whose zero is hard.
func (l *lowerer) test(at int, op graph.Op, x, y value) value {
	v := l.elementwise(at, op, x, y)
	v.gate, v.rest, v.indicator = v.node, l.b.Number(1), true
	return v
}

// additive keeps the zero of a sum of comparisons hard, as in 1 - (x>0).
func (l *lowerer) additive(at int, op graph.Op, x, y value) value {
	v := l.elementwise(at, op, x, y)
	if x.indicator && (y.indicator || y.node.Is(1)) || y.indicator && x.node.Is(1) {
		v.gate, v.rest, v.indicator = v.node, v.node, true
	}
	return v
}

func (l *lowerer) multiply(at int, x, y value) value {
	gate := x.gate
	v := l.elementwise(at, graph.Mul, x.ungated(), y.ungated())
	switch {
	case gate == nil:
		gate = y.gate
	case y.gate != nil:
		gate = l.b.Apply(graph.And, gate, y.gate)
	}
	v = l.gated(gate, v)
	v.indicator = x.indicator && y.indicator
	return v
}

// ungated is the value without its hard zero. Its node may be a scalar though its shape is not.
func (v value) ungated() value {
	if v.gate != nil {
		v.node, v.gate = v.rest, nil
	}
	return v
}

// gated returns v where gate holds, and exactly 0 elsewhere.
func (l *lowerer) gated(gate *graph.Node, v value) value {
	if gate != nil {
		v.gate, v.rest, v.fault = gate, v.node, nil
		v.node = l.b.Apply(graph.Select, gate, v.rest, l.b.Number(0))
	}
	return v
}

func (l *lowerer) chain(n *syntax.Node) value {
	operands := make([]value, len(n.Args))
	for i, arg := range n.Args {
		operands[i] = l.lowerUnread(arg)
	}
	if len(n.Links) == 1 && (n.Links[0] == "==" || n.Links[0] == "!=") {
		if same, ok := l.sameLabels(n, operands[0], operands[1]); ok {
			return same
		}
	}
	for i, operand := range operands {
		operands[i] = l.numeric(operand)
	}
	var all value
	for i, link := range n.Links {
		x, y, op := operands[i], operands[i+1], graph.Less
		switch link {
		case ">":
			x, y = y, x
		case ">=":
			x, y, op = y, x, graph.LessEqual
		case "<=":
			op = graph.LessEqual
		case "==":
			op = graph.Equal
		case "!=":
			op = graph.NotEqual
		}
		if holds := l.test(n.At, op, x, y); i == 0 {
			all = holds
		} else {
			all = l.test(n.At, graph.And, all, holds)
		}
	}
	return all
}

func (l *lowerer) conditional(n *syntax.Node) value {
	condition := l.lower(n.Args[0])
	if c, ok := condition.node.Number(); ok && condition.shape == nil && condition.lane == 0 {
		if c != 0 {
			return l.settled(n.At, n.Args[1], n.Args[2])
		}
		return l.settled(n.At, n.Args[2], n.Args[1])
	}
	then, otherwise := l.lower(n.Args[1]), l.lower(n.Args[2])
	v := l.elementwise(n.At, graph.Select, condition, then, otherwise)
	switch {
	case otherwise.node.Is(0) && otherwise.node.Origin == nil:
		v.gate, v.rest = condition.node, then.node
	case then.node.Is(0) && then.node.Origin == nil:
		v.gate, v.rest = l.b.Apply(graph.Equal, condition.node, then.node), otherwise.node
	}
	return v
}

// settled is a conditional whose condition is a constant. The branch not taken
// still has a say in the shape, unless it cannot be computed, as in i > 0 ? v[i-1] : 0.
func (l *lowerer) settled(at int, taken, skipped *syntax.Node) value {
	v := l.lower(taken)
	var other value
	if attempt(func() { other = l.lower(skipped) }) == nil {
		if both := l.broadcast(at, v, other); v.shape == nil && both.shape != nil {
			v = value{node: l.b.Spread(v.node, other.node.Len), shape: both.shape, labels: both.labels, byRow: both.byRow}
		}
	}
	if taken.Kind == syntax.Number && taken.Value == 0 {
		v.gate, v.rest = v.node, v.node
	}
	return v
}
