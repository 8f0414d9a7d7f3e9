package special

import "math"

// Each function here is the log of one tail of a distribution. The parameters must
// be valid, and y inside the support and below its top; a count must be whole.
// The result has all its digits in both tails. Unused arguments are ignored.

// symmetric returns a tail at z, given the log of the one beyond |z|.
func symmetric(side Side, z, outer float64) float64 { return side.from(z > 0, outer) }

// ofHazard returns a tail, given that the known one is exp(-exp(logHazard)).
func ofHazard(side, known Side, logHazard float64) float64 {
	if side != known && logHazard < -40 {
		return logHazard
	}
	return side.from(known, -Exp(logHazard))
}

// NormalTail is a log tail of NormalLPDF.
func NormalTail(side Side, y, mu, sigma, _ float64) float64 {
	return LogPhi(side.Sign() * (mu - y) / sigma)
}

// StudentTTail is a log tail of StudentTLPDF.
func StudentTTail(side Side, y, nu, mu, sigma float64) float64 {
	z := (y - mu) / sigma
	x := chanceOfOdds(nu, z*z)
	if !isNormal(z * z) {
		x = chanceOfLogit(Log(nu) - 2*logRatio(math.Abs(y-mu), sigma))
	}
	return symmetric(side, z, incompleteBeta(Lower, max(nu/2, math.SmallestNonzeroFloat64), 0.5, x)-math.Ln2)
}

// CauchyTail is a log tail of CauchyLPDF.
func CauchyTail(side Side, y, mu, sigma, _ float64) float64 {
	distance := math.Abs(y - mu)
	if distance > 1e100*sigma {
		return symmetric(side, y-mu, logRatio(sigma, distance)-LogPi)
	}
	return symmetric(side, y-mu, Log(math.Atan2(sigma, distance)/math.Pi))
}

// LaplaceTail is a log tail of LaplaceLPDF.
func LaplaceTail(side Side, y, mu, sigma, _ float64) float64 {
	return symmetric(side, y-mu, -math.Abs(y-mu)/sigma-math.Ln2)
}

// LogisticTail is a log tail of LogisticLPDF.
func LogisticTail(side Side, y, mu, sigma, _ float64) float64 {
	return -Log1pExp(side.Sign() * (y - mu) / sigma)
}

// GumbelTail is a log tail of GumbelLPDF.
func GumbelTail(side Side, y, mu, beta, _ float64) float64 { return ofHazard(side, Lower, (mu-y)/beta) }

// VonMisesTail is a log tail of VonMisesLPDF, on the turn from mu - π to mu + π.
func VonMisesTail(side Side, y, mu, kappa, _ float64) float64 {
	d := math.Abs(y - mu)
	if d >= math.Pi {
		return symmetric(side, y-mu, math.Inf(-1))
	}
	return symmetric(side, y-mu, VonMisesLPDF(d, 0, kappa)+logIntegral(func(s float64) float64 {
		return Exp(-2 * math.Sin(d+s/2) * math.Sin(s/2) * kappa)
	}, 1/max(1, kappa*math.Sin(d), math.Sqrt(kappa)), math.Pi-d))
}

// UniformTail is a log tail of UniformLPDF.
func UniformTail(side Side, y, lower, upper, _ float64) float64 {
	if !isFinite(upper - lower) {
		y, lower, upper = y/2, lower/2, upper/2
	}
	if side == Upper {
		return -log1pRatio(y-lower, upper-y)
	}
	return -log1pRatio(upper-y, y-lower)
}

// BetaTail is a log tail of BetaLPDF.
func BetaTail(side Side, y, a, b, _ float64) float64 { return incompleteBeta(side, a, b, chanceOf(y)) }

// LognormalTail is a log tail of LognormalLPDF.
func LognormalTail(side Side, y, mu, sigma, _ float64) float64 {
	return NormalTail(side, Log(y), mu, sigma, 0)
}

// ExponentialTail is a log tail of ExponentialLPDF.
func ExponentialTail(side Side, y, rate, _, _ float64) float64 {
	if side == Lower && rate*y < smallestNormal {
		return Log(rate) + Log(y)
	}
	return side.from(Upper, -rate*y)
}

// GammaTail is a log tail of GammaLPDF.
func GammaTail(side Side, y, shape, rate, _ float64) float64 {
	return incompleteGamma(side, shape, rate*y, Log(rate)+Log(y))
}

// InvGammaTail is a log tail of InvGammaLPDF.
func InvGammaTail(side Side, y, shape, scale, _ float64) float64 {
	return incompleteGamma(!side, shape, scale/y, logRatio(scale, y))
}

// ChiSquareTail is a log tail of ChiSquareLPDF.
func ChiSquareTail(side Side, y, nu, _, _ float64) float64 { return GammaTail(side, y, nu/2, 0.5, 0) }

// WeibullTail is a log tail of WeibullLPDF.
func WeibullTail(side Side, y, shape, scale, _ float64) float64 {
	return ofHazard(side, Upper, shape*logRatio(y, scale))
}

// ParetoTail is a log tail of ParetoLPDF.
func ParetoTail(side Side, y, minimum, shape, _ float64) float64 {
	return ExponentialTail(side, log1pRatio(y-minimum, minimum), shape, 0, 0)
}

// BinomialTail is a log tail of BinomialLPMF.
func BinomialTail(side Side, k, n, p, _ float64) float64 {
	return incompleteBeta(!side, k+1, n-k, chanceOf(p))
}

// BinomialLogitTail is a log tail of BinomialLogitLPMF.
func BinomialLogitTail(side Side, k, n, logit, _ float64) float64 {
	return incompleteBeta(!side, k+1, n-k, chanceOfLogit(logit))
}

// BernoulliTail is a log tail of BernoulliLPMF, at 0.
func BernoulliTail(side Side, _, p, _, _ float64) float64 {
	return BernoulliLPMF(max(side.Sign(), 0), p)
}

// BernoulliLogitTail is a log tail of BernoulliLogitLPMF, at 0.
func BernoulliLogitTail(side Side, _, logit, _, _ float64) float64 {
	return -Log1pExp(-side.Sign() * logit)
}

// PoissonTail is a log tail of PoissonLPMF.
func PoissonTail(side Side, k, rate, _, _ float64) float64 {
	return incompleteGamma(!side, k+1, rate, Log(rate))
}

// PoissonLogTail is a log tail of PoissonLogLPMF.
func PoissonLogTail(side Side, k, logRate, _, _ float64) float64 {
	return incompleteGamma(!side, k+1, Exp(logRate), logRate)
}

// NegBinomial2Tail is a log tail of NegBinomial2LPMF.
func NegBinomial2Tail(side Side, k, mu, phi, _ float64) float64 {
	return incompleteBeta(!side, k+1, phi, chanceOfOdds(mu, phi))
}

// NegBinomial2LogTail is a log tail of NegBinomial2LogLPMF.
func NegBinomial2LogTail(side Side, k, logMu, phi, _ float64) float64 {
	if mu := Exp(logMu); isNormal(mu) {
		return NegBinomial2Tail(side, k, mu, phi, 0)
	}
	return incompleteBeta(!side, k+1, phi, chanceOfLogit(logMu-Log(phi)))
}

// GeometricTail is a log tail of GeometricLPMF.
func GeometricTail(side Side, k, p, _, _ float64) float64 {
	return side.from(Upper, (k+1)*math.Log1p(-p))
}
