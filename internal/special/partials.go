package special

import "math"

// Each function here is the derivative of a log density by its argument i, at a
// point where that density is positive and finite. Unused arguments are ignored,
// and so is a request for the derivative by a whole number.

// locationScalePartial is the derivative by y, mu or sigma (i is 0, 1 or 2) of
// f(z) - log(sigma), where z = (y - mu)/sigma and slope = f'(z).
func locationScalePartial(i int, z, sigma, slope float64) float64 {
	switch i {
	case 0:
		return slope / sigma
	case 1:
		return -slope / sigma
	}
	return -(1 + z*slope) / sigma
}

// quotient is count/x, and 0 when count is.
func quotient(count, x float64) float64 {
	if count == 0 {
		return 0
	}
	return count / x
}

// NormalPartial differentiates NormalLPDF.
func NormalPartial(i int, y, mu, sigma, _ float64) float64 {
	z := (y - mu) / sigma
	return locationScalePartial(i, z, sigma, -z)
}

// StudentTPartial differentiates StudentTLPDF.
func StudentTPartial(i int, y, nu, mu, sigma float64) float64 {
	z := (y - mu) / sigma
	slope := -(nu + 1) / (nu/z + z)
	if i == 1 {
		return 0.5 * (DigammaDiff(nu/2, 0.5) - log1pSquare(z/math.Sqrt(nu)) - (1+z*slope)/nu)
	}
	return locationScalePartial(max(i-1, 0), z, sigma, slope)
}

// CauchyPartial differentiates CauchyLPDF.
func CauchyPartial(i int, y, mu, sigma, _ float64) float64 {
	z := (y - mu) / sigma
	return locationScalePartial(i, z, sigma, -2/(1/z+z))
}

// LaplacePartial differentiates LaplaceLPDF.
func LaplacePartial(i int, y, mu, sigma, _ float64) float64 {
	z := (y - mu) / sigma
	return locationScalePartial(i, z, sigma, math.Copysign(1, -z))
}

// LogisticPartial differentiates LogisticLPDF.
func LogisticPartial(i int, y, mu, sigma, _ float64) float64 {
	z := (y - mu) / sigma
	return locationScalePartial(i, z, sigma, -math.Tanh(z/2))
}

// GumbelPartial differentiates GumbelLPDF.
func GumbelPartial(i int, y, mu, beta, _ float64) float64 {
	z := (y - mu) / beta
	return locationScalePartial(i, z, beta, math.Expm1(-z))
}

// VonMisesPartial differentiates VonMisesLPDF.
func VonMisesPartial(i int, y, mu, kappa, _ float64) float64 {
	switch i {
	case 0:
		return -kappa * math.Sin(y-mu)
	case 1:
		return kappa * math.Sin(y-mu)
	}
	s := math.Sin(y/2 - mu/2)
	return besselDeficit(kappa) - 2*s*s
}

// besselDeficit is 1 - I1(x)/I0(x), from the series of logScaledBesselI0 term by term.
func besselDeficit(x float64) float64 {
	sum, weighted := 1.0, 0.0
	if x < besselAsymptoticFrom {
		for k, term := 1.0, x*x/4; term > 1e-17*weighted; k++ {
			sum, weighted = sum+term, weighted+2*k*term
			term *= x * x / (4 * (k + 1) * (k + 1))
		}
		return 1 - quotient(weighted, x*sum)
	}
	for k, term := 1.0, 0.125/x; term > 1e-17; k++ {
		sum, weighted = sum+term, weighted+k*term
		term *= (2*k + 1) * (2*k + 1) / (8 * (k + 1) * x)
	}
	return (0.5 + weighted/sum) / x
}

// UniformPartial differentiates UniformLPDF.
func UniformPartial(i int, _, lower, upper, _ float64) float64 {
	return [...]float64{0, 1, -1}[i] / (upper - lower)
}

// BetaPartial differentiates BetaLPDF.
func BetaPartial(i int, y, a, b, _ float64) float64 {
	switch i {
	case 0:
		return quotient(a-1, y) - quotient(b-1, 1-y)
	case 1:
		return Log(y) + DigammaDiff(a, b)
	}
	return math.Log1p(-y) + DigammaDiff(b, a)
}

// LognormalPartial differentiates LognormalLPDF.
func LognormalPartial(i int, y, mu, sigma, _ float64) float64 {
	partial := NormalPartial(i, Log(y), mu, sigma, 0)
	if i == 0 {
		return (partial - 1) / y
	}
	return partial
}

// ExponentialPartial differentiates ExponentialLPDF.
func ExponentialPartial(i int, y, rate, _, _ float64) float64 {
	if i == 0 {
		return -rate
	}
	return 1/rate - y
}

// GammaPartial differentiates GammaLPDF.
func GammaPartial(i int, y, shape, rate, _ float64) float64 {
	switch i {
	case 0:
		return quotient(shape-1, y) - rate
	case 1:
		return logRatio(y, shape/rate) + logMinusDigamma(shape)
	}
	return shape/rate - y
}

// InvGammaPartial differentiates InvGammaLPDF.
func InvGammaPartial(i int, y, shape, scale, _ float64) float64 {
	switch i {
	case 0:
		return (scale/y - shape - 1) / y
	case 1:
		return logRatio(scale/shape, y) + logMinusDigamma(shape)
	}
	return shape/scale - 1/y
}

// ChiSquarePartial differentiates ChiSquareLPDF.
func ChiSquarePartial(i int, y, nu, _, _ float64) float64 {
	return GammaPartial(i, y, nu/2, 0.5, 0) / float64(1+i)
}

// WeibullPartial differentiates WeibullLPDF.
func WeibullPartial(i int, y, shape, scale, _ float64) float64 {
	logZ := logRatio(y, scale)
	excess := math.Expm1(shape * logZ)
	switch i {
	case 0:
		return -(1 + shape*excess) / y
	case 1:
		return 1/shape - logZ*excess
	}
	return shape * excess / scale
}

// ParetoPartial differentiates ParetoLPDF.
func ParetoPartial(i int, y, minimum, shape, _ float64) float64 {
	switch i {
	case 0:
		return -(shape + 1) / y
	case 1:
		return shape / minimum
	}
	return 1/shape - log1pRatio(y-minimum, minimum)
}

// BernoulliPartial differentiates BernoulliLPMF.
func BernoulliPartial(i int, y, p, _, _ float64) float64 { return BinomialPartial(i, y, 1, p, 0) }

// BernoulliLogitPartial differentiates BernoulliLogitLPMF.
func BernoulliLogitPartial(i int, y, logit, _, _ float64) float64 {
	return BinomialLogitPartial(i, y, 1, logit, 0)
}

// BinomialPartial differentiates BinomialLPMF.
func BinomialPartial(_ int, k, n, p, _ float64) float64 { return quotient(k, p) - quotient(n-k, 1-p) }

// BinomialLogitPartial differentiates BinomialLogitLPMF.
func BinomialLogitPartial(_ int, k, n, logit, _ float64) float64 {
	if logit > 0 {
		return n*InvLogit(-logit) - (n - k)
	}
	return k - n*InvLogit(logit)
}

// PoissonPartial differentiates PoissonLPMF.
func PoissonPartial(_ int, k, rate, _, _ float64) float64 { return quotient(k, rate) - 1 }

// PoissonLogPartial differentiates PoissonLogLPMF.
func PoissonLogPartial(_ int, k, logRate, _, _ float64) float64 { return k - Exp(logRate) }

// NegBinomial2Partial differentiates NegBinomial2LPMF.
func NegBinomial2Partial(i int, k, mu, phi, _ float64) float64 {
	if i == 1 {
		return (quotient(k, mu) - 1) / (1 + mu/phi)
	}
	return DigammaDiff(phi, k) - log1pRatio(mu, phi) + (mu-k)/(mu+phi)
}

// NegBinomial2LogPartial differentiates NegBinomial2LogLPMF.
func NegBinomial2LogPartial(i int, k, logMu, phi, _ float64) float64 {
	odds := logMu - Log(phi)
	slope := k*InvLogit(-odds) - phi*InvLogit(odds)
	if i == 1 {
		return slope
	}
	return DigammaDiff(phi, k) - Log1pExp(odds) - slope/phi
}
