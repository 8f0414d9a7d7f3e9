// Package special holds the scalar functions that package math lacks, and the
// normalised log density or mass of each univariate distribution.
//
// Distributions take Stan's arguments in Stan's order. They give -Inf outside
// the support or for an invalid parameter, and NaN only if an argument is NaN.
// A parameter must be finite, except on the log or logit scale, where an
// infinity stands for a rate of 0 or a probability of 0 or 1.
package special

import "math"

// Constants of the normalising terms.
const (
	LogPi        = 1.14472988584940017414342735135305871
	LogTwoPi     = math.Ln2 + LogPi
	LogSqrtTwoPi = LogTwoPi / 2
)

const smallestNormal = 0x1p-1022

// Logit is log(p/(1-p)), and NaN outside [0, 1].
func Logit(p float64) float64 {
	if p > 0.25 && p < 0.75 {
		// The quotient is near 1 here, and its logarithm would lose digits.
		return math.Log1p((2*p - 1) / (1 - p))
	}
	return Log(p / (1 - p))
}

// InvLogit is 1/(1+exp(-x)).
func InvLogit(x float64) float64 {
	if x < 0 {
		e := Exp(x)
		return e / (1 + e)
	}
	return 1 / (1 + Exp(-x))
}

// Log1pExp is log(1+exp(x)).
func Log1pExp(x float64) float64 {
	if x > 0 {
		return x + math.Log1p(Exp(-x))
	}
	return math.Log1p(Exp(x))
}

// Log1mExp is log(1-exp(x)), and NaN for positive x.
func Log1mExp(x float64) float64 {
	if x > -math.Ln2 {
		return Log(-math.Expm1(x))
	}
	return math.Log1p(-Exp(x))
}

// LogAddExp is log(exp(a)+exp(b)).
func LogAddExp(a, b float64) float64 {
	if a == b { // the difference of equal infinities would be NaN
		return a + math.Ln2
	}
	if a < b {
		a, b = b, a
	}
	return a + math.Log1p(Exp(b-a))
}

// XLogY is x*log(y), and 0 when x is 0.
func XLogY(x, y float64) float64 {
	if x == 0 {
		return 0
	}
	return x * Log(y)
}

// XLog1pY is x*log(1+y), and 0 when x is 0.
func XLog1pY(x, y float64) float64 {
	if x == 0 {
		return 0
	}
	return x * math.Log1p(y)
}

// times is count*logp, where an impossible event that never happened costs nothing.
func times(count, logp float64) float64 {
	if count == 0 {
		return 0
	}
	return count * logp
}

// logRatio is log(a/b) for positive a and b, even if the quotient leaves the range of floats.
func logRatio(a, b float64) float64 {
	if r := a / b; isNormal(r) {
		return Log(r)
	}
	return Log(a) - Log(b)
}

// log1pRatio is log(1+a/b) for positive a and b, even if the quotient overflows.
func log1pRatio(a, b float64) float64 {
	if r := a / b; r <= math.MaxFloat64 {
		return math.Log1p(r)
	}
	return Log(a) - Log(b)
}

// log1pSquare is log(1+z*z), even if the square overflows.
func log1pSquare(z float64) float64 {
	if z = math.Abs(z); z > 1e150 {
		return 2 * Log(z)
	}
	return math.Log1p(z * z)
}
