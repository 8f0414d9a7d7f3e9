package target

import (
	"math"
	"math/rand/v2"
	"testing"
)

var mixedSpec = Spec{
	LogPDF:  "sum(normal_lpdf(v, mu, s)) + beta_lpdf(p, 2, 3) - s + n - (k - mu)^2",
	Params:  []string{"mu", "s>0", "v[3]", "0<p<1", "n<2", "int 0<=k<=4"},
	Derives: []string{"w = v*s"},
}

func near(a, b float64) bool {
	return a == b || math.Abs(a-b) <= 1e-9*max(1, math.Abs(b)) && !math.IsInf(b, 0)
}

// checkProbes walks at random, and compares every Probe and Commit with LogDensity.
func checkProbes(t *testing.T, density Density, z []float64, steps int) {
	t.Helper()
	random := rand.New(rand.NewPCG(1, 2))
	density.Anchor(z)
	for range steps {
		i := random.IntN(len(z))
		old, proposal := z[i], 2*random.NormFloat64()
		probed := density.Probe(i, proposal)
		if random.IntN(2) == 0 {
			density.Probe(i, random.NormFloat64()) // as an acceptance test does
		}
		z[i] = proposal
		want := density.LogDensity(z)
		if !near(probed, want) {
			t.Fatalf("Probe(%d) at %v is %v, want %v", i, z, probed, want)
		}
		if math.IsInf(want, -1) {
			z[i] = old
		} else if got := density.Commit(i, proposal, probed); !near(got, want) {
			t.Fatalf("Commit(%d) at %v is %v, want %v", i, z, got, want)
		}
	}
}

func TestProbesAgreeWithWholeEvaluations(t *testing.T) {
	checkProbes(t, mustOpen(t, mustBuild(t, mixedSpec)), make([]float64, 8), 5000)
}

// A normalised density must still integrate to 1 on the unconstrained scale.
func TestJacobiansPreserveMass(t *testing.T) {
	for declaration, logpdf := range map[string]string{
		"x>0":         "gamma_lpdf(x, 3, 2)",
		"x>-4":        "gamma_lpdf(x+4, 3, 2)",
		"x<7":         "gamma_lpdf(7-x, 3, 2)",
		"0<x<1":       "beta_lpdf(x, 2, 5)",
		"-2<x<30":     "uniform_lpdf(x, -2, 30)",
		"int 1<=x<=4": "log(x/10)",
	} {
		density := mustOpen(t, mustBuild(t, Spec{LogPDF: logpdf, Params: []string{declaration}}))
		const step = 1.0 / 64
		mass := 0.0
		for z := -30 + step/2; z < 30; z += step {
			mass += step * math.Exp(density.LogDensity([]float64{z}))
		}
		if !(math.Abs(mass-1) < 1e-8) {
			t.Errorf("%s: mass %v", declaration, mass)
		}
	}
}

func TestDensityIsZeroBeyondReach(t *testing.T) {
	for declaration, beyond := range map[string][]float64{
		"x":           {inf, -inf, math.NaN()},
		"x>0":         {-800, 710, math.NaN()},
		"0<x<1":       {-800, 40},
		"int 0<=x<=4": {-0.001, 5, inf},
	} {
		density := mustOpen(t, mustBuild(t, Spec{LogPDF: "x > 2 ? 1 : 2", Params: []string{declaration}}))
		density.Anchor([]float64{0})
		for _, z := range beyond {
			if whole, probed := density.LogDensity([]float64{z}), density.Probe(0, z); whole != -inf || probed != -inf {
				t.Errorf("%s at z = %v: %v and %v", declaration, z, whole, probed)
			}
		}
	}
}

func TestDensityDoesNotAllocate(t *testing.T) {
	built := mustBuild(t, mixedSpec)
	density, z, row := mustOpen(t, built), make([]float64, 8), make([]float64, len(built.Columns()))
	if count := testing.AllocsPerRun(10, func() {
		density.Anchor(z)
		density.Commit(1, 0.5, density.Probe(1, 0.5))
		density.LogDensity(z)
		density.Row(z, row)
	}); count > 0 {
		t.Errorf("%v allocations", count)
	}
}

// BenchmarkProbe sets each transform beside the bare formula machine.
func BenchmarkProbe(b *testing.B) {
	const logpdf = "-x^2/2"
	b.Run("machine", func(b *testing.B) {
		machine := mustBuild(b, Spec{LogPDF: logpdf}).program.NewMachine()
		machine.Anchor([]float64{0})
		for b.Loop() {
			machine.Probe(0, 0.3)
		}
	})
	for _, declaration := range []string{"x", "int x", "x>0", "0<x<1"} {
		b.Run(declaration, func(b *testing.B) {
			density := mustOpen(b, mustBuild(b, Spec{LogPDF: logpdf, Params: []string{declaration}}))
			density.Anchor([]float64{0})
			for b.Loop() {
				density.Probe(0, 0.3)
			}
		})
	}
}
