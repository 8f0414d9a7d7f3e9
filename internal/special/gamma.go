package special

import "math"

// stirlingFrom is where seven terms of Stirling's series reach full precision.
const stirlingFrom = 10

// Lgamma is log|Γ(x)|.
func Lgamma(x float64) float64 {
	if math.Abs(x) < smallestNormal {
		return -Log(math.Abs(x))
	}
	value, _ := math.Lgamma(x)
	return value
}

// stirlingError is log Γ(x) - ((x-1/2) log x - x + log √(2π)), for x >= stirlingFrom.
func stirlingError(x float64) float64 {
	s := 1 / (x * x)
	return (1.0/12 - s*(1.0/360-s*(1.0/1260-s*(1.0/1680-s*(1.0/1188-s*(691.0/360360-s/156)))))) / x
}

// LgammaRest is Lgamma(a) - a*log(a) + a, which grows only as log(a) does.
func LgammaRest(a float64) float64 {
	if a < stirlingFrom {
		return Lgamma(a) - a*Log(a) + a
	}
	return LogSqrtTwoPi - 0.5*Log(a) + stirlingError(a)
}

// LgammaRestPartial differentiates LgammaRest.
func LgammaRestPartial(_ int, a, _, _, _ float64) float64 { return -logMinusDigamma(a) }

// LgammaRatio is Lgamma(a) - Lgamma(b). The caller gives difference = a - b,
// which it often knows although a and b have rounded to the same number.
func LgammaRatio(a, b, difference float64) float64 {
	if !(min(a, b) >= stirlingFrom && math.Abs(difference) < b/2) {
		return Lgamma(a) - Lgamma(b)
	}
	return (b-0.5)*math.Log1p(difference/b) + difference*(Log(a)-1) + (stirlingError(a) - stirlingError(b))
}

// Lbeta is log B(a, b), and NaN for a negative argument.
// For large arguments the leading terms of the three log gammas are cancelled by hand.
func Lbeta(a, b float64) float64 {
	small, large := min(a, b), max(a, b)
	sum := small + large
	switch {
	case !(small >= 0):
		return math.NaN()
	case small == 0:
		return math.Inf(1)
	case math.IsInf(large, 1):
		return math.Inf(-1)
	case large < stirlingFrom:
		return Lgamma(small) + Lgamma(large) - Lgamma(sum)
	}
	growth := math.Log1p(small / large)
	shared := stirlingError(large) - stirlingError(sum) - (large-0.5)*growth
	if small < stirlingFrom {
		return shared + Lgamma(small) + small*(1-Log(sum))
	}
	return shared + stirlingError(small) + LogSqrtTwoPi - 0.5*Log(small) - small*math.Log1p(large/small)
}

// Lchoose is the log of the binomial coefficient, extended to reals by the gamma function.
// It is -Inf where there is no way to choose (k <= -1 or k >= n+1), and NaN for n <= -1.
func Lchoose(n, k float64) float64 {
	switch {
	case !(n > -1) || math.IsNaN(k):
		return math.NaN()
	case k <= -1 || k-n >= 1 || math.IsInf(k, 1):
		return math.Inf(-1)
	case k == 0 || k == n:
		return 0
	case math.IsInf(n, 1):
		return k * n
	}
	return -math.Log1p(n) - Lbeta(n-k+1, k+1)
}
