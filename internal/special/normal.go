package special

import "math"

// millsFrom is the depth in the tail beyond which erfc nears underflow, and
// the asymptotic series for Mills' ratio has reached full precision.
const millsFrom = 35

// NormalCDF is P(Y <= y) for a normal Y. It is NaN for an invalid parameter.
func NormalCDF(y, mu, sigma float64) float64 {
	return Phi(standardise(y, mu, sigma))
}

// NormalLCDF is log P(Y <= y) for a normal Y. It is -Inf for an invalid parameter.
func NormalLCDF(y, mu, sigma float64) float64 {
	if !isFinite(mu) || !isPositive(sigma) {
		return impossible(y, mu, sigma)
	}
	return LogPhi((y - mu) / sigma)
}

// NormalLCCDF is log P(Y > y) for a normal Y. It is -Inf for an invalid parameter.
func NormalLCCDF(y, mu, sigma float64) float64 {
	return NormalLCDF(-y, -mu, sigma)
}

func standardise(y, mu, sigma float64) float64 {
	if !isFinite(mu) || !isPositive(sigma) {
		return math.NaN()
	}
	return (y - mu) / sigma
}

// Phi is the standard normal distribution function.
func Phi(z float64) float64 {
	return 0.5 * math.Erfc(-z/math.Sqrt2)
}

// LogPhi is log Phi(z), accurate in both tails.
func LogPhi(z float64) float64 {
	switch {
	case z > 0:
		return math.Log1p(-Phi(-z))
	case z > -millsFrom:
		return Log(Phi(z))
	}
	s := 1 / (z * z)
	series := -s * (1 - 3*s*(1-5*s*(1-7*s*(1-9*s*(1-11*s)))))
	return -0.5*z*z - Log(-z) - LogSqrtTwoPi + math.Log1p(series)
}
