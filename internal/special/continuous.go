package special

import "math"

// NormalLPDF is the normal log density with mean mu and standard deviation sigma.
func NormalLPDF(y, mu, sigma float64) float64 {
	if !isLocationScale(y, mu, sigma) {
		return impossible(y, mu, sigma)
	}
	z := (y - mu) / sigma
	return -0.5*z*z - Log(sigma) - LogSqrtTwoPi
}

// StudentTLPDF is Student's log density with nu degrees of freedom, location mu and scale sigma.
func StudentTLPDF(y, nu, mu, sigma float64) float64 {
	if !isLocationScale(y, mu, sigma) || !isPositive(nu/2) {
		return impossible(y, nu, mu, sigma)
	}
	spread := log1pSquare((y - mu) / sigma / math.Sqrt(nu))
	if math.IsInf(spread, 1) {
		spread = 2*logRatio(math.Abs(y-mu), sigma) - Log(nu)
	}
	return -Lbeta(nu/2, 0.5) - 0.5*Log(nu) - Log(sigma) - 0.5*(nu+1)*spread
}

// CauchyLPDF is the Cauchy log density with location mu and scale sigma.
func CauchyLPDF(y, mu, sigma float64) float64 {
	if !isLocationScale(y, mu, sigma) {
		return impossible(y, mu, sigma)
	}
	spread := log1pSquare((y - mu) / sigma)
	if math.IsInf(spread, 1) {
		spread = 2 * logRatio(math.Abs(y-mu), sigma)
	}
	return -spread - Log(sigma) - LogPi
}

// LaplaceLPDF is the double exponential log density with location mu and scale sigma.
func LaplaceLPDF(y, mu, sigma float64) float64 {
	if !isLocationScale(y, mu, sigma) {
		return impossible(y, mu, sigma)
	}
	return -math.Abs(y-mu)/sigma - Log(sigma) - math.Ln2
}

// LogisticLPDF is the logistic log density with location mu and scale sigma.
func LogisticLPDF(y, mu, sigma float64) float64 {
	if !isLocationScale(y, mu, sigma) {
		return impossible(y, mu, sigma)
	}
	z := -math.Abs(y-mu) / sigma
	return z - 2*Log1pExp(z) - Log(sigma)
}

// GumbelLPDF is the log density of Gumbel's distribution of maxima, with location mu and scale beta.
func GumbelLPDF(y, mu, beta float64) float64 {
	z := (y - mu) / beta
	if !isLocationScale(y, mu, beta) || !isFinite(z) {
		return impossible(y, mu, beta)
	}
	return -z - Exp(-z) - Log(beta)
}

// VonMisesLPDF is the von Mises log density with direction mu and concentration kappa >= 0.
// It is periodic in y, and normalised over any one turn.
func VonMisesLPDF(y, mu, kappa float64) float64 {
	if !isFinite(y) || !isFinite(mu) || !isNonNegative(kappa) {
		return impossible(y, mu, kappa)
	}
	// cos(d) - 1 = -2 sin²(d/2) keeps its digits when kappa is huge and d tiny.
	s := math.Sin(y/2 - mu/2)
	return -2*s*s*kappa - logScaledBesselI0(kappa) - LogTwoPi
}

// UniformLPDF is the uniform log density on the closed interval from lower to upper.
func UniformLPDF(y, lower, upper float64) float64 {
	if !isFinite(lower) || !isFinite(upper) || !(lower < upper && lower <= y && y <= upper) {
		return impossible(y, lower, upper)
	}
	if width := upper - lower; isFinite(width) {
		return -Log(width)
	}
	return -Log(upper/2-lower/2) - math.Ln2
}

// BetaLPDF is the beta log density with shapes a and b.
func BetaLPDF(y, a, b float64) float64 {
	if !isProbability(y) || !isPositive(a) || !isPositive(b) || !isFinite(a+b) {
		return impossible(y, a, b)
	}
	if suitsBinomialSaddle(a, b, y, 1-y) {
		return binomialSaddle(a, b, y, 1-y) - Log(1/a+1/b) - Log(y*(1-y))
	}
	return XLogY(a-1, y) + XLog1pY(b-1, -y) - Lbeta(a, b)
}

// LognormalLPDF is the log density of y when log y is normal with mean mu and standard deviation sigma.
func LognormalLPDF(y, mu, sigma float64) float64 {
	if !isPositive(y) {
		return impossible(y, mu, sigma)
	}
	logY := Log(y)
	return NormalLPDF(logY, mu, sigma) - logY
}

// ExponentialLPDF is the exponential log density with the given rate.
func ExponentialLPDF(y, rate float64) float64 {
	if !isNonNegative(y) || !isPositive(rate) {
		return impossible(y, rate)
	}
	return Log(rate) - rate*y
}

// GammaLPDF is the gamma log density with the given shape and rate.
func GammaLPDF(y, shape, rate float64) float64 {
	scaled := rate * y
	if !isNonNegative(y) || !isPositive(shape) || !isPositive(rate) || !isFinite(scaled) {
		return impossible(y, shape, rate)
	}
	if y == 0 {
		if shape == 1 {
			return Log(rate)
		}
		return XLogY(shape-1, y)
	}
	if shape >= saddleFrom && isNormal(scaled) {
		return poissonSaddle(shape, scaled) + logRatio(shape, y)
	}
	logY := Log(y)
	return shape*(Log(rate)+logY) - logY - scaled - Lgamma(shape)
}

// InvGammaLPDF is the log density of y when 1/y is gamma with the given shape, and rate equal to scale.
func InvGammaLPDF(y, shape, scale float64) float64 {
	scaled := scale / y
	if !isPositive(y) || !isPositive(shape) || !isPositive(scale) || !isFinite(scaled) {
		return impossible(y, shape, scale)
	}
	if shape >= saddleFrom && isNormal(scaled) {
		return poissonSaddle(shape, scaled) + logRatio(shape, y)
	}
	return shape*logRatio(scale, y) - Log(y) - scaled - Lgamma(shape)
}

// ChiSquareLPDF is the chi-square log density with nu degrees of freedom.
func ChiSquareLPDF(y, nu float64) float64 {
	return GammaLPDF(y, nu/2, 0.5)
}

// WeibullLPDF is the Weibull log density with the given shape and scale.
func WeibullLPDF(y, shape, scale float64) float64 {
	if !isNonNegative(y) || !isPositive(shape) || !isPositive(scale) {
		return impossible(y, shape, scale)
	}
	logZ := logRatio(y, scale)
	hazard := Exp(shape * logZ)
	if math.IsInf(hazard, 1) {
		return math.Inf(-1)
	}
	return logRatio(shape, scale) + times(shape-1, logZ) - hazard
}

// ParetoLPDF is the Pareto log density on y >= minimum, with the given shape.
func ParetoLPDF(y, minimum, shape float64) float64 {
	if !isPositive(minimum) || !isPositive(shape) || !isFinite(y) || y < minimum {
		return impossible(y, minimum, shape)
	}
	return logRatio(shape, y) - shape*log1pRatio(y-minimum, minimum)
}
