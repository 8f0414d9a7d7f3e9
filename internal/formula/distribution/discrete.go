package distribution

import (
	"math"
	"math/rand/v2"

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
		Tails:      Tails{Cost: 20, Log: special.BernoulliTail, Slope: special.BernoulliSlope},
		Draw:       func(r *rand.Rand, p, _, _ float64) float64 { return graph.Truth(r.Float64() < p) },
		Fast:       func(c Context, y node, p []node) node { return fastBinomial(c, y, c.Number(1), p[0]) },
	},
	{
		Name: "bernoulli_logit", Doc: "p is inv_logit(eta)",
		Args:       []Arg{{"y", Binary}, {"eta", Extended}},
		LogDensity: graph.Info{Cost: 18, F2: special.BernoulliLogitLPMF, Partial: special.BernoulliLogitPartial},
		Tails:      Tails{Cost: 30, Log: special.BernoulliLogitTail, Slope: special.BernoulliLogitSlope},
		Draw:       func(r *rand.Rand, eta, _, _ float64) float64 { return graph.Truth(r.Float64() < special.InvLogit(eta)) },
		Fast:       func(c Context, y node, p []node) node { return fastBinomialLogit(c, y, c.Number(1), p[0]) },
	},
	{
		Name: "binomial", Doc: "k successes in n trials",
		Args:       []Arg{{"k", Count}, {"n", Count}, {"p", Probability}},
		Ordered:    [][2]int{{0, 1}},
		LogDensity: graph.Info{Cost: 70, F3: special.BinomialLPMF, Partial: special.BinomialPartial},
		Tails:      Tails{Cost: 300, Log: special.BinomialTail, Slope: special.BinomialSlope},
		Draw:       func(r *rand.Rand, n, p, _ float64) float64 { return drawBinomial(r, n, p, 1-p) },
		Fast:       func(c Context, k node, p []node) node { return fastBinomial(c, k, p[0], p[1]) },
	},
	{
		Name: "binomial_logit", Doc: "p is inv_logit(eta)",
		Args:       []Arg{{"k", Count}, {"n", Count}, {"eta", Extended}},
		Ordered:    [][2]int{{0, 1}},
		LogDensity: graph.Info{Cost: 70, F3: special.BinomialLogitLPMF, Partial: special.BinomialLogitPartial},
		Tails:      Tails{Cost: 300, Log: special.BinomialLogitTail, Slope: special.BinomialLogitSlope},
		Draw:       drawBinomialLogit,
		Fast:       func(c Context, k node, p []node) node { return fastBinomialLogit(c, k, p[0], p[1]) },
	},
	{
		Name: "beta_binomial", Doc: "binomial with a p that is beta(a, b)",
		Args:       []Arg{{"k", Count}, {"n", Count}, {"a", Positive}, {"b", Positive}},
		Ordered:    [][2]int{{0, 1}},
		LogDensity: graph.Info{Cost: 200, F4: special.BetaBinomialLPMF, Partial: special.BetaBinomialPartial},
		Tails:      Tails{Cost: 500, Log: special.BetaBinomialTail, Slope: special.ShapesSlope},
		Draw: func(r *rand.Rand, n, a, b float64) float64 {
			p, q := drawBeta(r, a, b)
			return drawBinomial(r, n, p, q)
		},
		Fast: fastBetaBinomial,
	},
	{
		Name: "geometric", Doc: "k failures before the first success",
		Args:       []Arg{{"k", Count}, {"p", PositiveProbability}},
		LogDensity: graph.Info{Cost: 20, F2: special.GeometricLPMF, Partial: special.GeometricPartial},
		Tails:      Tails{Cost: 30, Log: special.GeometricTail, Slope: special.GeometricSlope},
		Draw:       func(r *rand.Rand, p, _, _ float64) float64 { return math.Floor(drawExponential(r) / -math.Log1p(-p)) },
		Fast: func(c Context, k node, p []node) node {
			if logp := fastBinomial(c, c.Number(1), c.Plus(k, 1), p[0]); logp != nil {
				return c.Sub(logp, logWays(c, c.Number(1), c.Plus(k, 1)))
			}
			return nil
		},
	},
	{
		Name: "poisson", Doc: "mean rate",
		Args:       []Arg{{"k", Count}, {"rate", NonNegative}},
		LogDensity: graph.Info{Cost: 25, F2: special.PoissonLPMF, Partial: special.PoissonPartial},
		Tails:      Tails{Cost: 150, Log: special.PoissonTail, Slope: special.PoissonSlope},
		Draw:       func(r *rand.Rand, rate, _, _ float64) float64 { return drawPoisson(r, rate) },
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
		Tails:      Tails{Cost: 150, Log: special.PoissonLogTail, Slope: special.PoissonLogSlope},
		Draw:       func(r *rand.Rand, eta, _, _ float64) float64 { return drawPoisson(r, special.Exp(eta)) },
		Fast: func(c Context, k node, p []node) node {
			return c.Sub(c.Sub(c.Times(k, p[0]), c.PerGroup(graph.Exp, p[0])), logFactorial(c, k))
		},
	},
	{
		Name: "neg_binomial_2", Doc: "mean mu, variance mu + mu^2/phi",
		Args:       []Arg{{"k", Count}, {"mu", NonNegative}, {"phi", Positive}},
		LogDensity: graph.Info{Cost: 75, F3: special.NegBinomial2LPMF, Partial: special.NegBinomial2Partial},
		Tails:      Tails{Cost: 350, Log: special.NegBinomial2Tail, Slope: special.NegBinomial2Slope},
		Draw:       func(r *rand.Rand, mu, phi, _ float64) float64 { return drawNegBinomial(r, special.Log(mu), phi, 0) },
		Fast: func(c Context, k node, p []node) node {
			return c.ifPositive(c.unlessNegative(negBinomial(c, k, c.LogOf(p[0]), p[1]), p[0]), p[1])
		},
	},
	{
		Name: "neg_binomial_2_log", Doc: "mu is exp(eta)",
		Args:       []Arg{{"k", Count}, {"eta", Extended}, {"phi", Positive}},
		LogDensity: graph.Info{Cost: 80, F3: special.NegBinomial2LogLPMF, Partial: special.NegBinomial2LogPartial},
		Tails:      Tails{Cost: 350, Log: special.NegBinomial2LogTail, Slope: special.NegBinomial2LogSlope},
		Draw:       drawNegBinomial,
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
	if low, high := c.Bounds(p); !p.Inside(0, 1) && p.Op != graph.NormalCDF && (low < 0 || high > 1 || !p.IsScalar()) {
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
	case !k.IsScalar() && !eta.IsScalar():
		return c.Sub(logWays(c, k, trials), c.Apply(graph.LogisticLoss, eta, k, failures))
	case trials.Is(1):
		return c.Neg(c.Apply(graph.Log1pExp, c.Mul(c.Sub(failures, k), eta)))
	}
	return c.Sub(c.Sub(logWays(c, k, trials), c.Times(k, c.PerGroup(graph.Log1pExp, c.Neg(eta)))), c.Times(failures, c.PerGroup(graph.Log1pExp, eta)))
}

// negBinomial uses lbeta and log1p_exp, since differences of lgamma and of log
// would cancel at the very large phi that chains do visit.
func negBinomial(c Context, k, logMean, phi node) node {
	coefficient := logMultisets(c, k, phi)
	odds := c.Sub(logMean, c.LogOf(phi))
	return c.Sub(c.Sub(coefficient, c.Times(k, c.Apply(graph.Log1pExp, c.Neg(odds)))), c.Mul(phi, c.Apply(graph.Log1pExp, odds)))
}

// logMultisets is the log of Γ(k + shape)/(Γ(shape) k!), from a table if there are fewer counts than rows.
func logMultisets(c Context, k, shape node) node {
	ways := func(k node) node {
		return c.Choose(k, c.Neg(c.Add(c.Apply(graph.Lbeta, k, shape), c.Log(k))), c.Number(0))
	}
	if values := int(vec.Max(k.Data)) + 1; shape.IsScalar() && values < k.Len {
		return c.Gather(ways(c.Generate(values, func(i int) float64 { return float64(i) })), k)
	}
	return ways(k)
}

func fastBetaBinomial(c Context, k node, p []node) node {
	n, a, b := p[0], p[1], p[2]
	failures := c.Sub(n, k)
	if c.Careful() || !failures.All(isModerateCount) {
		return nil
	}
	if !a.IsScalar() && !b.IsScalar() {
		// Shapes that differ by row go through lgamma, which has a vector kernel.
		rising := func(k, shape node) node {
			return c.Sub(c.Apply(graph.Lgamma, c.Add(shape, k)), c.PerGroup(graph.Lgamma, shape))
		}
		return c.ifPositive(c.Add(c.Sub(c.Add(rising(k, a), rising(failures, b)), rising(n, c.Moderate(c.Add(a, b)))), logWays(c, k, n)), a, b)
	}
	// Past a moderate total the three terms would be large, and cancel.
	total := c.Moderate(c.Add(a, b))
	return c.ifPositive(c.Sub(c.Add(logMultisets(c, k, a), logMultisets(c, failures, b)), logMultisets(c, n, total)), a, b)
}
