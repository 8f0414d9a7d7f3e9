package optimize

import (
	"math"
	"slices"

	"slicer/internal/formula/graph"
)

// respell replaces textbook spellings that cancel, such as exp(x) - 1, by
// functions that keep their digits. These keep zeros and signs too, so the pass
// goes wherever the formula is continuous.
func respell(p *pass, n node, _ freedom) node {
	if p.careful && (n.Op == graph.Add || n.Op == graph.Sub) {
		if paired := p.pairGammas(n); paired != nil {
			return paired
		}
	}
	if n.Op == graph.Mul {
		if product := p.countsTimesLog(n); product != nil {
			return product
		}
	}
	n = p.mapArgs(n, func(i int) node {
		if !smooth(n, i) {
			return n.Args[i]
		}
		return p.rewrite(n.Args[i], anyRounding)
	})
	var better node
	switch n.Op {
	case graph.Add, graph.Sub:
		better = p.accurateSum(n)
	case graph.Log:
		better = p.accurateLog(n.Args[0])
	case graph.Div:
		// Each gamma overflows past 171, where their ratio does not.
		if better = p.logistic(n.Args[0], n.Args[1]); hasGammaFactor(n.Args[0]) && hasGammaFactor(n.Args[1]) {
			s := NewLogs(p.Builder).split(n)
			better = p.Mul(s.sign, p.Apply(graph.Exp, p.rewrite(s.log, anyRounding)))
		}
	case graph.Log2, graph.Log10:
		if log := p.accurateLog(n.Args[0]); log != nil {
			better = p.Scale(n.Op.Info().F1(math.E), log)
		}
	case graph.Log1p:
		better = p.log1p(n.Args[0])
	case graph.Pow:
		better = p.accuratePower(n.Args[0], n.Args[1])
	case graph.Lgamma, graph.Lbeta:
		// A difference of two cancels at huge arguments, where the careful form pairs them.
		if !p.careful {
			return p.mapArgs(n, func(i int) node { return p.Moderate(n.Args[i]) })
		}
	}
	// Arithmetic on integers alone is exact as typed, as in 2^k - 1.
	if better == nil || !p.readsReal(n) {
		return n
	}
	return better
}

func (r *rewriter) readsReal(n node) bool {
	reads, known := r.reals[n]
	if !known {
		reads = n.Op == graph.Param && !n.Integer || slices.ContainsFunc(n.Args, r.readsReal)
		r.reals[n] = reads
	}
	return reads
}

// aboutOne writes a sum or difference with 1 as outer*(1 + inner*x), where outer and inner are ±1.
// x is nil if n is no such thing.
func aboutOne(n node) (outer, inner float64, x node) {
	if n.Op != graph.Add && n.Op != graph.Sub {
		return 0, 0, nil
	}
	signs := [2]float64{1, 1 - 2*graph.Truth(n.Op == graph.Sub)}
	for i, arg := range n.Args {
		if c, ok := arg.Number(); ok && math.Abs(c) == 1 {
			outer, x = c*signs[i], n.Args[1-i]
			if inner = signs[1-i] * outer; x.Op == graph.Neg {
				return outer, -inner, x.Args[0]
			}
			return outer, inner, x
		}
	}
	return 0, 0, nil
}

// excess returns x if n is 1 + x, and otherwise nil.
func (r *rewriter) excess(n node) node {
	if outer, inner, x := aboutOne(n); outer == 1 {
		return r.Scale(inner, x)
	}
	return nil
}

func (r *rewriter) accurateSum(n node) node {
	outer, inner, x := aboutOne(n)
	switch {
	case x == nil && n.Op == graph.Sub && n.Args[0].Op == graph.Log && n.Args[1].Op == graph.Log:
		return r.logDifference(n.Args[0].Args[0], n.Args[1].Args[0])
	case x == nil && n.Op == graph.Sub && n.Args[0].Op == graph.Log1p && n.Args[1].Op == graph.Log && n.Args[0].Args[0] == n.Args[1].Args[0]:
		return r.Apply(graph.Log1pExp, r.Neg(n.Args[1]))
	case x == nil && n.Op == graph.Sub:
		if factor, f, sign := commonFactor(n.Args[0], n.Args[1]); f != nil && r.complement(f) != nil {
			return r.Mul(r.Scale(sign, factor), r.complement(f))
		}
		return nil
	case x == nil:
		return nil
	case inner > 0 && (x.Op == graph.Erf || x.Op == graph.Tanh):
		x = r.Apply(x.Op, r.Neg(x.Args[0]))
	case inner > 0:
		return nil
	}
	if complement := r.complement(x); complement != nil {
		return r.Scale(outer, complement)
	}
	return nil
}

// logistic returns 1/(1 + exp(y)) and exp(y)/(1 + exp(y)) as inv_logit, which likelihoods know. Otherwise it returns nil.
func (r *rewriter) logistic(numerator, denominator node) node {
	switch odds := r.excess(denominator); {
	case odds == nil || odds.Op != graph.Exp:
	case numerator.Is(1):
		return r.Apply(graph.InvLogit, r.Neg(odds.Args[0]))
	case numerator == odds:
		return r.Apply(graph.InvLogit, odds.Args[0])
	}
	return nil
}

// commonFactor writes a - b as sign*factor*(1 - f). f is nil unless one is the other times something.
func commonFactor(a, b node) (factor, f node, sign float64) {
	for _, sign := range []float64{1, -1} {
		if i := slices.Index(b.Args, a); i >= 0 && b.Op == graph.Mul {
			return a, b.Args[1-i], sign
		}
		a, b = b, a
	}
	return nil, nil, 0
}

// complement returns 1 - f without the subtraction, or nil.
func (r *rewriter) complement(f node) node {
	if len(f.Args) == 0 {
		return nil
	}
	x := f.Args[0]
	switch f.Op {
	case graph.Exp:
		return r.Neg(r.Apply(graph.Expm1, x))
	case graph.Pow:
		if !f.Args[1].IsConst() && r.intervals.nonNegative(x) {
			return r.Neg(r.Apply(graph.Expm1, r.Times(f.Args[1], r.LogOf(x))))
		}
		if power := r.powerByLog(x, f.Args[1]); power != nil {
			return r.complement(power)
		}
	case graph.Select:
		if then := r.complement(f.Args[1]); then != nil {
			return r.Choose(x, then, r.Apply(graph.Sub, r.Number(1), f.Args[2]))
		}
	case graph.Square:
		if complement := r.complement(x); complement != nil {
			return r.Mul(complement, r.Plus(x, 1))
		}
	case graph.Add, graph.Sub:
		if excess := r.excess(f); excess != nil {
			return r.Neg(excess)
		}
	case graph.Sqrt:
		if excess := r.excess(x); excess != nil {
			return r.Neg(r.Apply(graph.Expm1, r.Scale(0.5, r.Apply(graph.Log1p, excess))))
		}
	case graph.NormalCDF:
		return r.Apply(graph.NormalCDF, r.Neg(x), r.Neg(f.Args[1]), f.Args[2])
	case graph.Erf:
		return r.Apply(graph.Erfc, x)
	case graph.Erfc:
		return r.Apply(graph.Erf, x)
	case graph.InvLogit:
		return r.Apply(graph.InvLogit, r.Neg(x))
	case graph.Tanh:
		return r.Scale(2, r.Apply(graph.InvLogit, r.Scale(-2, x)))
	case graph.Cos:
		return r.Scale(2, r.Square(r.Apply(graph.Sin, r.Scale(0.5, x))))
	case graph.Cosh:
		return r.Scale(-2, r.Square(r.Apply(graph.Sinh, r.Scale(0.5, x))))
	case graph.Div:
		if odds := r.excess(f.Args[1]); odds != nil && x.Is(1) {
			return r.Div(x, r.Add(x, r.Div(x, odds))) // odds/(1 + odds) would be NaN at infinity
		}
	}
	return nil
}

// increment returns x if sum is base + x, and neither is negative. Otherwise it returns nil.
func (r *rewriter) increment(sum, base node) node {
	i := slices.Index(sum.Args, base)
	if sum.Op != graph.Add || i < 0 || base.IsConst() || !r.intervals.nonNegative(base) || !r.intervals.nonNegative(sum.Args[1-i]) {
		return nil
	}
	return sum.Args[1-i]
}

// logDifference returns log(a) - log(b) where one is the other plus something, or nil.
func (r *rewriter) logDifference(a, b node) node {
	if x := r.increment(a, b); x != nil {
		return r.Apply(graph.Log1pExp, r.Sub(r.LogOf(x), r.LogOf(b)))
	}
	if x := r.increment(b, a); x != nil {
		return r.Neg(r.Apply(graph.Log1pExp, r.Sub(r.LogOf(x), r.LogOf(a))))
	}
	return nil
}

// accurateLog returns log(x), or nil if the plain logarithm is as good.
func (r *rewriter) accurateLog(x node) node {
	if excess := r.excess(x); excess != nil {
		return r.log1p(excess)
	}
	switch x.Op {
	case graph.Abs:
		if excess := r.excess(x.Args[0]); excess != nil {
			// |1 + y| is 1 + max(y, -2 - y).
			return r.Apply(graph.Log1p, r.Apply(graph.Max, excess, r.Sub(r.Number(-2), excess)))
		}
		if r.intervals.nonNegative(x.Args[0]) {
			return r.accurateLog(x.Args[0])
		}
	case graph.Div:
		return r.logDifference(x.Args[0], x.Args[1])
	case graph.Erfc:
		return logErfc(r.Algebra, x.Args[0])
	}
	return nil
}

func logErfc(a graph.Algebra, x node) node {
	return a.Plus(a.Apply(graph.NormalLCCDF, x, a.Number(0), a.Number(math.Sqrt(0.5))), math.Ln2)
}

func (r *rewriter) log1p(x node) node {
	switch c, f := graph.ConstantFactor(x); {
	case c == 1 && f.Op == graph.Square:
		return r.Apply(graph.Log1pSquare, f.Args[0])
	case c == 1 && f.Op == graph.Exp:
		return r.Apply(graph.Log1pExp, f.Args[0])
	case c == -1 && f.Op == graph.Exp:
		return r.Apply(graph.Log1mExp, f.Args[0])
	case c == -1 && f.Op == graph.InvLogit:
		return r.Neg(r.Apply(graph.Log1pExp, f.Args[0]))
	case c == -1 && f.Op == graph.NormalCDF:
		return r.Apply(graph.NormalLCCDF, f.Args...)
	}
	return r.Apply(graph.Log1p, x)
}

// accuratePower returns (1 + x)^big without forming 1 + x, or nil for any other power.
func (r *rewriter) accuratePower(base, exponent node) node {
	if exponent.IsScalar() && exponent.All(func(p float64) bool { return math.Abs(p) <= mostFactors }) {
		return nil
	}
	return r.powerByLog(base, exponent)
}

// powerByLog returns a power through the accurate logarithm of its base, or nil if that has none.
func (r *rewriter) powerByLog(base, exponent node) node {
	log := r.accurateLog(base)
	if log == nil || base.Op == graph.Abs {
		return nil
	}
	power := r.Apply(graph.Exp, r.Times(exponent, log))
	if r.intervals.nonNegative(base) {
		return power
	}
	return r.Choose(r.Apply(graph.Less, r.Number(0), base), power, r.Apply(graph.Pow, base, exponent))
}

// countsTimesLog makes k*log(p) zero in a row where the data k are 0 and p has rounded
// to 0, as a likelihood means it. The quick form gives NaN there, and so asks the careful one.
func (p *pass) countsTimesLog(n node) node {
	for i, counts := range n.Args {
		log := n.Args[1-i]
		if !counts.IsConst() || counts.All(func(k float64) bool { return k != 0 }) || !isLogarithm(log, 4) {
			continue
		}
		if !p.careful {
			p.limited = true
			return nil
		}
		floor := p.Choose(counts, p.MinusInf(), p.Number(-math.MaxFloat64))
		return p.Mul(counts, p.Apply(graph.Max, p.rewrite(log, anyRounding), floor))
	}
	return nil
}

// isLogarithm looks so many levels deep, since the log of a product or a sum has been taken apart.
func isLogarithm(n node, depth int) bool {
	switch n.Op {
	case graph.Log, graph.Log1p, graph.LogAbsSum:
		return true
	case graph.Add, graph.Sub, graph.Mul, graph.Times, graph.Select:
		return depth > 0 && slices.ContainsFunc(n.Args, func(arg node) bool { return isLogarithm(arg, depth-1) })
	}
	return false
}
