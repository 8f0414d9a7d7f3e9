package vec

import (
	"math"
	"math/rand/v2"
	"testing"
)

var (
	inf = math.Inf(1)
	nan = math.NaN()

	// edgeValues are where floats, or exp and log, change their behaviour.
	edgeValues = []float64{
		0, math.Copysign(0, -1), 1, -1, 2, 0.5, -1 + 0x1p-53, 1 - 0x1p-53, 1 + 0x1p-52, math.Sqrt2, math.Sqrt2 - 1,
		inf, -inf, nan, -nan, 5e-324, -5e-324, 1e-310, -1e-310, 0x1p-1022, 1e-17, -1e-17, 1e17, 1e150, -1e150,
		37, -37, 709.5, 709.78, 709.79, 710, 1000, -708.3, -708.5, -709, -720, -745, -745.2, -746, -1000,
	}
)

const epsilon = 0x1p-52

// testLengths has every length up to past two turns of the widest loop, and those round a run's end.
func testLengths() []int {
	lengths := []int{productRun - 1, productRun, productRun + 1, 2*productRun + 37}
	for n := range 2*32 + 8 + 8 {
		lengths = append(lengths, n)
	}
	return lengths
}

func useLevel(tb testing.TB, l level) {
	if l > supported() {
		tb.Skipf("this CPU lacks %s", levelNames[l])
	}
	before := active
	tb.Cleanup(func() { active = before })
	active = l
}

func atEachLevel(t *testing.T, name string, test func(*testing.T, *rand.Rand)) {
	for l, levelName := range levelNames {
		t.Run(name+"/"+levelName, func(t *testing.T) {
			useLevel(t, level(l))
			test(t, rand.New(rand.NewPCG(1, 2)))
		})
	}
}

// A source draws one input.
type source func(*rand.Rand) float64

func (s source) slice(r *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = s(r)
	}
	return x
}

func between(low, high float64) source {
	return func(r *rand.Rand) float64 { return low + (high-low)*r.Float64() }
}

// magnitudes is uniform in the exponent of two.
func magnitudes(low, high int) source {
	return func(r *rand.Rand) float64 { return math.Ldexp(1+r.Float64(), low+r.IntN(high-low)) }
}

func signed(s source) source {
	return func(r *rand.Rand) float64 { return math.Copysign(s(r), r.Float64()-0.5) }
}

func wholeBelow(n int) source {
	return func(r *rand.Rand) float64 { return float64(r.IntN(n)) }
}

func mixed(sources ...source) source {
	return func(r *rand.Rand) float64 { return sources[r.IntN(len(sources))](r) }
}

func ulp(x float64) float64 {
	x = math.Abs(x)
	return x - math.Nextafter(x, -1)
}

// agrees allows an error in a finite result only.
func agrees(got, want, allowed float64) bool {
	if math.IsNaN(want) {
		return math.IsNaN(got)
	}
	return got == want || !math.IsInf(want, 0) && math.Abs(got-want) <= allowed
}
