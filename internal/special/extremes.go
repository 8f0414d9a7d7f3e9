package special

import "math"

// reduced is log(1 + xi*z)/xi, which is z at a shape of 0. It makes a generalised extreme
// value a standard Gumbel, and a generalised Pareto a standard exponential. Past the end of the support it is infinite.
func reduced(y, mu, sigma, xi float64) float64 {
	z := (y - mu) / sigma
	switch u := xi * z; {
	case xi == 0 || math.Abs(u) < 1e-17:
		return z
	case math.IsInf(u, 1):
		return (Log(math.Abs(xi)) + logRatio(math.Abs(y-mu), sigma)) / xi
	default:
		return math.Log1p(max(u, -1)) / xi
	}
}

// reducedByShape is the derivative of reduced by xi.
func reducedByShape(z, xi float64) float64 {
	u := xi * z
	switch {
	case math.Abs(u) < 1e-17:
		return -z * z / 2
	case u > 1:
		return (u/(1+u) - math.Log1p(u)) / xi / xi
	}
	return log1pmx(-u/(1+u)) / xi / xi
}

// Unreduced is the z at which reduced is h.
func Unreduced(h, xi float64) float64 {
	if math.Abs(xi*h) < 1e-17 {
		return h
	}
	return math.Expm1(xi*h) / xi
}

// GEVLPDF is the generalised extreme value log density with location mu, scale sigma and shape xi.
func GEVLPDF(y, mu, sigma, xi float64) float64 {
	h := reduced(y, mu, sigma, xi)
	if !isLocationScale(y, mu, sigma) || !isFinite(xi) || !isFinite(h) || math.IsInf(Exp(-h), 1) {
		return impossible(y, mu, sigma, xi)
	}
	return -(1+xi)*h - Exp(-h) - Log(sigma)
}

// GeneralisedParetoLPDF is the generalised Pareto log density on y >= mu, with scale sigma and shape xi.
func GeneralisedParetoLPDF(y, mu, sigma, xi float64) float64 {
	h := reduced(y, mu, sigma, xi)
	if !isLocationScale(y, mu, sigma) || !isFinite(xi) || !isFinite(h) || y < mu {
		return impossible(y, mu, sigma, xi)
	}
	return -(1+xi)*h - Log(sigma)
}

// GEVPartial differentiates GEVLPDF.
func GEVPartial(i int, y, mu, sigma, xi float64) float64 {
	h := reduced(y, mu, sigma, xi)
	return reducedPartial(i, (y-mu)/sigma, sigma, xi, h, math.Expm1(-h)-xi)
}

// GeneralisedParetoPartial differentiates GeneralisedParetoLPDF.
func GeneralisedParetoPartial(i int, y, mu, sigma, xi float64) float64 {
	return reducedPartial(i, (y-mu)/sigma, sigma, xi, reduced(y, mu, sigma, xi), -1-xi)
}

// reducedPartial differentiates either log density, given its slope in the reduced value h.
func reducedPartial(i int, z, sigma, xi, h, slope float64) float64 {
	if i == 3 {
		return slope*reducedByShape(z, xi) - h
	}
	return locationScalePartial(i, z, sigma, slope/(1+xi*z))
}

// GEVTail is a log tail of GEVLPDF. It holds for any y.
func GEVTail(side Side, y, mu, sigma, xi float64) float64 {
	return ofHazard(side, Lower, -reduced(y, mu, sigma, xi))
}

// GeneralisedParetoTail is a log tail of GeneralisedParetoLPDF. It holds for any y above mu.
func GeneralisedParetoTail(side Side, y, mu, sigma, xi float64) float64 {
	return side.from(Upper, -reduced(y, mu, sigma, xi))
}

// ExtremeValueSlope is the TailSlope of both distributions.
func ExtremeValueSlope(i int, y, mu, sigma, xi float64) float64 {
	if z := (y - mu) / sigma; i == 3 {
		return sigma * (1 + xi*z) * reducedByShape(z, xi)
	}
	return LocationScaleSlope(i, y, mu, sigma, 0)
}
