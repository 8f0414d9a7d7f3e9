package optimize

import (
	"slicer/internal/formula/graph"
	"slicer/internal/vec"
)

// counted opens the families of counts, for counts k that are data.
func (r *rewriter) counted(op graph.Op, k node, args []node) node {
	x, trials := args[len(args)-1], r.Number(1)
	if op == graph.Binomial || op == graph.BinomialLogit {
		trials = args[0]
	}
	switch op {
	case graph.NegBinomial, graph.NegBinomialLog:
		return r.negBinomial(op, k, args[0], args[1])
	case graph.Poisson, graph.PoissonLog:
		return r.sub(r.poisson(op, k, x), r.Apply(graph.Lgamma, r.plus(k, 1)))
	}
	failures := r.sub(trials, k)
	if !failures.All(isPlainCount) {
		return nil
	}
	onLogitScale := op == graph.BernoulliLogit || op == graph.BinomialLogit
	if !onLogitScale && x.Op == graph.InvLogit {
		x, onLogitScale = x.Args[0], true
	}
	if onLogitScale && trials.Is(1) {
		return r.neg(r.Apply(graph.Log1pExp, r.mul(r.sub(failures, k), x)))
	}
	ways := r.Number(0)
	if !trials.Is(1) {
		ways = r.Apply(graph.Lchoose, trials, k)
	}
	if onLogitScale {
		return r.sub(r.sub(ways, r.times(k, r.apply(graph.Log1pExp, r.neg(x)))), r.times(failures, r.apply(graph.Log1pExp, x)))
	}
	logp := r.add(r.times(k, r.logOf(x)), r.times(failures, r.logComplement(x)))
	if bounds := r.intervals.of(x); !inside(x, 0, 1) && (bounds.low < 0 || bounds.high > 1 || !x.IsScalar()) {
		invalid := r.Apply(graph.Or, r.Apply(graph.Less, x, r.Number(0)), r.Apply(graph.Less, r.Number(1), x))
		logp = r.choose(invalid, r.minusInf(), logp)
	}
	return r.add(logp, ways)
}

// poisson is the Poisson log probability without its factorial.
func (r *rewriter) poisson(op graph.Op, k, x node) node {
	if op == graph.PoissonLog {
		return r.sub(r.times(k, x), r.apply(graph.Exp, x))
	}
	logRate := r.logOf(x)
	// A known exposure times a rate: the logarithm of the first is data.
	if p := r.factor(x); !x.IsScalar() && p.core != nil && p.scale.Is(1) && positive(p.weight) {
		logRate = r.add(r.log(p.weight), r.logOf(p.core))
	}
	return r.unlessNegative(r.sub(r.times(k, logRate), x), x)
}

// unlessNegative returns logp, or -Inf for a negative mean.
func (r *rewriter) unlessNegative(logp, mean node) node {
	if r.intervals.nonNegative(mean) {
		return logp
	}
	return r.choose(r.Apply(graph.Less, mean, r.Number(0)), r.minusInf(), logp)
}

// negBinomial uses lbeta and log1p_exp, since differences of lgamma and of log
// would cancel at the very large phi that chains do visit.
func (r *rewriter) negBinomial(op graph.Op, k, x, phi node) node {
	ways := func(k node) node {
		return r.choose(k, r.neg(r.add(r.Apply(graph.Lbeta, k, phi), r.log(k))), r.Number(0))
	}
	var coefficient node
	if values := int(vec.Max(k.Data)) + 1; phi.IsScalar() && values < k.Len {
		coefficient = r.Gather(ways(r.Generate(values, func(i int) float64 { return float64(i) })), k)
	} else {
		coefficient = ways(k)
	}
	logMean := x
	if op == graph.NegBinomial {
		logMean = r.logOf(x)
	}
	odds := r.sub(logMean, r.logOf(phi))
	logp := r.sub(r.sub(coefficient, r.times(k, r.Apply(graph.Log1pExp, r.neg(odds)))), r.mul(phi, r.Apply(graph.Log1pExp, odds)))
	if op == graph.NegBinomial {
		logp = r.unlessNegative(logp, x)
	}
	return r.ifPositive(logp, phi)
}
