package vec

import (
	"math"

	"slicer/internal/special"
)

// A sum of logarithms is taken as the logarithm of a product. Every factor is
// in [1, 2], so a product of productRun of them cannot overflow.
const productRun = 992

// SumLog is Σ log(x[i]).
func SumLog(x []float64) (total float64) {
	for start := 0; start < len(x); start += productRun {
		exponent, mantissa := splitProduct(x[start:min(start+productRun, len(x))])
		// Moving the mantissa's own exponent over first keeps two large terms from cancelling.
		fraction, shift := math.Frexp(mantissa)
		total += (exponent+float64(shift-1))*math.Ln2 + special.Log(2*fraction)
	}
	return total
}

// splitProduct gives Π x[i] as mantissa * 2^exponent. A factor with no finite
// logarithm makes the exponent infinite, or either result NaN.
func splitProductGo(x []float64) (exponent, mantissa float64) {
	mantissa = 1
	for _, v := range x {
		if !(v > 0 && v <= math.MaxFloat64) {
			exponent += special.Log(v)
			continue
		}
		fraction, shift := math.Frexp(v)
		exponent += float64(shift - 1)
		mantissa *= 2 * fraction
	}
	return exponent, mantissa
}

// The next three kernels use log(exp(a) + exp(b)) = max(a, b) + log(1 + exp(-|a-b|)).
// Each returns the sum of the maxima, and the excess over 1 of the product of the
// other factors. The excess keeps the digits of tiny terms, which the product would not.

// grow is (1+excess)(1+e) - 1.
func grow(excess, e float64) float64 { return excess*e + (excess + e) }

// SumLog1pExp is Σ log(1 + exp(x[i])).
func SumLog1pExp(x []float64) (total float64) {
	for start := 0; start < len(x); start += productRun {
		maxima, excess := log1pExpParts(x[start:min(start+productRun, len(x))])
		total += maxima + math.Log1p(excess)
	}
	return total
}

func log1pExpPartsGo(x []float64) (maxima, excess float64) {
	for _, v := range x {
		maxima += max(v, 0)
		excess = grow(excess, special.Exp(-math.Abs(v)))
	}
	return maxima, excess
}

// SumBernoulliLogit is Σ special.BernoulliLogitLPMF(y[i], logit[i]).
// The caller must have checked that each y[i] is 0 or 1.
func SumBernoulliLogit(y, logit []float64) (total float64) {
	for start := 0; start < len(y); start += productRun {
		end := min(start+productRun, len(y))
		maxima, excess := bernoulliLogitParts(y[start:end], logit[start:end])
		total -= maxima + math.Log1p(excess)
	}
	return total
}

func bernoulliLogitPartsGo(y, logit []float64) (maxima, excess float64) {
	for i, outcome := range y {
		maxima += max((1-2*outcome)*logit[i], 0)
		excess = grow(excess, special.Exp(-math.Abs(logit[i])))
	}
	return maxima, excess
}

// SumLogAddExp is Σ log(exp(x[i]) + exp(y[i])).
func SumLogAddExp(x, y []float64) (total float64) {
	for start := 0; start < len(x); start += productRun {
		end := min(start+productRun, len(x))
		maxima, excess := logAddExpParts(x[start:end], y[start:end])
		total += maxima + math.Log1p(excess)
	}
	return total
}

func logAddExpPartsGo(x, y []float64) (maxima, excess float64) {
	for i, v := range x {
		maxima += max(v, y[i])
		if gap := math.Abs(v - y[i]); !math.IsNaN(gap) { // equal infinities leave it to the maximum
			excess = grow(excess, special.Exp(-gap))
		}
	}
	return maxima, excess
}

// SumPoissonLog is Σ k[i]*logRate[i] - exp(logRate[i]): the Poisson log likelihood
// without its constant -Σ log k[i]!. The caller must have checked that each k[i] is a count.
func SumPoissonLog(k, logRate []float64) float64 {
	logRate = logRate[:len(k)]
	total := poissonLog(k, logRate)
	if !math.IsNaN(total) {
		return total
	}
	// An infinite log rate gives 0*Inf or Inf-Inf above, yet has a limit.
	total = 0
	for i, count := range k {
		rate := special.Exp(logRate[i])
		total -= rate
		if count != 0 && !math.IsInf(rate, 1) {
			total += count * logRate[i]
		}
	}
	return total
}

func poissonLogGo(k, logRate []float64) (total float64) {
	for i, count := range k {
		total += count*logRate[i] - special.Exp(logRate[i])
	}
	return total
}
