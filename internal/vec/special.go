package vec

import (
	"math"

	"slicer/internal/special"
)

func each(f func(float64) float64, dst, x []float64) {
	for i := range dst {
		dst[i] = f(x[i])
	}
}

// Tanh sets dst[i] = tanh(x[i]).
func Tanh(dst, x []float64) { tanh(dst, x[:len(dst)]) }

func tanhGo(dst, x []float64) { each(math.Tanh, dst, x) }

// In the rest of this file dst must not overlap x.

// Phi sets dst[i] to the standard normal distribution function of x[i].
func Phi(dst, x []float64) { phi(dst, x[:len(dst)]) }

func phiGo(dst, x []float64) { each(special.Phi, dst, x) }

// LogPhi sets dst[i] to the logarithm of that.
func LogPhi(dst, x []float64) { logPhi(dst, x[:len(dst)]) }

func logPhiGo(dst, x []float64) { each(special.LogPhi, dst, x) }

// suitsStirling reports whether a product of eight factors from each x on stays in range.
func suitsStirling(x []float64) bool { return Min(x) > 1e-300 && Max(x) < 1e30 }

// Lgamma sets dst[i] = log|Γ(x[i])|. Near its zeros it is accurate only beside 1.
func Lgamma(dst, x []float64) {
	if x = x[:len(dst)]; suitsStirling(x) {
		lgamma(dst, x)
	} else {
		lgammaGo(dst, x)
	}
}

func lgammaGo(dst, x []float64) { each(special.Lgamma, dst, x) }

// Digamma sets dst[i] = ψ(x[i]), likewise.
func Digamma(dst, x []float64) {
	if x = x[:len(dst)]; suitsStirling(x) {
		digamma(dst, x)
	} else {
		digammaGo(dst, x)
	}
}

func digammaGo(dst, x []float64) { each(special.Digamma, dst, x) }
