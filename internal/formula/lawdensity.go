package formula

import (
	"cmp"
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
		if d.discrete() {
			extra = l.elementwise(at, graph.LogAddExp, extra, rest)
		}
		return l.elementwise(at, graph.Select, l.elementwise(at, graph.Equal, y.value, l.number(0)), extra, rest)
	}
	return l.mix(d, func(part *law) value { return l.logDensity(part, y, true) })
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

// lawFault finds data for which a form has no density, whatever the parameters are.
func (l *lowerer) lawFault(d *law, y variate) (fault error) {
	d.walk(func(part *law) { fault = cmp.Or(fault, l.argumentFault(part, y)) })
	if fault != nil || !d.isUnivariate() {
		return fault
	}
	if y.node.Op == graph.Param && !y.node.Integer && d.discrete() {
		return l.supportFault(d.first().call(y, false))
	}
	for i, x := range y.node.Data {
		if !d.allows(i, x) {
			return l.errorf(y.syntax.Start(), "outside the support: this %s distribution cannot give %v%s; correct the data, or choose a distribution that allows it",
				d.syntax.Text, x, l.whence(y.value, i))
		}
	}
	return nil
}

func (l *lowerer) argumentFault(d *law, y variate) error {
	must := func(v value, what string, holds func(float64) bool) error {
		if i := slices.IndexFunc(v.node.Data, func(x float64) bool { return !holds(x) }); i >= 0 {
			return l.errorf(d.typed[0].Start(), "%s needs %s, but it is %v%s; write %s", d.syntax.Text, what, v.node.Data[i], l.whence(v, i), forms[d.form].example)
		}
		return nil
	}
	var fault error
	switch d.form {
	case plainFamily:
		if d.family != nil {
			y.value = value{node: l.b.Vector(nil)}
			fault = l.supportFault(d.call(y, false))
		}
	case truncated:
		fault = must(l.elementwise(d.syntax.At, graph.Sub, d.args[1], d.args[0]), "the upper bound minus the lower to be above 0",
			func(x float64) bool { return x > 0 || x == 0 && d.discrete() })
	case censored:
		fault = must(d.args[0], "its flag to be 0 or 1", func(x float64) bool { return x == 0 || x == 1 })
	default:
		for _, weight := range d.args {
			fault = cmp.Or(fault, must(weight, "each chance to be from 0 to 1", func(x float64) bool { return x >= 0 && x <= 1 }))
		}
	}
	for _, arg := range d.args {
		fault = cmp.Or(fault, arg.fault)
	}
	return fault
}

// allows reports whether observation i could be x for some values of the parameters.
func (d *law) allows(i int, x float64) bool {
	at := func(v value, otherwise float64) float64 {
		if !v.node.IsConst() {
			return otherwise
		}
		return v.node.At(i)
	}
	switch d.form {
	case plainFamily:
		lower, upper := d.familyBounds(at)
		return d.family.Args[0].Domain.Holds(x) && lower <= x && x <= upper
	case truncated:
		return at(d.args[0], x) <= x && x <= at(d.args[1], x) && d.parts[0].allows(i, x)
	case censored:
		return x == 0 && at(d.args[0], 1) == 1 || d.parts[0].allows(i, x)
	case zeroInflated:
		return x == 0 || d.parts[0].allows(i, x)
	}
	return slices.ContainsFunc(d.parts, func(part *law) bool { return part.allows(i, x) })
}

// familyBounds is a family's support. known gives an argument's value, or the infinity passed to it.
func (d *law) familyBounds(known func(arg value, otherwise float64) float64) (lower, upper float64) {
	support := d.family.Support()
	lower, upper = support.Lower.Offset, support.Upper.Offset
	if support.Lower.Arg > 0 {
		lower += known(d.args[support.Lower.Arg-1], math.Inf(-1))
	}
	if support.Upper.Arg > 0 {
		upper += known(d.args[support.Upper.Arg-1], math.Inf(1))
	}
	return lower, upper
}

// bounds holds every value that a law can give, for any element and any parameters.
func (d *law) bounds() (lower, upper float64) {
	switch {
	case d.family != nil:
		return d.familyBounds(farthest)
	case d.multivariate != nil:
		return d.multivariateBounds()
	}
	lower, upper = math.Inf(1), math.Inf(-1)
	for _, part := range d.parts {
		from, to := part.bounds()
		lower, upper = min(lower, from), max(upper, to)
	}
	switch d.form {
	case truncated:
		return max(lower, farthest(d.args[0], math.Inf(-1))), min(upper, farthest(d.args[1], math.Inf(1)))
	case zeroInflated:
		return min(lower, 0), max(upper, 0)
	}
	return lower, upper
}

// farthest is how far any element of v can go towards an infinity.
func farthest(v value, infinity float64) float64 {
	switch n := v.node; {
	case n.Op == graph.Param && infinity < 0:
		return n.Lower
	case n.Op == graph.Param:
		return n.Upper
	case len(n.Data) == 0:
		return infinity
	case infinity < 0:
		return slices.Min(n.Data)
	default:
		return slices.Max(n.Data)
	}
}

func (d *law) multivariateBounds() (lower, upper float64) {
	switch {
	case !d.discrete():
		return math.Inf(-1), math.Inf(1)
	case d.rank() == 0:
		return 0, float64(d.multivariate.Categories(d.size()) - 1)
	}
	return 0, math.Inf(1)
}

// size is the K of a multivariate family, or 0 if its arguments do not tell.
func (d *law) size() int {
	if i := d.multivariate.SizeArg; i > 0 && d.args[i-1].shape != nil {
		return d.args[i-1].shape[len(d.args[i-1].shape)-1]
	}
	return 0
}
