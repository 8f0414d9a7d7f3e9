package vec

import (
	"math"

	"slicer/internal/special"
)

// Exp sets dst[i] = exp(x[i]).
func Exp(dst, x []float64) { exp(dst, x[:len(dst)]) }

func expGo(dst, x []float64) {
	for i := range dst {
		dst[i] = special.Exp(x[i])
	}
}

// Expm1 sets dst[i] = exp(x[i]) - 1.
func Expm1(dst, x []float64) { expm1(dst, x[:len(dst)]) }

func expm1Go(dst, x []float64) {
	for i := range dst {
		dst[i] = math.Expm1(x[i])
	}
}

// Log sets dst[i] = log(x[i]).
func Log(dst, x []float64) { log(dst, x[:len(dst)]) }

func logGo(dst, x []float64) {
	for i := range dst {
		dst[i] = special.Log(x[i])
	}
}

// Log1p sets dst[i] = log(1 + x[i]).
func Log1p(dst, x []float64) { log1p(dst, x[:len(dst)]) }

func log1pGo(dst, x []float64) {
	for i := range dst {
		dst[i] = math.Log1p(x[i])
	}
}

// Log1pExp sets dst[i] = log(1 + exp(x[i])).
func Log1pExp(dst, x []float64) { log1pExp(dst, x[:len(dst)]) }

func log1pExpGo(dst, x []float64) {
	for i := range dst {
		dst[i] = special.Log1pExp(x[i])
	}
}

// InvLogit sets dst[i] = 1 / (1 + exp(-x[i])).
func InvLogit(dst, x []float64) { invLogit(dst, x[:len(dst)]) }

func invLogitGo(dst, x []float64) {
	for i := range dst {
		dst[i] = special.InvLogit(x[i])
	}
}

// LogAddExp sets dst[i] = log(exp(x[i]) + exp(y[i])).
func LogAddExp(dst, x, y []float64) { logAddExp(dst, x[:len(dst)], y[:len(dst)]) }

func logAddExpGo(dst, x, y []float64) {
	for i := range dst {
		dst[i] = special.LogAddExp(x[i], y[i])
	}
}
