package propriety

import (
	"math"
	"slices"
	"testing"

	"slicer/internal/kernel"
	"slicer/internal/sampler"
	"slicer/internal/target"
)

// The square of s overflows 355 nats below the bulk. Halfway between two draws of x, the density is 750 nats above it.
func TestOverflowFarOutInManyDimensionsIsNoEdge(t *testing.T) {
	built, err := target.Build(target.Spec{LogPDF: "-sum(x^2)/2 - 2*log(1 + s) + sin(s^2/(1 + s^2))", Params: []string{"s>0", "x[3000]"}})
	if err != nil {
		t.Fatal(err)
	}
	density, err := built.Open(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	s := kernel.NewState(t.Context(), density, 3001, sampler.NewRand(1, 1))
	draw := func(logS float64) []float64 {
		z := slices.Repeat([]float64{logS}, len(s.Z))
		for i := range z[1:] {
			z[i+1] = s.Rand.NormFloat64()
		}
		return z
	}
	var watch RoundingWatch
	for range 100 {
		z := draw(0)
		s.MoveTo(z, s.At(z))
		far := draw(700)
		if s.At(far); !math.IsNaN(s.Peek(far)) {
			t.Fatal("the formula does not overflow")
		}
		watch.ObserveUndefined(s)
	}
	if found := watch.Finding(); found != nil {
		t.Errorf("warned of %T", found.Fact)
	}
}
