package special

import "math"

// BernoulliLPMF is the log probability of y, 0 or 1, when 1 has probability p.
func BernoulliLPMF(y, p float64) float64 {
	switch {
	case y == 1 && isProbability(p):
		return Log(p)
	case y == 0 && isProbability(p):
		return math.Log1p(-p)
	}
	return impossible(y, p)
}

// BernoulliLogitLPMF is BernoulliLPMF with p = InvLogit(logit).
func BernoulliLogitLPMF(y, logit float64) float64 {
	switch y {
	case 1:
		return -Log1pExp(-logit)
	case 0:
		return -Log1pExp(logit)
	}
	return impossible(y, logit)
}

// BinomialLPMF is the log probability of k successes in n trials, each with probability p.
func BinomialLPMF(k, n, p float64) float64 {
	if !isCount(k) || !isCount(n) || k > n || !isProbability(p) {
		return impossible(k, n, p)
	}
	if suitsBinomialSaddle(k, n-k, p, 1-p) {
		return binomialSaddle(k, n-k, p, 1-p)
	}
	return Lchoose(n, k) + XLogY(k, p) + XLog1pY(n-k, -p)
}

// BinomialLogitLPMF is BinomialLPMF with p = InvLogit(logit).
func BinomialLogitLPMF(k, n, logit float64) float64 {
	if !isCount(k) || !isCount(n) || k > n || math.IsNaN(logit) {
		return impossible(k, n, logit)
	}
	if min(k, n-k) >= saddleFrom {
		if p, q := InvLogit(logit), InvLogit(-logit); suitsBinomialSaddle(k, n-k, p, q) {
			return binomialSaddle(k, n-k, p, q)
		}
	}
	logP, logQ := logChances(logit)
	return Lchoose(n, k) + times(k, logP) + times(n-k, logQ)
}

// logChances is log p and log(1-p) for p = InvLogit(logit), at the price of one of them.
func logChances(logit float64) (logP, logQ float64) {
	shared := Log1pExp(-math.Abs(logit))
	return min(logit, 0) - shared, min(-logit, 0) - shared
}

// PoissonLPMF is the Poisson log probability of the count k, with mean rate >= 0.
func PoissonLPMF(k, rate float64) float64 {
	if !isCount(k) || !isNonNegative(rate) {
		return impossible(k, rate)
	}
	if k >= saddleFrom {
		return poissonSaddle(k, rate)
	}
	return XLogY(k, rate) - rate - Lgamma(k+1)
}

// PoissonLogLPMF is PoissonLPMF with rate = exp(logRate).
func PoissonLogLPMF(k, logRate float64) float64 {
	rate := Exp(logRate)
	if !isCount(k) || !isFinite(rate) {
		return impossible(k, logRate)
	}
	if k >= saddleFrom && isNormal(rate) {
		return poissonSaddle(k, rate)
	}
	return times(k, logRate) - rate - Lgamma(k+1)
}

// NegBinomial2LPMF is the negative binomial log probability of the count k,
// with mean mu >= 0 and variance mu + mu²/phi.
func NegBinomial2LPMF(k, mu, phi float64) float64 {
	if !isCount(k) || !isNonNegative(mu) || !isPositive(phi) {
		return impossible(k, mu, phi)
	}
	if p, q := mu/(mu+phi), phi/(mu+phi); suitsBinomialSaddle(k, phi, p, q) {
		return binomialSaddle(k, phi, p, q) - math.Log1p(k/phi)
	}
	return negBinomial(k, phi, -log1pRatio(phi, mu), -log1pRatio(mu, phi))
}

// NegBinomial2LogLPMF is NegBinomial2LPMF with mu = exp(logMu).
func NegBinomial2LogLPMF(k, logMu, phi float64) float64 {
	if !isCount(k) || math.IsNaN(logMu) || !isPositive(phi) {
		return impossible(k, logMu, phi)
	}
	if mu := Exp(logMu); isNormal(mu) {
		return NegBinomial2LPMF(k, mu, phi)
	}
	logP, logQ := logChances(logMu - Log(phi))
	return negBinomial(k, phi, logP, logQ)
}

// negBinomial is the log probability of k events of chance p before the phi-th of chance q.
func negBinomial(k, phi, logP, logQ float64) float64 {
	if !isFinite(k + phi) {
		return math.Inf(-1)
	}
	if k == 0 {
		return phi * logQ
	}
	return k*logP + phi*logQ - Lbeta(k, phi) - Log(k)
}

// GeometricLPMF is the log probability of k failures before the first success, which has probability p.
func GeometricLPMF(k, p float64) float64 {
	if !isCount(k) || !isProbability(p) {
		return impossible(k, p)
	}
	return Log(p) + XLog1pY(k, -p)
}

// GeometricPartial differentiates GeometricLPMF.
func GeometricPartial(_ int, k, p, _, _ float64) float64 { return 1/p - quotient(k, 1-p) }
