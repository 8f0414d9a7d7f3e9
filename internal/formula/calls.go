package formula

import (
	"cmp"
	"strings"

	"slicer/internal/formula/graph"
	"slicer/internal/formula/syntax"
	"slicer/internal/prose"
)

// call is a function with its arguments lowered.
type call struct {
	function *function
	syntax   *syntax.Node
	args     []value
	byRow    bool // a density of vectors gives a value for each row, and not their sum
}

func (c call) at() int         { return c.syntax.At }
func (c call) argAt(i int) int { return c.syntax.Args[min(i, len(c.syntax.Args)-1)].Start() }

func (l *lowerer) call(n *syntax.Node) value {
	if len(n.Args) > 1 && n.Args[1].Kind == syntax.Predicate {
		return l.iterate(n)
	}
	if defined := l.functions[n.Text]; defined != nil {
		return l.callDefined(defined, n)
	}
	f := findFunction(n.Text)
	if got := len(n.Args); got != f.arity() && (f.alsoTakes == nil || !f.alsoTakes(got)) {
		l.fail(n.At, "%s takes %s, not %d; write %s", f.name, arguments(f.arity()), got, f.signature())
	}
	if f.name == "len" || f.name == "max" && len(n.Args) == 1 {
		l.asIndex++
		defer func() { l.asIndex-- }()
	}
	c := call{function: f, syntax: n, args: l.lowerAll(n.Args)}
	if f.group == vectors && !keepsShape(n) {
		for i, arg := range c.args {
			c.args[i] = l.fittedPart(n.At, arg)
		}
	}
	if v, ok := l.keptSoftmax(c); ok {
		return v
	}
	l.checkMixing(c)
	return l.apply(c)
}

func (l *lowerer) apply(c call) value {
	f, n := c.function, c.syntax
	if f.lower != nil {
		return f.lower(l, c)
	}
	v := l.elementwise(n.At, f.op, c.args...)
	if f.domains != nil {
		v.fault = cmp.Or(l.supportFault(c), v.fault)
	}
	return v
}

func arguments(n int) string {
	if words := [...]string{"no arguments", "one argument", "two arguments", "three arguments", "four arguments"}; n < len(words) {
		return words[n]
	}
	return prose.Plural(n, "argument")
}

// operand returns argument i, which must have one of the given ranks.
func (l *lowerer) operand(c call, i int, ranks ...int) value {
	v := c.args[i]
	if v.lane != 0 {
		refuse(errNeedsElements)
	}
	var allowed []string
	for _, rank := range ranks {
		if len(v.shape) == rank {
			return v
		}
		allowed = append(allowed, [...]string{"one number", "a vector", "a matrix", "an array of three dimensions"}[rank])
	}
	l.fail(c.argAt(i), "%s needs %s to be %s, not %s", c.function.signature(), c.function.argName(i), strings.Join(allowed, " or "), describe(v.shape))
	return v
}

// fold reduces all the elements of v to one number.
func (l *lowerer) fold(op graph.Op, v value) value {
	result := value{node: l.b.Reduce(op, v.node)}
	if op == graph.Sum && !v.zeroed || op == graph.Prod && v.gate == nil {
		result.fault, result.zeroed = v.fault, v.zeroed
	}
	switch {
	case op == graph.Prod && v.gate != nil && v.node.Len > 0:
		// One hard zero makes the product a hard zero, whatever the other factors are.
		all := l.b.Reduce(graph.Least, l.b.Apply(graph.NotEqual, v.gate, l.b.Number(0)))
		result.node = l.b.Reduce(op, l.b.Spread(v.rest, v.node.Len))
		return l.gated(all, result)
	case op != graph.LogSumExp:
		return l.keepHard(v, result)
	}
	return result
}

func (l *lowerer) reduction(c call) value { return l.fold(c.function.op, l.operand(c, 0, 0, 1, 2, 3)) }

// extreme is min or max: of the elements of one argument, or element-wise across several.
func (l *lowerer) extreme(c call) value {
	if len(c.args) == 1 {
		op := graph.Least
		if c.function.op == graph.Max {
			if last, ok := l.lastGroup(c.args[0]); ok {
				return last
			}
			op = graph.Greatest
		}
		return l.fold(op, l.sample(c, 1))
	}
	result := c.args[0]
	for _, arg := range c.args[1:] {
		result = l.elementwise(c.at(), c.function.op, result, arg)
	}
	return result
}

// sample returns the one argument, which must have at least the given number of elements.
func (l *lowerer) sample(c call, least int) value {
	v := l.operand(c, 0, 0, 1, 2, 3)
	if v.node.Len < least {
		l.fail(c.argAt(0), "%s needs at least %d elements, and this has %d", c.function.name, least, v.node.Len)
	}
	return v
}

func (l *lowerer) mean(c call) value {
	v := l.sample(c, 1)
	return l.elementwise(c.at(), graph.Div, l.fold(graph.Sum, v), l.number(float64(v.node.Len)))
}

func (l *lowerer) sd(c call) value {
	x, b := l.sample(c, 2).node, l.b
	squares := b.Reduce(graph.Sum, b.Apply(graph.Square, b.Apply(graph.Sub, x, l.mean(c).node)))
	return value{node: b.Apply(graph.Sqrt, b.Apply(graph.Div, squares, b.Number(float64(x.Len-1))))}
}

func (l *lowerer) length(c call) value { return l.number(float64(l.anyArray(c).shape[0])) }

// anyArray returns the one argument, which must not be one number.
func (l *lowerer) anyArray(c call) value {
	if len(c.args[0].shape) == maxRank {
		return c.args[0]
	}
	return l.operand(c, 0, 1, 2)
}

func (l *lowerer) dot(c call) value {
	return l.fold(graph.Sum, l.multiply(c.at(), l.operand(c, 0, 1), l.operand(c, 1, 1)))
}

func (l *lowerer) cumsum(c call) value {
	v := l.operand(c, 0, 1)
	return value{node: l.b.Make(graph.CumSum, v.node.Len, 0, v.node), shape: v.shape, labels: v.labels, byRow: v.byRow}
}

func (l *lowerer) pow(c call) value { return l.power(c.at(), c.args[0], c.args[1]) }

func (l *lowerer) log(c call) value {
	v := l.broadcast(c.at(), c.args[0])
	v.node = l.logs().Of(c.args[0].node)
	l.traceFault(c.at(), &v, graph.Log, c.args)
	return v
}

// standardNormal lets the normal distribution functions default to mean 0 and sd 1.
func (l *lowerer) standardNormal(c call) value {
	if len(c.args) == 1 {
		c.args = append(c.args, l.number(0), l.number(1))
	}
	return l.elementwise(c.at(), c.function.op, c.args...)
}
