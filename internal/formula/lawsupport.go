package formula

import (
	"cmp"
	"math"
	"slices"

	"slicer/internal/formula/graph"
)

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
		fault = cmp.Or(fault, l.arcFault(d))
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
	return slices.ContainsFunc(d.parts, func(part *law) bool {
		return part.allows(i, x) && (x != 0 || part.hasAtom() == d.hasAtom())
	})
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
