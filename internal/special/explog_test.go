package special

import (
	"math"
	"math/rand/v2"
	"testing"
)

func ulpsApart(got, want float64) float64 {
	size := math.Abs(want)
	return math.Abs(got-want) / (size - math.Nextafter(size, -1))
}

// Package math is itself up to 2 ulps out, and is compared only where it is sound.
func TestExpAndLogAgainstMath(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 500_000 {
		small := math.Ldexp(r.Float64()-0.5, -r.IntN(50))
		for _, x := range []float64{small, -745 + 1454*r.Float64()} {
			if got, want := Exp(x), math.Exp(x); !(ulpsApart(got, want) <= 3) {
				t.Fatalf("Exp(%v) = %v, want %v", x, got, want)
			}
		}
		for _, x := range []float64{1 + small, math.Ldexp(1+r.Float64(), r.IntN(2046)-1022)} {
			if got, want := Log(x), math.Log(x); !(ulpsApart(got, want) <= 2) {
				t.Fatalf("Log(%v) = %v, want %v", x, got, want)
			}
		}
	}
}

func TestExpAndLogAtTheEdges(t *testing.T) {
	for i, c := range []struct{ got, want float64 }{
		{Exp(0), 1}, {Exp(-inf), 0}, {Exp(inf), inf}, {Exp(nan), nan}, {Exp(709.79), inf}, {Exp(1e300), inf},
		{Exp(-745), 5e-324}, {Exp(-745.2), 0}, {Exp(-1e300), 0},
		{Log(1), 0}, {Log(2), math.Ln2}, {Log(1 - 0x1p-53), -0x1p-53}, {Log(0), -inf}, {Log(math.Copysign(0, -1)), -inf},
		{Log(inf), inf}, {Log(-1), nan}, {Log(-5e-324), nan}, {Log(nan), nan},
	} {
		if c.got != c.want && (!math.IsNaN(c.got) || !math.IsNaN(c.want)) {
			t.Errorf("case %d: got %v, want %v", i, c.got, c.want)
		}
	}
}

var sink float64

func BenchmarkExpAndLog(b *testing.B) {
	for _, c := range []struct {
		name string
		f    func(float64) float64
	}{{"Exp", Exp}, {"math.Exp", math.Exp}, {"Log", Log}, {"math.Log", math.Log}} {
		b.Run(c.name+"/independent", func(b *testing.B) {
			for x := 0.5; b.Loop(); x += 1e-8 {
				sink = c.f(x)
			}
		})
		b.Run(c.name+"/chained", func(b *testing.B) {
			for x := 0.5; b.Loop(); {
				x = 1.5 + 0.01*c.f(x)
			}
		})
	}
}
