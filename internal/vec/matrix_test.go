package vec

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// Small whole numbers make every sum exact, in any order.
func smallWhole(r *rand.Rand, n int) []float64 {
	x := wholeBelow(19).slice(r, n)
	addScalarGo(x, x, -9)
	return x
}

// atEachShape runs test on every pairing of a few sizes with every size round the unroll width.
func atEachShape(t *testing.T, name string, test func(r *rand.Rand, rows, columns int) (got, want []float64)) {
	atEachLevel(t, name, func(t *testing.T, r *rand.Rand) {
		for _, few := range []int{0, 1, 2, 5, 9} {
			for many := range 80 {
				for _, shape := range [][2]int{{few, many}, {many, few}} {
					got, want := test(r, shape[0], shape[1])
					if !slices.EqualFunc(got, want, func(a, b float64) bool { return agrees(a, b, 0) }) {
						t.Fatalf("shape %v: got %v, want %v", shape, got, want)
					}
				}
			}
		}
	})
}

// matrixWithEdge now and then holds a NaN or an infinity, which must reach its own row or column only.
func matrixWithEdge(r *rand.Rand, n int) []float64 {
	m := smallWhole(r, n)
	if n > 0 && r.IntN(2) == 0 {
		m[r.IntN(n)] = []float64{nan, inf, -inf}[r.IntN(3)]
	}
	return m
}

func product(rows int, x []float64, at func(i, j int) float64) []float64 {
	result := make([]float64, rows)
	for i := range result {
		for j, v := range x {
			result[i] += at(i, j) * v
		}
	}
	return result
}

func TestMatVec(t *testing.T) {
	atEachShape(t, "MatVec", func(r *rand.Rand, rows, columns int) (got, want []float64) {
		m, x, dst := matrixWithEdge(r, rows*columns), smallWhole(r, columns), smallWhole(r, rows)
		MatVec(dst, m, x)
		return dst, product(rows, x, func(i, j int) float64 { return m[i*columns+j] })
	})
}

func TestMatTVec(t *testing.T) {
	atEachShape(t, "MatTVec", func(r *rand.Rand, rows, columns int) (got, want []float64) {
		m, x, dst := matrixWithEdge(r, rows*columns), smallWhole(r, rows), smallWhole(r, columns)
		MatTVec(dst, m, x)
		return dst, product(columns, x, func(i, j int) float64 { return m[j*columns+i] })
	})
}

func TestLowerMatVecIgnoresTheUpperTriangle(t *testing.T) {
	atEachShape(t, "LowerMatVec", func(r *rand.Rand, n, _ int) (got, want []float64) {
		l, x, dst := smallWhole(r, n*n), smallWhole(r, n), smallWhole(r, n)
		for i := range n {
			fillGo(l[i*n+i+1:(i+1)*n], nan)
		}
		LowerMatVec(dst, l, x)
		return dst, product(n, x, func(i, j int) float64 {
			if j > i {
				return 0
			}
			return l[i*n+j]
		})
	})
}

func TestCombine(t *testing.T) {
	atEachShape(t, "Combine", func(r *rand.Rand, rows, count int) (got, want []float64) {
		start, weights, dst := r.IntN(5), smallWhole(r, count), smallWhole(r, rows)
		columns := make([][]float64, count)
		for j := range columns {
			columns[j] = matrixWithEdge(r, start+rows)
		}
		Combine(dst, 7, weights, columns, start)
		want = product(rows, weights, func(i, j int) float64 { return columns[j][start+i] })
		addScalarGo(want, want, 7)
		return dst, want
	})
}
