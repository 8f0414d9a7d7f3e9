package distribution

import (
	"math"
	"math/rand/v2"

	"slicer/internal/formula/graph"
	"slicer/internal/special"
)

var continuous = []Family{
	{
		Name: "normal", Doc: "mean mu, standard deviation sigma",
		Args:       []Arg{{"y", Finite}, {"mu", Finite}, {"sigma", Positive}},
		LogDensity: graph.Info{Cost: 12, F3: special.NormalLPDF, Partial: special.NormalPartial},
		Tails:      Tails{Cost: 30, Log: special.NormalTail, Slope: special.LocationScaleSlope, lower: graph.NormalLCDF, upper: graph.NormalLCCDF},
		Draw:       func(r *rand.Rand, mu, sigma, _ float64) float64 { return mu + sigma*r.NormFloat64() },
		Fast:       fastNormal, FastForScalars: true,
	},
	{
		Name: "student_t", Doc: "nu degrees of freedom, location mu, scale sigma",
		Args:       []Arg{{"y", Finite}, {"nu", Positive}, {"mu", Finite}, {"sigma", Positive}},
		LogDensity: graph.Info{Cost: 75, F4: special.StudentTLPDF, Partial: special.StudentTPartial},
		Tails:      Tails{Cost: 400, Log: special.StudentTTail, Slope: special.StudentTSlope},
		Draw:       drawStudentT,
		Fast: func(c Context, y node, p []node) node {
			nu := p[0]
			peak := c.PerGroup(c.Self, c.Number(0), nu, c.Number(0), c.Number(1))
			return c.ifPositive(c.locationScale(y, p, peak, 1, func(z node) node {
				return c.Mul(c.Scale(0.5, c.Plus(nu, 1)), c.Apply(graph.Log1pSquare, c.Mul(c.Div(c.Number(1), c.PerGroup(graph.Sqrt, nu)), z)))
			}), nu)
		},
	},
	{
		Name: "cauchy", Doc: "location mu, scale sigma",
		Args:       []Arg{{"y", Finite}, {"mu", Finite}, {"sigma", Positive}},
		LogDensity: graph.Info{Cost: 22, F3: special.CauchyLPDF, Partial: special.CauchyPartial},
		Tails:      Tails{Cost: 45, Log: special.CauchyTail, Slope: special.LocationScaleSlope},
		Draw: func(r *rand.Rand, mu, sigma, _ float64) float64 {
			return mu + sigma*math.Tan(math.Pi*(openUnit(r)-0.5))
		},
		Fast: func(c Context, y node, p []node) node {
			return c.locationScale(y, p, c.Number(-special.LogPi), 1, func(z node) node { return c.Apply(graph.Log1pSquare, z) })
		},
	},
	{
		Name: "laplace", Alias: "double_exponential", Doc: "location mu, scale sigma",
		Args:       []Arg{{"y", Finite}, {"mu", Finite}, {"sigma", Positive}},
		LogDensity: graph.Info{Cost: 12, F3: special.LaplaceLPDF, Partial: special.LaplacePartial},
		Tails:      Tails{Cost: 25, Log: special.LaplaceTail, Slope: special.LocationScaleSlope},
		Draw:       func(r *rand.Rand, mu, sigma, _ float64) float64 { return mu + sigma*(r.ExpFloat64()-r.ExpFloat64()) },
		Fast: func(c Context, y node, p []node) node {
			return c.locationScale(y, p, c.Number(-math.Ln2), 1, func(z node) node { return c.Apply(graph.Abs, z) })
		},
	},
	{
		Name: "logistic", Doc: "location mu, scale sigma",
		Args:       []Arg{{"y", Finite}, {"mu", Finite}, {"sigma", Positive}},
		LogDensity: graph.Info{Cost: 28, F3: special.LogisticLPDF, Partial: special.LogisticPartial},
		Tails:      Tails{Cost: 30, Log: special.LogisticTail, Slope: special.LocationScaleSlope},
		Draw:       func(r *rand.Rand, mu, sigma, _ float64) float64 { return mu + sigma*special.Logit(openUnit(r)) },
		Fast: func(c Context, y node, p []node) node {
			return c.locationScale(y, p, c.Number(0), 1, func(z node) node {
				size := c.Apply(graph.Abs, z)
				return c.Add(size, c.Scale(2, c.Apply(graph.Log1pExp, c.Neg(size))))
			})
		},
	},
	{
		Name: "lognormal", Doc: "log(y) is normal(mu, sigma)",
		Args:       []Arg{{"y", Positive}, {"mu", Finite}, {"sigma", Positive}},
		LogDensity: graph.Info{Cost: 20, F3: special.LognormalLPDF, Partial: special.LognormalPartial},
		Tails:      Tails{Cost: 50, Log: special.LognormalTail, Slope: special.LognormalSlope, Fast: fastLognormalTail},
		Draw:       func(r *rand.Rand, mu, sigma, _ float64) float64 { return special.Exp(mu + sigma*r.NormFloat64()) },
		Fast: func(c Context, y node, p []node) node {
			if !awayFromEdges(y, p) {
				return nil
			}
			if normal := fastNormal(c, c.LogOf(y), p); normal != nil {
				return c.Sub(normal, c.LogOf(y))
			}
			return nil
		},
	},
	{
		Name: "exponential", Doc: "mean 1/rate",
		Args:       []Arg{{"y", NonNegative}, {"rate", Positive}},
		LogDensity: graph.Info{Cost: 10, F2: special.ExponentialLPDF, Partial: special.ExponentialPartial},
		Tails: Tails{Cost: 20, Log: special.ExponentialTail, Slope: special.ExponentialSlope, Fast: survival(func(c Context, y node, p []node) node {
			return c.Mul(p[0], y)
		})},
		Draw: func(r *rand.Rand, rate, _, _ float64) float64 { return drawExponential(r) / rate },
		Fast: func(c Context, y node, p []node) node {
			if !awayFromEdges(y, p) {
				return nil
			}
			return c.ifPositive(c.Sub(c.LogOf(p[0]), c.Mul(p[0], y)), p[0])
		},
	},
	{
		Name: "gamma", Doc: "mean shape/rate",
		Args:       []Arg{{"y", NonNegative}, {"shape", Positive}, {"rate", Positive}},
		LogDensity: graph.Info{Cost: 35, F3: special.GammaLPDF, Partial: special.GammaPartial},
		Tails:      Tails{Cost: 200, Log: special.GammaTail, Slope: special.GammaSlope},
		Draw:       func(r *rand.Rand, shape, rate, _ float64) float64 { return drawGammaOver(r, shape, rate) },
		Fast:       fastGamma,
	},
	{
		Name: "inv_gamma", Doc: "1/y is gamma(shape, scale)",
		Args:       []Arg{{"y", Positive}, {"shape", Positive}, {"scale", Positive}},
		LogDensity: graph.Info{Cost: 35, F3: special.InvGammaLPDF, Partial: special.InvGammaPartial},
		Tails:      Tails{Cost: 200, Log: special.InvGammaTail, Slope: special.InvGammaSlope},
		Draw:       func(r *rand.Rand, shape, scale, _ float64) float64 { return 1 / drawGammaOver(r, shape, scale) },
		Fast: func(c Context, y node, p []node) node {
			if c.Careful() || !awayFromEdges(y, p) {
				return nil
			}
			shape, scale := p[0], p[1]
			return c.ifPositive(c.Sub(c.Sub(gammaNormaliser(c, shape, scale), c.Mul(c.Plus(shape, 1), c.LogOf(y))), c.Div(scale, y)), shape, scale)
		},
	},
	{
		Name: "chi_square", Doc: "nu degrees of freedom",
		Args:       []Arg{{"y", NonNegative}, {"nu", Positive}},
		LogDensity: graph.Info{Cost: 35, F2: special.ChiSquareLPDF, Partial: special.ChiSquarePartial},
		Tails:      Tails{Cost: 200, Log: special.ChiSquareTail, Slope: special.ShapesSlope},
		Draw:       func(r *rand.Rand, nu, _, _ float64) float64 { return drawGammaOver(r, nu/2, 0.5) },
		Fast: func(c Context, y node, p []node) node {
			return fastGamma(c, y, []node{c.Scale(0.5, p[0]), c.Number(0.5)})
		},
	},
	{
		Name: "weibull", Doc: "P(Y > y) is exp(-(y/scale)^shape)",
		Args:       []Arg{{"y", NonNegative}, {"shape", Positive}, {"scale", Positive}},
		LogDensity: graph.Info{Cost: 30, F3: special.WeibullLPDF, Partial: special.WeibullPartial},
		Tails: Tails{Cost: 40, Log: special.WeibullTail, Slope: special.WeibullSlope, Fast: survival(func(c Context, y node, p []node) node {
			return c.Apply(graph.Exp, weibullLogHazard(c, y, p))
		})},
		Draw: func(r *rand.Rand, shape, scale, _ float64) float64 {
			return scale * math.Pow(drawExponential(r), 1/shape)
		},
		Fast: func(c Context, y node, p []node) node {
			if c.Careful() || !awayFromEdges(y, p) {
				return nil
			}
			shape, scale := p[0], p[1]
			logHazard := weibullLogHazard(c, y, p)
			return c.ifPositive(c.Sub(c.Add(c.Sub(c.LogOf(shape), c.LogOf(y)), logHazard), c.Apply(graph.Exp, logHazard)), shape, scale)
		},
	},
	{
		Name: "beta", Doc: "mean a/(a + b)",
		Args:       []Arg{{"y", Probability}, {"a", Positive}, {"b", Positive}},
		LogDensity: graph.Info{Cost: 65, F3: special.BetaLPDF, Partial: special.BetaPartial},
		Tails:      Tails{Cost: 350, Log: special.BetaTail, Slope: special.ShapesSlope},
		Draw: func(r *rand.Rand, a, b, _ float64) float64 {
			p, _ := drawBeta(r, a, b)
			return p
		},
		Fast: func(c Context, y node, p []node) node {
			if c.Careful() || !awayFromEdges(y, p) || !y.Inside(0, 1) {
				return nil
			}
			a, b := p[0], p[1]
			powers := c.Add(c.Mul(c.Plus(a, -1), c.LogOf(y)), c.Mul(c.Plus(b, -1), c.logComplement(y)))
			return c.ifPositive(c.Sub(powers, c.PerGroup(graph.Lbeta, c.Moderate(a), c.Moderate(b))), a, b)
		},
	},
	{
		Name: "uniform", Doc: "flat from lower to upper",
		Args:       []Arg{{"y", Finite}, {"lower", Finite}, {"upper", Finite}},
		Ordered:    [][2]int{{1, 2}, {1, 0}, {0, 2}},
		LogDensity: graph.Info{Cost: 10, F3: special.UniformLPDF, Partial: special.UniformPartial},
		Tails:      Tails{Cost: 25, Log: special.UniformTail, Slope: special.UniformSlope},
		Draw: func(r *rand.Rand, lower, upper, _ float64) float64 {
			u := openUnit(r)
			return min(max(lower*(1-u)+upper*u, lower), upper)
		},
	},
	{
		Name: "pareto", Doc: "P(Y > y) is (minimum/y)^shape",
		Args:       []Arg{{"y", Positive}, {"minimum", Positive}, {"shape", Positive}},
		Ordered:    [][2]int{{1, 0}},
		LogDensity: graph.Info{Cost: 22, F3: special.ParetoLPDF, Partial: special.ParetoPartial},
		Tails:      Tails{Cost: 35, Log: special.ParetoTail, Slope: special.ParetoSlope},
		Draw: func(r *rand.Rand, minimum, shape, _ float64) float64 {
			return minimum * special.Exp(r.ExpFloat64()/shape)
		},
	},
	{
		Name: "gumbel", Doc: "of maxima; location mu, scale beta",
		Args:       []Arg{{"y", Finite}, {"mu", Finite}, {"beta", Positive}},
		LogDensity: graph.Info{Cost: 20, F3: special.GumbelLPDF, Partial: special.GumbelPartial},
		Tails:      Tails{Cost: 30, Log: special.GumbelTail, Slope: special.LocationScaleSlope},
		Draw:       func(r *rand.Rand, mu, beta, _ float64) float64 { return mu - beta*special.Log(drawExponential(r)) },
	},
	{
		Name: "von_mises", Doc: "direction mu, concentration kappa",
		Circular:   true,
		Args:       []Arg{{"y", Finite}, {"mu", Finite}, {"kappa", NonNegative}},
		LogDensity: graph.Info{Cost: 50, F3: special.VonMisesLPDF, Partial: special.VonMisesPartial},
		Tails:      Tails{Cost: 2500, Log: special.VonMisesTail, Slope: special.VonMisesSlope},
		Draw:       drawVonMises,
		Fast: func(c Context, y node, p []node) node {
			mu, kappa := p[0], p[1]
			if !kappa.IsScalar() {
				return nil
			}
			peak := c.Apply(c.Self, c.Number(0), c.Number(0), kappa)
			return c.Sub(peak, c.Mul(c.Scale(2, kappa), c.Square(c.Apply(graph.Sin, c.Scale(0.5, c.Sub(y, mu))))))
		},
	},
	{
		Name: "skew_normal", Doc: "location xi, scale omega, slant alpha",
		Args:       []Arg{{"y", Finite}, {"xi", Finite}, {"omega", Positive}, {"alpha", Finite}},
		LogDensity: graph.Info{Cost: 45, F4: special.SkewNormalLPDF, Partial: special.SkewNormalPartial},
		Tails:      Tails{Cost: 600, Log: special.SkewNormalTail, Slope: special.SkewNormalSlope},
		Draw:       drawSkewNormal,
		Fast: func(c Context, y node, p []node) node {
			return c.locationScale(y, p[:2], c.Number(math.Ln2-special.LogSqrtTwoPi), 1, func(z node) node {
				return c.Sub(c.Scale(0.5, c.Square(z)), c.logPhi(c.Mul(p[2], z)))
			})
		},
	},
	{
		Name: "exp_mod_normal", Doc: "normal(mu, sigma) plus exponential(lambda)",
		Args:       []Arg{{"y", Finite}, {"mu", Finite}, {"sigma", Positive}, {"lambda", Positive}},
		LogDensity: graph.Info{Cost: 50, F4: special.ExpModNormalLPDF, Partial: special.ExpModNormalPartial},
		Tails:      Tails{Cost: 180, Log: special.ExpModNormalTail, Slope: special.ExpModNormalSlope},
		Draw: func(r *rand.Rand, mu, sigma, lambda float64) float64 {
			return mu + sigma*r.NormFloat64() + r.ExpFloat64()/lambda
		},
		Fast: fastExpModNormal,
	},
	{
		Name: "gev", Doc: "generalised extreme value; a shape xi above 0 is a heavy upper tail",
		Args:       []Arg{{"y", Finite}, {"mu", Finite}, {"sigma", Positive}, {"xi", Finite}},
		LogDensity: graph.Info{Cost: 40, F4: special.GEVLPDF, Partial: special.GEVPartial},
		Tails:      Tails{Cost: 45, Log: special.GEVTail, Slope: special.ExtremeValueSlope},
		Draw: func(r *rand.Rand, mu, sigma, xi float64) float64 {
			return mu + sigma*special.Unreduced(-special.Log(drawExponential(r)), xi)
		},
		Fast: func(c Context, y node, p []node) node {
			return fastExtremeValue(c, y, p, func(h node) node { return c.Apply(graph.Exp, c.Neg(h)) })
		},
	},
	{
		Name: "generalised_pareto", Alias: "generalized_pareto", Doc: "from mu up; scale sigma, shape xi",
		Args:       []Arg{{"y", Finite}, {"mu", Finite}, {"sigma", Positive}, {"xi", Finite}},
		Ordered:    [][2]int{{1, 0}},
		LogDensity: graph.Info{Cost: 30, F4: special.GeneralisedParetoLPDF, Partial: special.GeneralisedParetoPartial},
		Tails:      Tails{Cost: 35, Log: special.GeneralisedParetoTail, Slope: special.ExtremeValueSlope},
		Draw: func(r *rand.Rand, mu, sigma, xi float64) float64 {
			return mu + sigma*special.Unreduced(drawExponential(r), xi)
		},
		Fast: func(c Context, y node, p []node) node {
			if logp := fastExtremeValue(c, y, p, func(node) node { return c.Number(0) }); logp != nil {
				return c.Choose(c.Apply(graph.Less, y, p[0]), c.MinusInf(), logp)
			}
			return nil
		},
	},
}

func (c Context) logPhi(z node) node { return c.Apply(graph.NormalLCDF, z, c.Number(0), c.Number(1)) }

// fastExpModNormal is the textbook form, in which terms of size (lambda*sigma)² cancel.
func fastExpModNormal(c Context, y node, p []node) node {
	sigma, lambda := p[1], p[2]
	k := c.Mul(lambda, sigma)
	square := c.Square(k)
	if c.Careful() || square.IsConst() && !square.Inside(0, graph.LargestModerate) {
		return nil
	}
	x := c.Sub(y, p[0])
	logp := c.Sub(c.Add(c.LogOf(lambda), c.Scale(0.5, c.Moderate(square))), c.Mul(lambda, x))
	return c.ifPositive(c.Add(logp, c.logPhi(c.Sub(c.Div(x, sigma), k))), sigma, lambda)
}

// fastExtremeValue is -log(sigma) - (1 + xi)*h - rest(h), where h is log(1 + xi*z)/xi.
// That quotient, and still more its derivative, needs the careful form near a shape of 0.
func fastExtremeValue(c Context, y node, p []node, rest func(h node) node) node {
	xi := p[2]
	reach := c.Div(c.Number(1), c.Apply(graph.Abs, xi))
	if c.Careful() || reach.IsConst() && !reach.Inside(0, graph.LargestModerate) {
		return nil
	}
	inverse := c.Mul(xi, c.Square(c.Moderate(reach)))
	return c.locationScale(y, p[:2], c.Number(0), 1, func(z node) node {
		u := c.Mul(xi, z)
		h := c.Mul(inverse, c.Apply(graph.Log1p, u))
		return c.Choose(c.Apply(graph.LessEqual, u, c.Number(-1)), c.Number(math.Inf(1)), c.Add(c.Mul(c.Plus(xi, 1), h), rest(h)))
	})
}

func weibullLogHazard(c Context, y node, p []node) node {
	return c.Mul(c.Moderate(p[0]), c.Sub(c.LogOf(y), c.LogOf(p[1])))
}

func fastNormal(c Context, y node, p []node) node {
	return c.locationScale(y, p, c.Number(-special.LogSqrtTwoPi), math.Sqrt(0.5), c.Square)
}

func fastLognormalTail(c Context, side special.Side, y node, p []node) node {
	switch {
	case !y.Positive():
		return nil
	case side == special.Upper:
		return c.Apply(graph.NormalLCCDF, c.LogOf(y), p[0], p[1])
	}
	return c.Apply(graph.NormalLCDF, c.LogOf(y), p[0], p[1])
}

func fastGamma(c Context, y node, p []node) node {
	if c.Careful() || !awayFromEdges(y, p) {
		return nil
	}
	shape, rate := p[0], p[1]
	return c.ifPositive(c.Sub(c.Add(gammaNormaliser(c, shape, rate), c.Mul(c.Plus(shape, -1), c.LogOf(y))), c.Mul(rate, y)), shape, rate)
}

// gammaNormaliser is the log of rate^shape / Γ(shape).
func gammaNormaliser(c Context, shape, rate node) node {
	return c.Sub(c.Mul(shape, c.LogOf(rate)), c.PerGroup(graph.Lgamma, c.Moderate(shape)))
}
