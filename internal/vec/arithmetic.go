package vec

import "math"

// Add sets dst[i] = x[i] + y[i].
func Add(dst, x, y []float64) { add(dst, x[:len(dst)], y[:len(dst)]) }

func addGo(dst, x, y []float64) {
	for i := range dst {
		dst[i] = x[i] + y[i]
	}
}

// Sub sets dst[i] = x[i] - y[i].
func Sub(dst, x, y []float64) { sub(dst, x[:len(dst)], y[:len(dst)]) }

func subGo(dst, x, y []float64) {
	for i := range dst {
		dst[i] = x[i] - y[i]
	}
}

// Mul sets dst[i] = x[i] * y[i].
func Mul(dst, x, y []float64) { mul(dst, x[:len(dst)], y[:len(dst)]) }

func mulGo(dst, x, y []float64) {
	for i := range dst {
		dst[i] = x[i] * y[i]
	}
}

// Div sets dst[i] = x[i] / y[i].
func Div(dst, x, y []float64) { div(dst, x[:len(dst)], y[:len(dst)]) }

func divGo(dst, x, y []float64) {
	for i := range dst {
		dst[i] = x[i] / y[i]
	}
}

// AddScalar sets dst[i] = x[i] + c.
func AddScalar(dst, x []float64, c float64) { addScalar(dst, x[:len(dst)], c) }

func addScalarGo(dst, x []float64, c float64) {
	for i := range dst {
		dst[i] = x[i] + c
	}
}

// MulScalar sets dst[i] = x[i] * c.
func MulScalar(dst, x []float64, c float64) { mulScalar(dst, x[:len(dst)], c) }

func mulScalarGo(dst, x []float64, c float64) {
	for i := range dst {
		dst[i] = x[i] * c
	}
}

// DivScalar sets dst[i] = x[i] / c.
func DivScalar(dst, x []float64, c float64) { divScalar(dst, x[:len(dst)], c) }

func divScalarGo(dst, x []float64, c float64) {
	for i := range dst {
		dst[i] = x[i] / c
	}
}

// ScalarSub sets dst[i] = c - x[i].
func ScalarSub(dst []float64, c float64, x []float64) { scalarSub(dst, c, x[:len(dst)]) }

func scalarSubGo(dst []float64, c float64, x []float64) {
	for i := range dst {
		dst[i] = c - x[i]
	}
}

// ScalarDiv sets dst[i] = c / x[i].
func ScalarDiv(dst []float64, c float64, x []float64) { scalarDiv(dst, c, x[:len(dst)]) }

func scalarDivGo(dst []float64, c float64, x []float64) {
	for i := range dst {
		dst[i] = c / x[i]
	}
}

// Affine sets dst[i] = a*x[i] + b.
func Affine(dst []float64, a float64, x []float64, b float64) { affine(dst, a, x[:len(dst)], b) }

func affineGo(dst []float64, a float64, x []float64, b float64) {
	for i := range dst {
		dst[i] = a*x[i] + b
	}
}

// AddScaled sets dst[i] = a*x[i] + y[i].
func AddScaled(dst []float64, a float64, x, y []float64) {
	addScaled(dst, a, x[:len(dst)], y[:len(dst)])
}

func addScaledGo(dst []float64, a float64, x, y []float64) {
	for i := range dst {
		dst[i] = a*x[i] + y[i]
	}
}

// Axpby sets dst[i] = a*x[i] + b*y[i].
func Axpby(dst []float64, a float64, x []float64, b float64, y []float64) {
	axpby(dst, a, x[:len(dst)], b, y[:len(dst)])
}

func axpbyGo(dst []float64, a float64, x []float64, b float64, y []float64) {
	for i := range dst {
		dst[i] = a*x[i] + b*y[i]
	}
}

// MulAdd sets dst[i] = x[i]*y[i] + z[i].
func MulAdd(dst, x, y, z []float64) { mulAdd(dst, x[:len(dst)], y[:len(dst)], z[:len(dst)]) }

func mulAddGo(dst, x, y, z []float64) {
	for i := range dst {
		dst[i] = x[i]*y[i] + z[i]
	}
}

// Fill sets dst[i] = c.
func Fill(dst []float64, c float64) { fill(dst, c) }

func fillGo(dst []float64, c float64) {
	for i := range dst {
		dst[i] = c
	}
}

// Sqrt sets dst[i] = √x[i].
func Sqrt(dst, x []float64) { sqrt(dst, x[:len(dst)]) }

func sqrtGo(dst, x []float64) {
	for i := range dst {
		dst[i] = math.Sqrt(x[i])
	}
}

// Abs sets dst[i] = |x[i]|.
func Abs(dst, x []float64) { abs(dst, x[:len(dst)]) }

func absGo(dst, x []float64) {
	for i := range dst {
		dst[i] = math.Abs(x[i])
	}
}

// Lesser sets dst[i] = min(x[i], y[i]).
func Lesser(dst, x, y []float64) { lesser(dst, x[:len(dst)], y[:len(dst)]) }

func lesserGo(dst, x, y []float64) {
	for i := range dst {
		dst[i] = min(x[i], y[i])
	}
}

// Greater sets dst[i] = max(x[i], y[i]).
func Greater(dst, x, y []float64) { greater(dst, x[:len(dst)], y[:len(dst)]) }

func greaterGo(dst, x, y []float64) {
	for i := range dst {
		dst[i] = max(x[i], y[i])
	}
}

// Polarity sets dst[i] to -1 where x[i] is negative, and else to 1.
func Polarity(dst, x []float64) { polarity(dst, x[:len(dst)]) }

func polarityGo(dst, x []float64) {
	for i := range dst {
		sign := 1.0
		if x[i] < 0 {
			sign = -1
		}
		dst[i] = sign
	}
}

// Axpy adds a*x[i] to y[i].
func Axpy(y []float64, a float64, x []float64) { addScaled(y, a, x[:len(y)], y) }

// Square sets dst[i] = x[i]².
func Square(dst, x []float64) { Mul(dst, x, x) }

// Neg sets dst[i] = -x[i].
func Neg(dst, x []float64) { MulScalar(dst, x, -1) }

// Gather sets dst[i] = x[index[i]]. dst must not overlap x.
func Gather[Index int | int32](dst, x []float64, index []Index) {
	for i, j := range index[:len(dst)] {
		dst[i] = x[j]
	}
}
