package target

import (
	"math"
	"math/rand/v2"
	"testing"

	"slicer/internal/testmodels"
)

func specOf(tb testing.TB, m testmodels.Model) Spec {
	model, data := m.Files(tb)
	return Spec{ModelFile: model, DataFiles: []string{data}}
}

func TestPosteriorsMatchPlainGo(t *testing.T) {
	for _, m := range append(testmodels.Small(), testmodels.Large(40)...) {
		t.Run(m.Name, func(t *testing.T) {
			built := mustBuild(t, specOf(t, m))
			density, random := mustOpen(t, built), rand.New(rand.NewPCG(3, 4))
			z, row := make([]float64, len(built.Coordinates())), make([]float64, len(built.Columns()))
			var inside []float64
			for range 12 {
				for i := range z {
					z[i] = random.NormFloat64() / 2
				}
				density.Row(z, row)
				want := m.LogDensity(row[:len(z)])
				if got := density.LogDensity(z) - density.LogJacobian(z); !near(got, want) {
					t.Fatalf("at %v: got %v, want %v", row, got, want)
				}
				if !math.IsInf(want, 0) {
					inside = append(inside[:0], z...)
				}
			}
			if inside == nil || len(built.Notes()) > 0 {
				t.Fatalf("no point inside the support, or notes %q", built.Notes())
			}
			checkProbes(t, density, inside, 300)
		})
	}
}

// BenchmarkBuild is the start-up cost of a realistic model: read, parse and compile.
func BenchmarkBuild(b *testing.B) {
	for _, m := range []testmodels.Model{testmodels.Schools(), testmodels.Intercepts(85), testmodels.Rasch(300)} {
		b.Run(m.Name, func(b *testing.B) {
			spec := specOf(b, m)
			b.ReportAllocs()
			for b.Loop() {
				mustBuild(b, spec)
			}
		})
	}
}
