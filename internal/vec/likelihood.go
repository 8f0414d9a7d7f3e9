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

// SumLog1p is Σ log(1 + x[i]) for x[i] >= 0. It overwrites scratch, which must not overlap x.
func SumLog1p(x, scratch []float64) float64 {
	const leastMean = 1.0 / 64 // each term errs by an ulp of 1, which must be small beside the sum
	scratch = scratch[:len(x)]
	AddScalar(scratch, x, 1)
	if total := SumLog(scratch); total >= leastMean*float64(len(x)) {
		return total
	}
	Log1p(scratch, x)
	return Sum(scratch)
}

// The next two kernels use log(exp(a) + exp(b)) = max(a, b) + log(1 + exp(-|a-b|)).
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
