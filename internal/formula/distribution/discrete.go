package distribution

import (
	"slicer/internal/formula/graph"
	"slicer/internal/special"
	"slicer/internal/vec"
)

// The fast forms here are asked only for counts that are data, and of moderate size.
var discrete = []Family{
	{
		Name: "bernoulli", Doc: "y is 1 with probability p, else 0",
		Args:       []Arg{{"y", Binary}, {"p", Probability}},
		LogDensity: graph.Info{Cost: 10, F2: special.BernoulliLPMF, Partial: special.BernoulliPartial},
		Fast:       func(c Context, y node, p []node) node { return fastBinomial(c, y, c.Number(1), p[0]) },
	},
	{
		Name: "bernoulli_logit", Doc: "p is inv_logit(eta)",
		Args:       []Arg{{"y", Binary}, {"eta", Extended}},
		LogDensity: graph.Info{Cost: 18, F2: special.BernoulliLogitLPMF, Partial: special.BernoulliLogitPartial},
		Fast:       func(c Context, y node, p []node) node { return fastBinomialLogit(c, y, c.Number(1), p[0]) },
	},
	{
		Name: "binomial", Doc: "k successes in n trials",
		Args:       []Arg{{"k", Count}, {"n", Count}, {"p", Probability}},
		Ordered:    [][2]int{{0, 1}},
		LogDensity: graph.Info{Cost: 70, F3: special.BinomialLPMF, Partial: special.BinomialPartial},
		Fast:       func(c Context, k node, p []node) node { return fastBinomial(c, k, p[0], p[1]) },
	},
	{
		Name: "binomial_logit", Doc: "p is inv_logit(eta)",
		Args:       []Arg{{"k", Count}, {"n", Count}, {"eta", Extended}},
		Ordered:    [][2]int{{0, 1}},
		LogDensity: graph.Info{Cost: 70, F3: special.BinomialLogitLPMF, Partial: special.BinomialLogitPartial},
		Fast:       func(c Context, k node, p []node) node { return fastBinomialLogit(c, k, p[0], p[1]) },
	},
	{
		Name: "poisson", Doc: "mean rate",
		Args:       []Arg{{"k", Count}, {"rate", NonNegative}},
		LogDensity: graph.Info{Cost: 25, F2: special.PoissonLPMF, Partial: special.PoissonPartial},
		Fast: func(c Context, k node, p []node) node {
			rate := p[0]
			logRate := c.LogOf(rate)
			// A known exposure times a rate: the logarithm of the first is data.
			if scalar, exposure, rest := c.Factor(rate); !rate.IsScalar() && rest != nil && scalar.Is(1) && exposure.Positive() {
				logRate = c.Add(c.Log(exposure), c.LogOf(rest))
			}
			return c.Sub(c.unlessNegative(c.Sub(c.Times(k, logRate), rate), rate), logFactorial(c, k))
		},
	},
	{
		Name: "poisson_log", Doc: "mean exp(eta)",
		Args:       []Arg{{"k", Count}, {"eta", Extended}},
		LogDensity: graph.Info{Cost: 25, F2: special.PoissonLogLPMF, Partial: special.PoissonLogPartial},
		Fast: func(c Context, k node, p []node) node {
			return c.Sub(c.Sub(c.Times(k, p[0]), c.PerGroup(graph.Exp, p[0])), logFactorial(c, k))
		},
	},
	{
		Name: "neg_binomial_2", Doc: "mean mu, variance mu + mu^2/phi",
		Args:       []Arg{{"k", Count}, {"mu", NonNegative}, {"phi", Positive}},
		LogDensity: graph.Info{Cost: 75, F3: special.NegBinomial2LPMF, Partial: special.NegBinomial2Partial},
		Fast: func(c Context, k node, p []node) node {
			return c.ifPositive(c.unlessNegative(negBinomial(c, k, c.LogOf(p[0]), p[1]), p[0]), p[1])
		},
	},
	{
		Name: "neg_binomial_2_log", Doc: "mu is exp(eta)",
		Args:       []Arg{{"k", Count}, {"eta", Extended}, {"phi", Positive}},
		LogDensity: graph.Info{Cost: 80, F3: special.NegBinomial2LogLPMF, Partial: special.NegBinomial2LogPartial},
		Fast:       func(c Context, k node, p []node) node { return c.ifPositive(negBinomial(c, k, p[0], p[1]), p[1]) },
	},
}

func logFactorial(c Context, k node) node { return c.Apply(graph.Lgamma, c.Plus(k, 1)) }

func logWays(c Context, k, trials node) node {
	if trials.Is(1) {
		return c.Number(0)
	}
	return c.Apply(graph.Lchoose, trials, k)
}

func fastBinomial(c Context, k, trials, p node) node {
	if p.Op == graph.InvLogit {
		return fastBinomialLogit(c, k, trials, p.Args[0])
	}
	failures := c.Sub(trials, k)
	if !failures.All(isModerateCount) {
		return nil
	}
	logp := c.Add(c.Times(k, c.LogOf(p)), c.Times(failures, c.logComplement(p)))
	if low, high := c.Bounds(p); !p.Inside(0, 1) && (low < 0 || high > 1 || !p.IsScalar()) {
		invalid := c.Apply(graph.Or, c.Apply(graph.Less, p, c.Number(0)), c.Apply(graph.Less, c.Number(1), p))
		logp = c.Choose(invalid, c.MinusInf(), logp)
	}
	return c.Add(logp, logWays(c, k, trials))
}

func fastBinomialLogit(c Context, k, trials, eta node) node {
	failures := c.Sub(trials, k)
	switch {
	case !failures.All(isModerateCount):
		return nil
	case trials.Is(1):
		return c.Neg(c.Apply(graph.Log1pExp, c.Mul(c.Sub(failures, k), eta)))
	}
	return c.Sub(c.Sub(logWays(c, k, trials), c.Times(k, c.PerGroup(graph.Log1pExp, c.Neg(eta)))), c.Times(failures, c.PerGroup(graph.Log1pExp, eta)))
}

// negBinomial uses lbeta and log1p_exp, since differences of lgamma and of log
// would cancel at the very large phi that chains do visit.
func negBinomial(c Context, k, logMean, phi node) node {
	ways := func(k node) node {
		return c.Choose(k, c.Neg(c.Add(c.Apply(graph.Lbeta, k, phi), c.Log(k))), c.Number(0))
	}
	var coefficient node
	if values := int(vec.Max(k.Data)) + 1; phi.IsScalar() && values < k.Len {
		coefficient = c.Gather(ways(c.Generate(values, func(i int) float64 { return float64(i) })), k)
	} else {
		coefficient = ways(k)
	}
	odds := c.Sub(logMean, c.LogOf(phi))
	return c.Sub(c.Sub(coefficient, c.Times(k, c.Apply(graph.Log1pExp, c.Neg(odds)))), c.Mul(phi, c.Apply(graph.Log1pExp, odds)))
}
