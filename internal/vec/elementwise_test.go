package vec

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"slicer/internal/special"
)

type mapCase struct {
	name   string
	run    func(dst, x, y []float64)
	want   func(x, y float64) float64
	inputs source
	ulps   float64
	// size, if set, is the size of the terms that may cancel; the ulps are of that.
	size func(x, y float64) float64
}

func (c mapCase) check(t *testing.T, got, x, y []float64) {
	t.Helper()
	for i := range got {
		want := c.want(x[i], y[i])
		size := math.Abs(want)
		if c.size != nil {
			size = max(size, c.size(x[i], y[i]))
		}
		if !agrees(got[i], want, c.ulps*ulp(size)) {
			t.Fatalf("element %d of %d, from %v and %v: got %v, want %v", i, len(got), x[i], y[i], got[i], want)
		}
	}
}

func mapCases() []mapCase {
	const a, b = 0.7, -1.3
	ordinary := signed(magnitudes(-30, 30))
	exponents := mixed(between(-750, 715), between(-40, 40), signed(magnitudes(-60, 2)))
	positives := mixed(magnitudes(-1074, 1023), between(0.5, 2))

	exact := func(name string, run func(dst, x, y []float64), want func(x, y float64) float64) mapCase {
		return mapCase{name: name, run: run, want: want, inputs: ordinary}
	}
	withScalar := func(name string, run func(dst, x []float64, c float64), want func(x float64) float64) mapCase {
		return exact(name, func(dst, x, _ []float64) { run(dst, x, a) }, func(x, _ float64) float64 { return want(x) })
	}
	unary := func(name string, run func(dst, x []float64), want func(float64) float64, inputs source, ulps float64) mapCase {
		return mapCase{name, func(dst, x, _ []float64) { run(dst, x) }, func(x, _ float64) float64 { return want(x) }, inputs, ulps, nil}
	}
	fused := func(name string, run func(dst, x, y []float64), terms func(x, y float64) (float64, float64)) mapCase {
		want := func(x, y float64) float64 { p, q := terms(x, y); return p + q }
		size := func(x, y float64) float64 { p, q := terms(x, y); return math.Abs(p) + math.Abs(q) }
		return mapCase{name, run, want, ordinary, 2, size}
	}
	return []mapCase{
		exact("Add", Add, func(x, y float64) float64 { return x + y }),
		exact("Sub", Sub, func(x, y float64) float64 { return x - y }),
		exact("Mul", Mul, func(x, y float64) float64 { return x * y }),
		exact("Div", Div, func(x, y float64) float64 { return x / y }),
		{name: "Less", run: Less, want: func(x, y float64) float64 { return truth(x < y) }, inputs: wholeBelow(3)},
		{name: "LessEqual", run: LessEqual, want: func(x, y float64) float64 { return truth(x <= y) }, inputs: wholeBelow(3)},
		{name: "And", run: And, want: func(x, y float64) float64 { return truth(x != 0 && y != 0) }, inputs: wholeBelow(3)},
		{name: "Or", run: Or, want: func(x, y float64) float64 { return truth(x != 0 || y != 0) }, inputs: wholeBelow(3)},
		{name: "Choose", run: func(dst, x, y []float64) { Choose(dst, x, y, x) }, want: func(x, y float64) float64 { return []float64{x, y}[int(truth(x != 0))] }, inputs: wholeBelow(3)},
		unary("Tanh", Tanh, math.Tanh, exponents, 8),
		exact("Lesser", Lesser, func(x, y float64) float64 { return min(x, y) }),
		exact("Greater", Greater, func(x, y float64) float64 { return max(x, y) }),
		unary("Polarity", Polarity, func(x float64) float64 { return map[bool]float64{true: -1, false: 1}[x < 0] }, ordinary, 0),
		withScalar("AddScalar", AddScalar, func(x float64) float64 { return x + a }),
		withScalar("MulScalar", MulScalar, func(x float64) float64 { return x * a }),
		withScalar("DivScalar", DivScalar, func(x float64) float64 { return x / a }),
		withScalar("ScalarSub", func(dst, x []float64, c float64) { ScalarSub(dst, c, x) }, func(x float64) float64 { return a - x }),
		withScalar("ScalarDiv", func(dst, x []float64, c float64) { ScalarDiv(dst, c, x) }, func(x float64) float64 { return a / x }),
		withScalar("Fill", func(dst, _ []float64, c float64) { Fill(dst, c) }, func(float64) float64 { return a }),
		unary("Square", Square, func(x float64) float64 { return x * x }, ordinary, 0),
		unary("Neg", Neg, func(x float64) float64 { return -x }, ordinary, 0),
		unary("Abs", Abs, math.Abs, ordinary, 0),
		unary("Sqrt", Sqrt, math.Sqrt, positives, 0),
		fused("Affine", func(dst, x, _ []float64) { Affine(dst, a, x, b) }, func(x, _ float64) (float64, float64) { return a * x, b }),
		fused("AddScaled", func(dst, x, y []float64) { AddScaled(dst, a, x, y) }, func(x, y float64) (float64, float64) { return a * x, y }),
		fused("Axpy", func(dst, x, y []float64) { copy(dst, x); Axpy(dst, a, y) }, func(x, y float64) (float64, float64) { return x, a * y }),
		fused("Axpby", func(dst, x, y []float64) { Axpby(dst, a, x, b, y) }, func(x, y float64) (float64, float64) { return a * x, b * y }),
		fused("MulAdd", func(dst, x, y []float64) { MulAdd(dst, x, y, x) }, func(x, y float64) (float64, float64) { return x * y, x }),
		unary("Exp", Exp, special.Exp, exponents, 3),
		unary("Expm1", Expm1, math.Expm1, exponents, 6),
		unary("Log", Log, special.Log, positives, 2),
		unary("Log1p", Log1p, math.Log1p, mixed(positives, between(-1, 1), signed(magnitudes(-60, 0))), 2),
		unary("Log1pExp", Log1pExp, special.Log1pExp, exponents, 4),
		unary("InvLogit", InvLogit, special.InvLogit, exponents, 4),
		{"LogAddExp", LogAddExp, special.LogAddExp, exponents, 4, func(x, y float64) float64 { return math.Abs(max(x, y)) }},
	}
}

func TestElementwiseAtEveryLength(t *testing.T) {
	for _, c := range mapCases() {
		atEachLevel(t, c.name, func(t *testing.T, r *rand.Rand) {
			for _, n := range testLengths() {
				x, y := c.inputs.slice(r, n), c.inputs.slice(r, n)
				dst := make([]float64, n)
				c.run(dst, x, y)
				c.check(t, dst, x, y)

				inPlace := slices.Clone(x)
				c.run(inPlace, inPlace, y)
				c.check(t, inPlace, x, y)
			}
		})
	}
}

func TestElementwiseAcrossTheRange(t *testing.T) {
	n := 200_000
	if testing.Short() {
		n = 10_000
	}
	for _, c := range mapCases() {
		atEachLevel(t, c.name, func(t *testing.T, r *rand.Rand) {
			x, y, dst := c.inputs.slice(r, n), c.inputs.slice(r, n), make([]float64, n)
			c.run(dst, x, y)
			c.check(t, dst, x, y)
		})
	}
}

func TestElementwiseOnEdgeValues(t *testing.T) {
	var x, y []float64
	for _, u := range edgeValues {
		for _, v := range edgeValues {
			x, y = append(x, u), append(y, v)
		}
	}
	for _, c := range mapCases() {
		atEachLevel(t, c.name, func(t *testing.T, _ *rand.Rand) {
			dst := make([]float64, len(x))
			c.run(dst, x, y)
			c.check(t, dst, x, y)
		})
	}
}

func TestGather(t *testing.T) {
	dst := make([]float64, 4)
	Gather(dst, []float64{10, 20, 30}, []int32{2, 0, 2, 1, 99})
	if want := []float64{30, 10, 30, 20}; !slices.Equal(dst, want) {
		t.Errorf("got %v, want %v", dst, want)
	}
}
