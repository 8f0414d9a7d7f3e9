package formula

import (
	"math"
	"slices"

	"slicer/internal/formula/graph"
	"slicer/internal/formula/syntax"
)

// variate is the left side of a statement.
type variate struct {
	value
	syntax *syntax.Node
}

// logDensity returns the log density of each observation in y. A family of vectors gives
// their sum instead, unless each is set.
func (l *lowerer) logDensity(d *law, y variate, each bool) value {
	at := d.syntax.At
	switch d.form {
	case plainFamily:
		return l.apply(d.call(y, each))
	case truncated:
		inner := l.logDensity(d.parts[0], y, each)
		v := l.elementwise(at, graph.Sub, inner, l.logMass(d.parts[0], d.args[0], d.args[1]))
		return l.zeroOutside(at, v, y.value, d.args[0], d.args[1])
	case censored:
		return l.elementwise(at, graph.Select, d.args[0], l.logTail(d.parts[0], y.value), l.logDensity(d.parts[0], y, each))
	case zeroInflated:
		extra := l.logOf(at, d.args[0])
		rest := l.elementwise(at, graph.Add, l.logOf(at, l.complement(at, d.args[0])), l.logDensity(d.parts[0], y, each))
		if d.discrete() || d.parts[0].hasAtom() {
			extra = l.elementwise(at, graph.LogAddExp, extra, rest)
		}
		return l.elementwise(at, graph.Select, l.elementwise(at, graph.Equal, y.value, l.number(0)), extra, rest)
	}
	return l.mix(d, func(part *law) value {
		v := l.logDensity(part, y, true)
		if !d.hasAtom() || part.hasAtom() {
			return v
		}
		// At 0 the other terms are probabilities, and a continuous part gives a single value none.
		return l.elementwise(at, graph.Select, l.elementwise(at, graph.Equal, y.value, l.number(0)), l.number(math.Inf(-1)), v)
	})
}

// call is a family's density, as if that had been typed.
func (d *law) call(y variate, each bool) call {
	n := &syntax.Node{Kind: syntax.Call, At: d.syntax.At, Args: slices.Concat([]*syntax.Node{y.syntax}, d.typed)}
	return call{function: d.density, syntax: n, args: slices.Concat([]value{y.value}, d.args), byRow: each}
}

func (l *lowerer) logOf(at int, x value) value {
	v := l.broadcast(at, x)
	v.node = l.logs().Of(x.node)
	return v
}

func (l *lowerer) complement(at int, p value) value {
	return l.elementwise(at, graph.Sub, l.number(1), p)
}

// mix is the log of a mixture's weighted sum of exp(term).
func (l *lowerer) mix(d *law, term func(part *law) value) (total value) {
	for k, part := range d.parts {
		weighted := l.elementwise(d.syntax.At, graph.Add, l.logOf(d.syntax.At, d.args[k]), term(part))
		if k == 0 {
			total = weighted
		} else {
			total = l.elementwise(d.syntax.At, graph.LogAddExp, total, weighted)
		}
	}
	return total
}

// isShare reports whether a mixture's first argument is the weight of the first of two parts.
func isShare(w value, parts int) bool {
	return parts == 2 && (w.shape == nil || len(w.shape) == 1 && (w.shape[0] != 2 || w.byRow && !w.node.IsConst()))
}

// mixtureWeights returns one weight for each part, with sum 1.
func (l *lowerer) mixtureWeights(d *law) []value {
	w, count, at := d.args[0], len(d.parts), d.typed[0].Start()
	if isShare(w, count) {
		return []value{w, l.complement(at, w)}
	}
	if len(w.shape) == 0 || w.shape[len(w.shape)-1] != count {
		l.fail(at, "a mixture of %d parts needs %[1]d weights, and this is %s; write them as a vector, or a row for each observation", count, describe(w.shape))
	}
	weights, total := make([]value, count), l.number(0)
	for k := range weights {
		if len(w.shape) == 1 {
			weights[k] = l.row(w, k)
		} else {
			weights[k] = l.block(at, w, [2]value{l.everyPosition(w, 0), l.number(float64(k))})
		}
		total = l.elementwise(at, graph.Add, total, weights[k])
	}
	if i := slices.IndexFunc(total.node.Data, func(x float64) bool { return !(math.Abs(x-1) < 1e-6) }); i >= 0 {
		l.fail(at, "the weights of a mixture must add up to 1, and these come to %v%s; divide them by their sum", total.node.Data[i], l.whence(total, i))
	}
	// A negative weight must stay negative, and so outside the support, even if all are.
	total = l.elementwise(at, graph.Abs, total)
	for k := range weights {
		weights[k] = l.elementwise(at, graph.Div, weights[k], total)
	}
	return weights
}

// logMass is log P(lower <= Y <= upper).
func (l *lowerer) logMass(d *law, lower, upper value) value {
	at := d.syntax.At
	switch d.form {
	case truncated:
		from, to := l.elementwise(at, graph.Max, lower, d.args[0]), l.elementwise(at, graph.Min, upper, d.args[1])
		share := l.elementwise(at, graph.Sub, l.logMass(d.parts[0], from, to), l.logMass(d.parts[0], d.args[0], d.args[1]))
		return l.elementwise(at, graph.Select, l.elementwise(at, graph.LessEqual, from, to), share, l.number(math.Inf(-1)))
	case zeroInflated:
		rest := l.elementwise(at, graph.Add, l.logOf(at, l.complement(at, d.args[0])), l.logMass(d.parts[0], lower, upper))
		both := l.elementwise(at, graph.LogAddExp, l.logOf(at, d.args[0]), rest)
		return l.elementwise(at, graph.Select, l.between(at, l.number(0), lower, upper), both, rest)
	case mixture:
		return l.mix(d, func(part *law) value { return l.logMass(part, lower, upper) })
	}
	v := l.broadcast(at, slices.Concat([]value{lower, upper}, d.args)...)
	parameters := make([]*graph.Node, len(d.args))
	for i, arg := range d.args {
		parameters[i] = arg.node
	}
	v.node = l.b.Spread(d.family.LogMass(graph.Algebra{Builder: l.b}, lower.node, upper.node, parameters), elements(v.shape))
	return v
}

// logTail is log P(Y > y).
func (l *lowerer) logTail(d *law, y value) value {
	at := d.syntax.At
	if d.discrete() {
		y = l.elementwise(at, graph.Add, y, l.number(1))
	} else if d.hasAtom() {
		y = l.elementwise(at, graph.Add, y, l.number(math.SmallestNonzeroFloat64))
	}
	return l.logMass(d, y, l.number(math.Inf(1)))
}

func (l *lowerer) between(at int, y, lower, upper value) value {
	return l.elementwise(at, graph.And, l.elementwise(at, graph.LessEqual, lower, y), l.elementwise(at, graph.LessEqual, y, upper))
}

// zeroOutside makes a log density -inf where y is out of bounds. It costs nothing where y never is.
func (l *lowerer) zeroOutside(at int, v, y, lower, upper value) value {
	inside := l.between(at, y, lower, upper)
	isBounded := y.node.Op == graph.Param &&
		lower.node.All(func(x float64) bool { return x <= y.node.Lower }) && upper.node.All(func(x float64) bool { return x >= y.node.Upper })
	if isBounded || inside.node.All(func(x float64) bool { return x != 0 }) {
		return v
	}
	return l.elementwise(at, graph.Select, inside, v, l.number(math.Inf(-1)))
}
