package special

import "math"

// The incomplete gamma and beta functions, as logarithms. Gonum's are not, so they
// underflow in the tails. A series or continued fraction gives the smaller tail, and
// quadrature takes over where those are slow (huge shapes) or give the wrong one (tiny shapes).

// Side picks a tail.
type Side bool

// The tails.
const (
	Lower Side = false // P(Y <= y)
	Upper Side = true  // P(Y > y)
)

// Sign is the direction in which the tail lies.
func (s Side) Sign() float64 {
	if s == Upper {
		return 1
	}
	return -1
}

// from returns the log of this tail, given that of the known one.
func (s Side) from(known Side, logTail float64) float64 {
	if logTail = min(logTail, 0); s == known {
		return logTail
	}
	return Log1mExp(logTail)
}

const (
	mostTerms = 200   // past this, quadrature is the quicker
	nearlyAll = -0.01 // the complement of a larger log probability would lose digits
)

// chance is a probability and its complement, each with all its digits, and their logarithms, which outlast underflow.
type chance struct{ p, q, logP, logQ float64 }

func chanceOf(p float64) chance { return chance{p, 1 - p, Log(p), math.Log1p(-p)} }

func chanceOfLogit(logit float64) chance {
	logP, logQ := logChances(logit)
	return chance{InvLogit(logit), InvLogit(-logit), logP, logQ}
}

// chanceOfOdds is a/(a + b).
func chanceOfOdds(a, b float64) chance {
	return chance{1 / (1 + b/a), 1 / (1 + a/b), -log1pRatio(b, a), -log1pRatio(a, b)}
}

func (c chance) complement() chance { return chance{c.q, c.p, c.logQ, c.logP} }

// continuedFraction is first + a(1)/(b(1) + a(2)/(b(2) + ...)) by Lentz's method, or NaN if it is slow to converge.
func continuedFraction(first float64, term func(m float64) (a, b float64)) float64 {
	value, c, d := first, first, 0.0
	for m := 1.0; m <= mostTerms; m++ {
		a, b := term(m)
		c, d = b+a/c, 1/(b+a*d)
		if value *= c * d; math.Abs(c*d-1) < 1e-15 {
			return value
		}
	}
	return math.NaN()
}

// incompleteGamma is the log of a tail at x of the gamma distribution with shape a and rate 1.
func incompleteGamma(side Side, a, x, logX float64) float64 {
	switch {
	case math.IsInf(x, 1):
		return side.from(Upper, math.Inf(-1))
	case math.IsInf(logX, -1):
		return side.from(Lower, logX)
	}
	// The density of log x.
	var kernel float64
	if a >= saddleFrom && isNormal(x) {
		kernel = poissonSaddle(a, x) + Log(a)
	} else if kernel = a*logX - x - Lgamma(a); math.IsInf(kernel, -1) {
		return side.from(x > a, kernel)
	}
	known, tail := Side(x-a > 1), math.NaN()
	if known == Upper {
		tail = kernel - Log(continuedFraction(x-a+1, func(m float64) (float64, float64) { return m * (a - m), x - a + 1 + 2*m }))
	} else {
		for n, sum, term := 1.0, 1.0, 1.0; n <= mostTerms; n++ {
			term *= x / (a + n)
			if sum += term; term < 1e-17*sum {
				tail = kernel + logRatio(sum, a)
				break
			}
		}
	}
	if tail > nearlyAll {
		known = !known
	} else if !math.IsNaN(tail) {
		return side.from(known, tail)
	}
	return side.from(known, kernel+logIntegral(func(s float64) float64 {
		if s *= known.Sign(); s > 1 {
			return Exp(a*s - (Exp(logX+s) - x))
		}
		return Exp((a-x)*s - x*Expm1mx(s))
	}, 1/max(1, math.Abs(a-x), math.Sqrt(x)), math.Inf(1)))
}

// betaKernel is log(p^a q^b / B(a, b)), the density of logit p. excess is a*q - b*p.
func betaKernel(a, b float64, x chance, excess float64) float64 {
	if suitsBinomialSaddle(a, b, x.p, x.q) {
		return binomialSaddleWith(a, b, x.p, x.q, excess) - Log(1/a+1/b)
	}
	return a*x.logP + b*x.logQ - Lbeta(a, b)
}

// logBetaKernelRatio is how betaKernel changes when logit p grows by s.
func logBetaKernelRatio(a, b float64, x chance, s float64) float64 {
	switch {
	case math.Abs(s) > 1:
		return -a*LogAddExp(x.logQ-s, x.logP) - b*LogAddExp(x.logQ, x.logP+s)
	case x.p > x.q:
		a, b, x, s = b, a, x.complement(), -s
	}
	return (a*x.q-b*x.p)*s - (a+b)*(log1pmx(x.p*math.Expm1(s))+x.p*Expm1mx(s))
}

// incompleteBeta is the log of a tail at x of the beta distribution.
func incompleteBeta(side Side, a, b float64, x chance) float64 {
	excess := a*x.q - b*x.p
	if excess+x.q-x.p < 0 {
		side, a, b, x, excess = !side, b, a, x.complement(), -excess
	}
	kernel := betaKernel(a, b, x, excess)
	if !isFinite(kernel) {
		return side.from(Lower, math.Inf(-1))
	}
	// The even part of the usual fraction, which needs no difference from 1 (DiDonato and Morris, 1992).
	known, tail := Lower, kernel-Log(continuedFraction(a/(a+1)*(excess+1), func(m float64) (float64, float64) {
		below := a + (2*m - 1)
		shared := m * (b - m) * x.p / below
		return (a + (m - 1)) / below * (a + b + (m - 1)) * x.p * shared, m + shared + (a+m)/(below+2)*(excess+1+m*(1+x.q))
	}))
	if tail > nearlyAll && isFinite(tail) {
		known = Upper
	} else if isFinite(tail) {
		return side.from(Lower, tail)
	}
	return side.from(known, kernel+logIntegral(func(s float64) float64 { return Exp(logBetaKernelRatio(a, b, x, known.Sign()*s)) },
		1/max(1, math.Abs(excess), math.Sqrt((a+b)*x.p*x.q)), math.Inf(1)))
}
