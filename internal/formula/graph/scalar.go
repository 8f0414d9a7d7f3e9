package graph

import (
	"math"

	"slicer/internal/special"
	"slicer/internal/vec"
)

// Truth is 1 for true and 0 for false.
func Truth(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

func choose(condition, then, otherwise float64) float64 {
	if condition != 0 {
		return then
	}
	return otherwise
}

func hardProduct(a, b float64) float64 {
	if a == 0 || b == 0 {
		return 0
	}
	return a * b
}

func sign(x float64) float64 {
	if x == 0 || math.IsNaN(x) {
		return x
	}
	return polarity(x)
}

func polarity(x float64) float64 { return 1 - 2*Truth(x < 0) }

func gammaPolarity(x float64) float64 {
	_, s := math.Lgamma(x)
	return float64(s)
}

// log10 is exact at powers of ten, where math.Log10 may fall just short, so
// that floor(log10(1000)) is 3.
func log10(x float64) float64 {
	y := special.Log(x) / math.Ln10
	if whole := math.Round(y); math.Abs(y-whole) < 1e-12 && math.Pow10(int(whole)) == x {
		return whole
	}
	return y
}

func log1pSquare(x float64) float64 {
	switch x = math.Abs(x); {
	case x > 1e150:
		return 2 * math.Log(x)
	case x > 0.25: // no digits are lost in the sum, and Log is the quicker
		return special.Log(1 + x*x)
	}
	return math.Log1p(x * x)
}

func log1pSquares(dst, x []float64) {
	vec.Square(dst, x)
	if IsFinite(vec.Sum(dst)) {
		vec.Log1p(dst, dst)
		return
	}
	each1(log1pSquare, dst, x)
}

// LogOfScale is the LogScale operation.
func LogOfScale(s float64) float64 {
	if s <= 0 {
		return math.Inf(1)
	}
	return special.Log(s)
}

func logScales(dst, scales []float64) {
	vec.Log(dst, scales)
	if vec.Min(scales[:len(dst)]) > 0 {
		return
	}
	for i := range dst {
		dst[i] = LogOfScale(scales[i])
	}
}

// InverseOfScale is the InverseScale operation.
func InverseOfScale(s float64) float64 {
	if s > 0 {
		return 1 / s
	}
	return 0
}

func inverseScales(dst, scales []float64) {
	if vec.Min(scales[:len(dst)]) > 0 {
		vec.ScalarDiv(dst, 1, scales)
		return
	}
	each1(InverseOfScale, dst, scales)
}

// PerVariance is the OverVariance operation. Its x is a sum of squares. Where those may have underflowed
// and the scale is small enough for that to matter, it gives density zero. A perfect fit would trap the chain.
func PerVariance(x, s float64) float64 {
	const leastScale = 1e-150
	switch {
	case s > leastScale, s > 0 && x > leastScale*leastScale:
		return x / s / s
	case s > 0:
		return math.Inf(1)
	}
	return 0
}

func logAbsSum(a, b, s, t float64) float64 {
	if s == t || math.IsInf(min(a, b), -1) {
		return special.LogAddExp(a, b)
	}
	return max(a, b) + special.Log1mExp(-math.Abs(a-b))
}

func sumPolarity(a, b, s, t float64) float64 {
	if a >= b {
		return s
	}
	return t
}

// LargestModerate is where Moderate starts to give NaN.
const LargestModerate = 1e6

func moderate(x float64) float64 {
	if x > LargestModerate {
		return math.NaN()
	}
	return x
}

func unlessFailed(logp, cause float64) float64 {
	if math.IsNaN(logp) && math.IsNaN(cause) {
		return math.Inf(-1)
	}
	return logp
}

// Scalar applies an element-wise operation other than Combine to one element
// of each argument; those past its arity are ignored.
func (info *Info) Scalar(a, b, c, d float64) float64 {
	switch {
	case info.F1 != nil:
		return info.F1(a)
	case info.F2 != nil:
		return info.F2(a, b)
	case info.F3 != nil:
		return info.F3(a, b, c)
	}
	return info.F4(a, b, c, d)
}
