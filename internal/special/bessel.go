package special

import "math"

// besselAsymptoticFrom is where the asymptotic series reaches full precision before it diverges.
const besselAsymptoticFrom = 25

// LogBesselI0 is the log of the modified Bessel function of the first kind and order 0.
func LogBesselI0(x float64) float64 {
	x = math.Abs(x)
	switch {
	case !isFinite(x):
		return x
	case x >= besselAsymptoticFrom:
		return x + logScaledBesselI0(x)
	}
	sum, term := 0.0, x*x/4
	for k := 2.0; sum+term != sum; k++ {
		sum += term
		term *= x * x / (4 * k * k)
	}
	return math.Log1p(sum)
}

// logScaledBesselI0 is log(I0(x) exp(-x)) for finite x >= 0.
func logScaledBesselI0(x float64) float64 {
	if x < besselAsymptoticFrom {
		return LogBesselI0(x) - x
	}
	sum, term := 0.0, 0.125/x
	for k := 2.0; term > 1e-17; k++ {
		sum += term
		term *= (2*k - 1) * (2*k - 1) / (8 * k * x)
	}
	return math.Log1p(sum) - 0.5*Log(x) - LogSqrtTwoPi
}
