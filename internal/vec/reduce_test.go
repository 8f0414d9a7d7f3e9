package vec

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"slicer/internal/special"
)

type sumCase struct {
	name string
	run  func(x, y []float64) float64
	term func(x, y float64) float64
	// x takes edge values too. y does only if it has no source of its own.
	x, y source
	// floor is the size below which a term's error no longer shrinks with it.
	floor float64
}

func sumCases() []sumCase {
	const centre, tiny = 0.3, 0x1p-1021 / epsilon
	ordinary := between(-8, 8)
	ofOne := func(name string, run func([]float64) float64, term func(float64) float64, x source, floor float64) sumCase {
		return sumCase{name, func(x, _ []float64) float64 { return run(x) }, func(x, _ float64) float64 { return term(x) }, x, nil, floor}
	}
	sumLog1p := func(x []float64) float64 {
		sizes := make([]float64, len(x))
		Abs(sizes, x)
		return SumLog1p(sizes, make([]float64, len(x)))
	}
	return []sumCase{
		ofOne("Sum", Sum, func(x float64) float64 { return x }, ordinary, 0),
		ofOne("SumAbs", SumAbs, math.Abs, ordinary, 0),
		ofOne("SumSquares", SumSquares, func(x float64) float64 { return x * x }, ordinary, 0),
		ofOne("SumSquaresAbout", func(x []float64) float64 { return SumSquaresAbout(x, centre) },
			func(x float64) float64 { return (x - centre) * (x - centre) }, ordinary, 0),
		ofOne("SumExp", func(x []float64) float64 { return SumExp(x, centre) },
			func(x float64) float64 { return special.Exp(x - centre) }, ordinary, tiny),
		ofOne("SumLog", SumLog, special.Log, magnitudes(-1074, 1023), 1),
		ofOne("SumLog near 1", SumLog, special.Log, between(0.999, 1), 1),
		ofOne("SumLog1p", sumLog1p, func(x float64) float64 { return math.Log1p(math.Abs(x)) }, magnitudes(-8, 8), 1),
		ofOne("SumLog1p of tiny terms", sumLog1p, func(x float64) float64 { return math.Log1p(math.Abs(x)) }, magnitudes(-60, -10), 0),
		ofOne("SumLog1pExp", SumLog1pExp, special.Log1pExp, ordinary, tiny),
		ofOne("SumLog1pExp of tiny terms", SumLog1pExp, special.Log1pExp, between(-60, -50), tiny),
		ofOne("SumLog1pExp of the largest factors", SumLog1pExp, special.Log1pExp, between(0, 0), tiny),
		{"Dot", Dot, func(x, y float64) float64 { return x * y }, ordinary, nil, tiny},
		{"SumSquaredDiffs", SumSquaredDiffs, func(x, y float64) float64 { return (x - y) * (x - y) }, ordinary, nil, 0},
		{"SumLogAddExp", SumLogAddExp, special.LogAddExp, ordinary, nil, 1},
	}
}

func (c sumCase) inputs(r *rand.Rand, n int) (x, y []float64) {
	if c.y == nil {
		return c.x.slice(r, n), c.x.slice(r, n)
	}
	return c.x.slice(r, n), c.y.slice(r, n)
}

// check allows n + 4 ulps of the sum of the terms' sizes, the bound for a sum taken in any order.
func (c sumCase) check(t *testing.T, x, y []float64) {
	t.Helper()
	var want, size float64
	for i := range x {
		term := c.term(x[i], y[i])
		want += term
		size += max(math.Abs(term), c.floor)
	}
	if got := c.run(x, y); !agrees(got, want, float64(len(x)+4)*epsilon*size) {
		t.Fatalf("got %v, want %v, from %d elements\nx = %v\ny = %v", got, want, len(x), x, y)
	}
}

func TestSumsAtEveryLength(t *testing.T) {
	for _, c := range sumCases() {
		atEachLevel(t, c.name, func(t *testing.T, r *rand.Rand) {
			for _, n := range testLengths() {
				x, y := c.inputs(r, n)
				c.check(t, x, y)
			}
		})
	}
}

func TestSumsOnEdgeValues(t *testing.T) {
	for _, c := range sumCases() {
		atEachLevel(t, c.name, func(t *testing.T, r *rand.Rand) {
			// 47 elements reach the wide loop, the single one and the tail.
			for _, n := range []int{1, 47} {
				for _, u := range edgeValues {
					for _, v := range edgeValues {
						x, y := c.inputs(r, n)
						at := r.IntN(n)
						if x[at] = u; c.y == nil {
							y[at] = v
						}
						c.check(t, x, y)
					}
				}
			}
		})
	}
}

func TestSumLogOfSeveralFactorsWithoutALogarithm(t *testing.T) {
	atEachLevel(t, "SumLog", func(t *testing.T, _ *rand.Rand) {
		for _, x := range [][]float64{{-2, -3}, {0, inf}, {0, -1}} {
			if got := SumLog(x); !math.IsNaN(got) {
				t.Errorf("SumLog(%v) = %v, want NaN", x, got)
			}
		}
	})
}

func TestExtremesAtEveryPosition(t *testing.T) {
	atEachLevel(t, "MinMax", func(t *testing.T, r *rand.Rand) {
		if Min(nil) != inf || Max(nil) != -inf {
			t.Errorf("of nothing: Min %v, Max %v", Min(nil), Max(nil))
		}
		for n := 1; n < 80; n++ {
			for at := range n {
				for _, odd := range []float64{-20, 20, 5e-324, inf, -inf, nan} {
					// Inputs of one sign show up an empty lane that was read as 0.
					x := between(1, 2).slice(r, n)
					MulScalar(x, x, signed(between(1, 2))(r))
					x[at] = odd
					if !agrees(Min(x), slices.Min(x), 0) || !agrees(Max(x), slices.Max(x), 0) {
						t.Fatalf("Min %v, Max %v of %v", Min(x), Max(x), x)
					}
				}
			}
		}
	})
}

func TestLogSumExp(t *testing.T) {
	atEachLevel(t, "LogSumExp", func(t *testing.T, _ *rand.Rand) {
		for _, x := range [][]float64{nil, {1000, 1001, 999}, {-1e4, -1e4}, {-inf, -inf}, {-inf, 2}, {inf, 2}, {1, nan}, {nan, inf}} {
			want := -inf
			for _, v := range x {
				want = special.LogAddExp(want, v)
			}
			if got := LogSumExp(x); !agrees(got, want, 4*ulp(want)) {
				t.Errorf("LogSumExp(%v) = %v, want %v", x, got, want)
			}
		}
	})
}
