package bench

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"slicer/internal/sampler"
)

type logProb = func(float64) float64

// sameUpToAConstant compares two log densities at the offsets, relative to offset 0.
func sameUpToAConstant(t *testing.T, name string, got, want logProb, offsets ...float64) {
	t.Helper()
	for _, offset := range offsets {
		a, b := got(offset)-got(0), want(offset)-want(0)
		if a != b && !(math.Abs(a-b) < 1e-9) {
			t.Errorf("%s at offset %v: %v, want %v", name, offset, a, b)
		}
	}
}

func referenceDensities() map[string]logProb {
	normal, laplace := distuv.UnitNormal.LogProb, distuv.Laplace{Scale: 1}.LogProb
	cauchy := distuv.StudentsT{Sigma: 1, Nu: 1}.LogProb
	mix := func(f logProb) logProb {
		return func(x float64) float64 { return math.Log(math.Exp(f(x-1)) + math.Exp(f(x+1))) }
	}
	box := func(x, centre float64) float64 { return distuv.UnitUniform.Prob(x - centre + 0.5) }
	return map[string]logProb{
		"uniform": distuv.UnitUniform.LogProb, "normal": normal, "laplace": laplace, "cauchy": cauchy,
		"normal-mix": mix(normal), "laplace-mix": mix(laplace), "cauchy-mix": mix(cauchy),
		"uniform-mix": func(x float64) float64 { return math.Log(0.4*box(x, -1) + 0.2*box(x, 0) + 0.4*box(x, 1)) },
		"gamma(0.1)":  distuv.Gamma{Alpha: 0.1, Beta: 1}.LogProb,
		"t(0.2)":      distuv.StudentsT{Sigma: 1, Nu: 0.2}.LogProb,
	}
}

func TestScalarTargetsAreThePapers(t *testing.T) {
	targets := append(append(unimodalDensities(), mixtureDensities()...), Gamma.density(0.1), StudentT.density(0.2))
	for _, target := range targets {
		chain, want := target.start(sampler.NewRand(1, 1)).(*scalar), referenceDensities()[target.name]
		sameUpToAConstant(t, target.name, chain.LogDensity, func(offset float64) float64 { return want(chain.x + offset) },
			-9, -2.1, -1.3, -0.7, -0.2, 0.01, 0.3, 0.9, 1.6, 12)
	}
}

func (r *ray) position() *ray { return r }

func TestProductTargetsAreSumsOverCoordinates(t *testing.T) {
	for _, target := range productDensities() {
		rng := sampler.NewRand(1, 1)
		chain, factor := target.start(rng), referenceDensities()[target.name]
		line := chain.(interface{ position() *ray }).position()
		for range 20 {
			chain.aim(rng)
			sameUpToAConstant(t, target.name, chain.LogDensity, func(offset float64) (sum float64) {
				for i := range dimensions {
					sum += factor(line.at(i, offset))
				}
				return sum
			}, -30, -0.2, -0.1, -0.03, -0.01, 0.01, 0.03, 0.1, 0.2, 5)
			offset := 1.0
			for math.IsInf(chain.LogDensity(offset), -1) {
				offset /= 3
			}
			want := chain.LogDensity(offset)
			chain.advance(offset)
			if chain.aim(rng); !(math.Abs(chain.LogDensity(0)-want) < 1e-9) {
				t.Fatalf("%s: log density %v after a move, want %v", target.name, chain.LogDensity(0), want)
			}
		}
	}
}
