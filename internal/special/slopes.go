package special

import "math"

// A TailSlope is the derivative of P(Y <= y) by argument i, divided by the density at y.
// That ratio is simple wherever a parameter only shifts or stretches the variate, and gives the
// derivatives of both log tails. It is NaN for a shape that has no closed form.
type TailSlope = func(i int, y, a, b, c float64) float64

// LocationScaleSlope is the TailSlope of a family with a location and a scale.
func LocationScaleSlope(i int, y, mu, sigma, _ float64) float64 {
	return [...]float64{1, -1, (mu - y) / sigma}[i]
}

// StudentTSlope is the TailSlope of Student's distribution.
func StudentTSlope(i int, y, _, mu, sigma float64) float64 {
	return [...]float64{1, math.NaN(), -1, (mu - y) / sigma}[i]
}

// LognormalSlope is the TailSlope of the lognormal.
func LognormalSlope(i int, y, mu, sigma, _ float64) float64 {
	return [...]float64{1, -y, y * (mu - Log(y)) / sigma}[i]
}

// ExponentialSlope is the TailSlope of the exponential.
func ExponentialSlope(i int, y, rate, _, _ float64) float64 { return [...]float64{1, y / rate}[i] }

// GammaSlope is the TailSlope of the gamma distribution.
func GammaSlope(i int, y, _, rate, _ float64) float64 {
	return [...]float64{1, math.NaN(), y / rate}[i]
}

// InvGammaSlope is the TailSlope of the inverse gamma.
func InvGammaSlope(i int, y, _, scale, _ float64) float64 {
	return [...]float64{1, math.NaN(), -y / scale}[i]
}

// ShapesSlope is the TailSlope of a family that has only shapes.
func ShapesSlope(i int, _, _, _, _ float64) float64 {
	if i == 0 {
		return 1
	}
	return math.NaN()
}

// WeibullSlope is the TailSlope of the Weibull distribution.
func WeibullSlope(i int, y, shape, scale, _ float64) float64 {
	return [...]float64{1, y * logRatio(y, scale) / shape, -y / scale}[i]
}

// UniformSlope is the TailSlope of the uniform distribution.
func UniformSlope(i int, y, lower, upper, _ float64) float64 {
	return [...]float64{upper - lower, y - upper, lower - y}[i] / (upper - lower)
}

// ParetoSlope is the TailSlope of the Pareto distribution.
func ParetoSlope(i int, y, minimum, shape, _ float64) float64 {
	return [...]float64{1, -y / minimum, y * log1pRatio(y-minimum, minimum) / shape}[i]
}

// VonMisesSlope is the TailSlope of the von Mises distribution.
func VonMisesSlope(i int, _, _, _, _ float64) float64 { return [...]float64{1, -1, math.NaN()}[i] }

// BernoulliSlope is the TailSlope of the Bernoulli distribution.
func BernoulliSlope(_ int, _, p, _, _ float64) float64 { return -1 / (1 - p) }

// BernoulliLogitSlope is BernoulliSlope on the logit scale.
func BernoulliLogitSlope(_ int, _, logit, _, _ float64) float64 { return -InvLogit(logit) }

// BinomialSlope is the TailSlope of the binomial distribution.
func BinomialSlope(_ int, k, n, p, _ float64) float64 { return (k - n) / (1 - p) }

// BinomialLogitSlope is BinomialSlope on the logit scale.
func BinomialLogitSlope(_ int, k, n, logit, _ float64) float64 { return (k - n) * InvLogit(logit) }

// GeometricSlope is the TailSlope of the geometric distribution.
func GeometricSlope(_ int, k, p, _, _ float64) float64 { return (k + 1) / p }

// PoissonSlope is the TailSlope of the Poisson distribution.
func PoissonSlope(int, float64, float64, float64, float64) float64 { return -1 }

// PoissonLogSlope is PoissonSlope on the log scale.
func PoissonLogSlope(_ int, _, logRate, _, _ float64) float64 { return -Exp(logRate) }

// NegBinomial2Slope is the TailSlope of the negative binomial.
func NegBinomial2Slope(i int, k, mu, phi, _ float64) float64 {
	return [...]float64{0, -(k + phi) / (mu + phi), math.NaN()}[i]
}

// NegBinomial2LogSlope is NegBinomial2Slope on the log scale.
func NegBinomial2LogSlope(i int, k, logMu, phi, _ float64) float64 {
	return [...]float64{0, -(k + phi) * InvLogit(logMu-Log(phi)), math.NaN()}[i]
}
