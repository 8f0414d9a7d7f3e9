package special

import "math"

// digammaTail is log(x) - 1/(2x) - ψ(x), for x >= stirlingFrom.
func digammaTail(x float64) float64 {
	s := 1 / (x * x)
	return s * (1.0/12 - s*(1.0/120-s*(1.0/252-s*(1.0/240-s*(1.0/132-s*(691.0/32760-s/12))))))
}

// Digamma is ψ(x), the derivative of Lgamma.
func Digamma(x float64) float64 {
	if x < 0 {
		return Digamma(1-x) - math.Pi/math.Tan(math.Pi*(x-math.Round(x)))
	}
	steps := 0.0
	for ; x < stirlingFrom; x += 2 {
		steps += (2*x + 1) / (x * (x + 1))
	}
	return Log(x) - 0.5/x - digammaTail(x) - steps
}

// DigammaDiff is ψ(x+d) - ψ(x). It keeps its digits where d is small beside x.
func DigammaDiff(x, d float64) float64 {
	if !(x > 0 && d > -x/2 && d < 1e150) {
		return Digamma(x+d) - Digamma(x)
	}
	steps := 0.0
	for ; min(x, x+d) < stirlingFrom; x++ {
		steps += d / (x + d) / x
	}
	return math.Log1p(d/x) + 0.5*d/(x+d)/x + (digammaTail(x) - digammaTail(x+d)) + steps
}

// logMinusDigamma is log(x) - ψ(x), which is about 1/(2x) for large x.
func logMinusDigamma(x float64) float64 {
	if x < stirlingFrom {
		return Log(x) - Digamma(x)
	}
	return 0.5/x + digammaTail(x)
}
