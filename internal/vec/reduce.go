package vec

import (
	"math"

	"slicer/internal/special"
)

// Sum is Σ x[i].
func Sum(x []float64) float64 { return sum(x) }

func sumGo(x []float64) (total float64) {
	for _, v := range x {
		total += v
	}
	return total
}

// Dot is Σ x[i]*y[i].
func Dot(x, y []float64) float64 { return dot(x, y[:len(x)]) }

func dotGo(x, y []float64) (total float64) {
	for i, v := range x {
		total += v * y[i]
	}
	return total
}

// SumSquares is Σ x[i]².
func SumSquares(x []float64) float64 { return sumSquares(x) }

func sumSquaresGo(x []float64) (total float64) {
	for _, v := range x {
		total += v * v
	}
	return total
}

// SumSquaredDiffs is Σ (x[i] - y[i])².
func SumSquaredDiffs(x, y []float64) float64 { return sumSquaredDiffs(x, y[:len(x)]) }

func sumSquaredDiffsGo(x, y []float64) (total float64) {
	for i, v := range x {
		d := v - y[i]
		total += d * d
	}
	return total
}

// SumSquaresAbout is Σ (x[i] - c)².
func SumSquaresAbout(x []float64, c float64) float64 { return sumSquaresAbout(x, c) }

func sumSquaresAboutGo(x []float64, c float64) (total float64) {
	for _, v := range x {
		total += (v - c) * (v - c)
	}
	return total
}

// SumAbs is Σ |x[i]|.
func SumAbs(x []float64) float64 { return sumAbs(x) }

func sumAbsGo(x []float64) (total float64) {
	for _, v := range x {
		total += math.Abs(v)
	}
	return total
}

// SumExp is Σ exp(x[i] - shift).
func SumExp(x []float64, shift float64) float64 { return sumExp(x, shift) }

func sumExpGo(x []float64, shift float64) (total float64) {
	for _, v := range x {
		total += special.Exp(v - shift)
	}
	return total
}

// Min is the least element: +Inf if there is none, and NaN if any is NaN.
func Min(x []float64) float64 { return minimum(x) }

func minimumGo(x []float64) float64 {
	least := math.Inf(1)
	for _, v := range x {
		least = min(least, v)
	}
	return least
}

// Max is the greatest element: -Inf if there is none, and NaN if any is NaN.
func Max(x []float64) float64 { return maximum(x) }

func maximumGo(x []float64) float64 {
	greatest := math.Inf(-1)
	for _, v := range x {
		greatest = max(greatest, v)
	}
	return greatest
}

// LogSumExp is log Σ exp(x[i]), free of overflow.
func LogSumExp(x []float64) float64 {
	top := Max(x)
	if math.IsInf(top, 0) {
		return top
	}
	return top + special.Log(SumExp(x, top))
}
