package sparse

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// randomPrecision is a sum of rank-one terms on a few nodes each, some of them hubs.
func randomPrecision(rng *rand.Rand, n, terms, hubs int) (*mat.SymDense, [][]int32) {
	q := mat.NewSymDense(n, nil)
	for i := range n {
		q.SetSym(i, i, 0.1+rng.Float64())
	}
	for range terms {
		x := mat.NewVecDense(n, nil)
		for range 1 + rng.IntN(3) {
			x.SetVec(rng.IntN(n), rng.NormFloat64())
		}
		for hub := range hubs {
			x.SetVec(hub, rng.NormFloat64())
		}
		q.SymRankOne(q, 1, x)
	}
	neighbours := make([][]int32, n)
	for i := range n {
		for j := range n {
			if i != j && q.At(i, j) != 0 {
				neighbours[i] = append(neighbours[i], int32(j))
			}
		}
	}
	return q, neighbours
}

func randomVector(rng *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	return x
}

// The matrix is recovered from products alone, factored, and then used to solve a system.
func TestAFactorFromDifferencesSolvesTheSystem(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for trial := range 150 {
		n := 1 + rng.IntN(40)
		if trial%30 == 0 {
			n = 300 // large enough to have hubs
		}
		q, neighbours := randomPrecision(rng, n, rng.IntN(2*n), min(rng.IntN(3), n))
		p := NewPattern(neighbours, n*n)
		times := func(x []float64) []float64 {
			product := make([]float64, n)
			for a, i := range p.Order {
				for b, j := range p.Order {
					product[a] += q.At(int(i), int(j)) * x[b]
				}
			}
			return product
		}
		m := p.NewMatrix()
		p.AddDifferences(m, 1, randomVector(rng, n), make([]float64, n), times)
		coefficients, logScales := make([]float64, p.Coefficients()), make([]float64, n)
		if !p.Factor(m, coefficients, logScales) {
			t.Fatalf("trial %d: not positive definite", trial)
		}
		want := randomVector(rng, n)
		got := times(want)
		p.PropagateBack(coefficients, got, nil, nil)
		for i := range got {
			got[i] *= math.Exp(2 * logScales[i])
		}
		innovations := slices.Clone(got)
		if p.Propagate(coefficients, got); !floats.EqualApprox(got, want, 1e-7) {
			t.Fatalf("trial %d: solved %v, want %v", trial, got, want)
		}
		if p.Innovations(coefficients, got); !floats.EqualApprox(got, innovations, 1e-9) {
			t.Fatalf("trial %d: Innovations does not undo Propagate", trial)
		}
	}
}

func TestGroupsUnderAFewHubsNeedFewColoursAndNoFill(t *testing.T) {
	const groups, hubs = 5000, 3
	neighbours := make([][]int32, hubs+groups)
	for hub := range int32(hubs) {
		for i := range int32(len(neighbours)) {
			if i != hub {
				neighbours[hub] = append(neighbours[hub], i)
			}
			if i >= hubs {
				neighbours[i] = append(neighbours[i], hub)
			}
		}
	}
	p := NewPattern(neighbours, hubs*len(neighbours))
	if p == nil || p.Colours() != hubs+1 {
		t.Fatalf("pattern: %v", p != nil)
	}
	if NewPattern(neighbours, groups) != nil {
		t.Error("the limit on entries did not hold")
	}
}

func TestAnIndefiniteMatrixIsRefused(t *testing.T) {
	p := NewPattern([][]int32{{1}, {0}}, 1)
	if p.Factor(Matrix{1, 1, 2}, make([]float64, 1), make([]float64, 2)) {
		t.Error("it was factored")
	}
}
