package optimize

import (
	"math"
	"slices"

	"slicer/internal/formula/graph"
)

// Logs takes logarithms of expressions without ever forming the expressions,
// which may overflow or underflow where their logarithms do not.
type Logs struct {
	graph.Algebra
	intervals intervals
	splits    map[node]signed
	extremes  map[node]bool
}

// signed stands for sign*exp(log). The sign is 1 or -1, and may be one scalar for a whole vector.
type signed struct{ log, sign node }

// NewLogs returns a Logs that builds with b.
func NewLogs(b *graph.Builder) *Logs {
	return &Logs{Algebra: graph.Algebra{Builder: b}, intervals: intervals{}, splits: map[node]signed{}, extremes: map[node]bool{}}
}

// OfDensity returns log(x), with the logarithm pushed as far in as it goes.
// It is NaN where x is negative.
func (l *Logs) OfDensity(x node) node {
	s := l.split(x)
	switch {
	case s.sign.Is(1):
		return s.log
	case s.sign.Op == graph.Polarity && s.sign.Args[0] == x:
		return l.Log(x)
	}
	negative := l.Apply(graph.And, l.Apply(graph.Less, s.sign, l.Number(0)), l.Apply(graph.Less, l.MinusInf(), s.log))
	return l.Choose(negative, l.Number(math.NaN()), s.log)
}

// Of returns log(x), pushed in only if x could leave the range of floats.
func (l *Logs) Of(x node) node {
	if l.mayLeaveRange(x) {
		return l.OfDensity(x)
	}
	return l.Log(x)
}

// ArgumentOf returns the innermost expression whose logarithm log is, or nil.
func (l *Logs) ArgumentOf(log node) (x node) {
	for candidate, s := range l.splits {
		if s.log == log && candidate.ID < log.ID && (x == nil || candidate.ID < x.ID) {
			x = candidate
		}
	}
	return x
}

// definition is x, or for a constant that may have left the range of floats, how it was computed.
func definition(x node) node {
	if x.Origin != nil && !x.All(graph.IsNormal) {
		return x.Origin
	}
	return x
}

// GoesInside reports whether Of would push a logarithm into x.
func (l *Logs) GoesInside(x node) bool { return l.mayLeaveRange(x) }

// mayLeaveRange reports whether x can overflow or underflow at moderate arguments.
// A sum of other terms is cheaper, and as good, computed as it stands.
func (l *Logs) mayLeaveRange(x node) bool {
	const smallPower = 4
	extreme, known := l.extremes[x]
	if known {
		return extreme
	}
	switch d := definition(x); d.Op {
	case graph.Exp, graph.Expm1, graph.Sinh, graph.Cosh, graph.Gamma, graph.Erfc, graph.InvLogit, graph.NormalCDF, graph.Prod:
		extreme = true
	case graph.Pow:
		extreme = !d.Args[1].All(func(p float64) bool { return math.Abs(p) <= smallPower }) || l.mayLeaveRange(d.Args[0])
	case graph.Select:
		extreme = l.mayLeaveRange(d.Args[1]) || l.mayLeaveRange(d.Args[2])
	case graph.Add, graph.Sub, graph.Mul, graph.Div, graph.Neg, graph.Square, graph.Sqrt, graph.Cbrt, graph.Abs, graph.Min, graph.Max,
		graph.Sum, graph.Least, graph.Greatest, graph.Concat, graph.Slice, graph.Gather, graph.Pick:
		extreme = slices.ContainsFunc(d.Args, l.mayLeaveRange)
	}
	l.extremes[x] = extreme
	return extreme
}

func (l *Logs) split(x node) signed {
	s, known := l.splits[x]
	if !known {
		s = l.push(x, definition(x))
		l.splits[x] = s
	}
	return s
}

func (l *Logs) unsigned(log node) signed { return signed{log, l.Number(1)} }

// leaf computes x and then takes its logarithm.
func (l *Logs) leaf(x node) signed {
	if l.intervals.nonNegative(x) {
		return l.unsigned(l.Log(x))
	}
	return signed{l.Log(l.Apply(graph.Abs, x)), l.Apply(graph.Polarity, x)}
}

// push splits x, which is computed as d.
func (l *Logs) push(x, d node) signed {
	arg := func(i int) signed { return l.split(d.Args[i]) }
	switch d.Op {
	case graph.Mul:
		return signed{l.Add(arg(0).log, arg(1).log), l.Mul(arg(0).sign, arg(1).sign)}
	case graph.Div:
		return signed{l.Sub(arg(0).log, arg(1).log), l.Mul(arg(0).sign, arg(1).sign)}
	case graph.Neg:
		return signed{arg(0).log, l.Neg(arg(0).sign)}
	case graph.Abs:
		return l.unsigned(arg(0).log)
	case graph.Square:
		return l.unsigned(l.Scale(2, arg(0).log))
	case graph.Sqrt:
		return l.unsigned(l.Scale(0.5, l.OfDensity(d.Args[0])))
	case graph.Cbrt:
		return signed{l.Scale(1.0/3, arg(0).log), arg(0).sign}
	case graph.Pow:
		return l.power(d.Args[0], d.Args[1])
	case graph.Select:
		return signed{l.Apply(graph.Select, d.Args[0], arg(1).log, arg(2).log), l.chooseSign(d.Args[0], arg(1).sign, arg(2).sign)}
	case graph.Prod:
		sign := arg(0).sign
		if sign.IsScalar() && d.Args[0].Len%2 == 0 {
			sign = l.Number(1)
		}
		return signed{l.Reduce(graph.Sum, arg(0).log), l.Reduce(graph.Prod, sign)}
	}
	if !l.mayLeaveRange(x) {
		return l.leaf(x)
	}
	if s, ok := l.pushFunction(d); ok {
		return s
	}
	switch d.Op {
	case graph.Add:
		return l.sumOfTwo(arg(0), arg(1))
	case graph.Sub:
		if p := d.Args[1]; d.Args[0].Is(1) && p.Op == graph.NormalCDF {
			return l.unsigned(l.Apply(graph.NormalLCCDF, p.Args...))
		}
		if complement := l.withoutCommonFactor(d.Args[0], d.Args[1]); complement != nil {
			return l.split(complement)
		}
		// One minus a logistic function is its mirror image.
		if p := arg(1); d.Args[0].Is(1) && p.sign.Is(1) && p.log.Op == graph.Neg && p.log.Args[0].Op == graph.Log1pExp {
			return l.unsigned(l.Neg(l.Apply(graph.Log1pExp, l.Neg(p.log.Args[0].Args[0]))))
		}
		return l.sumOfTwo(arg(0), signed{arg(1).log, l.Neg(arg(1).sign)})
	case graph.Sum:
		return l.sumOfMany(arg(0))
	case graph.Concat, graph.Slice, graph.Gather, graph.Pick:
		return signed{l.move(d, func(s signed) node { return s.log }), l.moveSigns(d)}
	}
	// The least or greatest, which the logarithm keeps if nothing is negative.
	if l.anySigned(d) {
		return l.leaf(x)
	}
	return l.unsigned(l.move(d, func(s signed) node { return s.log }))
}

// withoutCommonFactor returns a - a*f as a*(1 - f), and likewise its mirror image, or nil.
// The logarithm of the product would round away a tiny log(f).
func (l *Logs) withoutCommonFactor(a, b node) node {
	if factor, f, sign := commonFactor(a, b); f != nil && !factor.Is(1) {
		return l.Mul(l.Scale(sign, factor), l.Sub(l.Number(1), f))
	}
	return nil
}

// pushFunction splits the functions that have a logarithm of their own.
func (l *Logs) pushFunction(d node) (signed, bool) {
	x, minusOne := d.Args[0], l.Number(-1)
	halved := func(s signed) signed { return signed{l.Plus(s.log, -math.Ln2), s.sign} }
	switch d.Op {
	case graph.Exp:
		return l.unsigned(x), true
	case graph.Expm1:
		return l.sumOfTwo(l.unsigned(x), signed{l.Number(0), minusOne}), true
	case graph.Cosh:
		return halved(l.sumOfTwo(l.unsigned(x), l.unsigned(l.Neg(x)))), true
	case graph.Sinh:
		return halved(l.sumOfTwo(l.unsigned(x), signed{l.Neg(x), minusOne})), true
	case graph.Gamma:
		if l.intervals.nonNegative(x) {
			return l.unsigned(l.Apply(graph.Lgamma, x)), true
		}
		return signed{l.Apply(graph.Lgamma, x), l.Apply(graph.GammaPolarity, x)}, true
	case graph.Erfc:
		return l.unsigned(logErfc(l.Algebra, x)), true
	case graph.InvLogit:
		return l.unsigned(l.Neg(l.Apply(graph.Log1pExp, l.Neg(x)))), true
	case graph.NormalCDF:
		return l.unsigned(l.Apply(graph.NormalLCDF, d.Args...)), true
	}
	return signed{}, false
}

func (l *Logs) chooseSign(condition, then, otherwise node) node {
	if then == otherwise {
		return then
	}
	return l.Apply(graph.Select, condition, then, otherwise)
}

// operands are the arguments of d that hold values, not indices.
func operands(d node) []node {
	if d.Op == graph.Gather || d.Op == graph.Pick {
		return d.Args[:1]
	}
	return d.Args
}

func (l *Logs) anySigned(d node) bool {
	return slices.ContainsFunc(operands(d), func(x node) bool { return !l.split(x).sign.Is(1) })
}

// move applies the operation of d to one part of each operand.
func (l *Logs) move(d node, part func(signed) node) node {
	args := slices.Clone(d.Args)
	for i, x := range operands(d) {
		args[i] = l.Spread(part(l.split(x)), x.Len)
	}
	return l.With(d, args)
}

func (l *Logs) moveSigns(d node) node {
	if !l.anySigned(d) {
		return l.Number(1)
	}
	return l.move(d, func(s signed) node { return s.sign })
}

func (l *Logs) power(base, exponent node) signed {
	s := l.split(base)
	switch {
	case s.sign.Is(1), exponent.All(func(p float64) bool { return math.Mod(p, 2) == 0 }):
		return l.unsigned(l.Times(exponent, s.log))
	case exponent.All(func(p float64) bool { return math.Abs(math.Mod(p, 2)) == 1 }):
		return signed{l.Mul(exponent, s.log), s.sign}
	case exponent.All(func(p float64) bool { return p != math.Floor(p) }):
		return l.unsigned(l.Mul(exponent, l.OfDensity(base)))
	}
	// A fractional power of a negative base has a NaN sign, which goes into the
	// logarithm so that a later square or abs cannot hide it. Zero has no sign.
	sign := l.Apply(graph.Pow, l.Choose(l.Apply(graph.Less, l.MinusInf(), s.log), s.sign, l.Number(1)), exponent)
	return signed{l.Add(l.Times(exponent, s.log), l.Apply(graph.Mul, l.Number(0), sign)), sign}
}

func (l *Logs) sumOfTwo(a, b signed) signed {
	switch {
	case a.sign != b.sign:
		return signed{l.Apply(graph.LogAbsSum, a.log, b.log, a.sign, b.sign), l.Apply(graph.SumPolarity, a.log, b.log, a.sign, b.sign)}
	case a.log.Is(0):
		return signed{l.Apply(graph.Log1pExp, b.log), a.sign}
	case b.log.Is(0):
		return signed{l.Apply(graph.Log1pExp, a.log), a.sign}
	}
	return signed{l.Apply(graph.LogAddExp, a.log, b.log), a.sign}
}

func (l *Logs) sumOfMany(terms signed) signed {
	if terms.sign.IsScalar() {
		return signed{l.Reduce(graph.LogSumExp, terms.log), terms.sign}
	}
	top := l.Reduce(graph.Greatest, terms.log)
	shift := l.Choose(l.Apply(graph.Less, l.Apply(graph.Abs, top), l.Number(math.Inf(1))), top, l.Number(0))
	total := l.leaf(l.Reduce(graph.Sum, l.Mul(terms.sign, l.Apply(graph.Exp, l.Sub(terms.log, shift)))))
	return signed{l.Add(shift, total.log), total.sign}
}
