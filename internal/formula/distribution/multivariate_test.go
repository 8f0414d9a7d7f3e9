package distribution

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"slicer/internal/special"
	"slicer/internal/vec"
)

func array(shape []int, data ...float64) Array { return Array{shape, data} }
func list(data ...float64) Array               { return Array{[]int{len(data)}, data} }

// steps is the distribution function of the categories.
func steps(p ...float64) func(float64) float64 {
	return func(y float64) float64 { return vec.Sum(p[:int(min(max(math.Floor(y)+1, 0), float64(len(p))))]) }
}

// Each case compares some function of a draw with its known distribution, at the rate of falseAlarm.
// The same comparison must fail once the last parameter is changed.
func TestMultivariateSimulators(t *testing.T) {
	of := func(name string, p ...float64) func(float64) float64 { return Find(name).cdf(p) }
	at := func(i int) func([]float64) float64 { return func(y []float64) float64 { return y[i] } }
	one, two, three, square := array(nil, 0), list(0, 0), list(10, 20, 70), []int{2, 2}
	four, sigmoid := array([]int{4, 4}, make([]float64, 16)...), special.InvLogit
	for i, c := range []struct {
		name       string
		y          Array
		parameters []Array
		wrong      []float64
		statistic  func(y []float64) float64
		cdf        func(float64) float64
	}{
		{"multi_normal", two, []Array{list(1, 2), array(square, 4, -1, -1, 2)}, []float64{4, 1, 1, 2}, vec.Sum, of("normal", 3, 2)},
		{"multi_normal_cholesky", two, []Array{array(nil, 1), array(square, 2, 0, 1, 4)}, []float64{2, 0, -1, 4}, vec.Sum, of("normal", 2, 5)},
		{"dirichlet", three, []Array{list(0.01, 2, 3)}, []float64{0.02, 2, 3}, at(0), of("beta", 0.01, 5)},
		{"dirichlet", three, []Array{array(nil, 2)}, []float64{3}, at(2), of("beta", 2, 4)},
		{"lkj_corr", four, []Array{array(nil, 0.5)}, []float64{1.5}, func(y []float64) float64 { return (y[11] + 1) / 2 }, of("beta", 1.5, 1.5)},
		{"lkj_corr", four, []Array{array(nil, 2)}, []float64{1}, func(y []float64) float64 { return (y[4] + 1) / 2 }, of("beta", 3, 3)},
		{"categorical", one, []Array{list(0.2, 0, 0.8)}, []float64{0.2, 0.1, 0.7}, at(0), steps(0.2, 0, 0.8)},
		{"categorical_logit", one, []Array{list(1000, -inf, 1001)}, []float64{0, 0, 1}, at(0), steps(sigmoid(-1), 0, sigmoid(1))},
		{"ordered_logistic", one, []Array{array(nil, 1), list(0, 3)}, []float64{0, 2}, at(0), steps(sigmoid(-1), sigmoid(2)-sigmoid(-1), sigmoid(-2))},
		{"multinomial", three, []Array{list(0.5, 0.4, 0.1)}, []float64{0.49, 0.41, 0.1}, at(1), of("binomial", 100, 0.4)},
		{"multinomial", three, []Array{list(0.5, 0.4, 0.1)}, []float64{0.49, 0.4, 0.11}, at(2), of("binomial", 100, 0.1)},
	} {
		r := rand.New(rand.NewPCG(uint64(i), 5))
		draw := func() float64 {
			y := Array{c.y.Shape, slices.Clone(c.y.Data)}
			FindMultivariate(c.name).Simulate(r, y, c.parameters)
			return c.statistic(y.Data)
		}
		if m := scaledDistance(20000, draw, c.cdf); !(m < 1) {
			t.Errorf("case %d, %s: the distance is %.2f times the limit", i, c.name, m)
		}
		c.parameters[len(c.parameters)-1].Data = c.wrong
		if m := scaledDistance(20000, draw, c.cdf); !(m > 1) {
			t.Errorf("case %d, %s: with a wrong parameter the distance is %.2f times the limit", i, c.name, m)
		}
	}
}

func TestEachRowIsSimulatedFromItsOwnParameters(t *testing.T) {
	r, y := rand.New(rand.NewPCG(1, 6)), list(0, 0, 0)
	FindMultivariate("categorical").Simulate(r, y, []Array{array([]int{3, 2}, 0, 1, 0.5, 0.6, 1, 0)})
	if y.Data[0] != 1 || !math.IsNaN(y.Data[1]) || y.Data[2] != 0 {
		t.Errorf("got %v", y.Data)
	}
	y = array([]int{2, 2}, 3, 4, 1, 1)
	if FindMultivariate("multinomial").Simulate(r, y, []Array{list(1, 0)}); !slices.Equal(y.Data, []float64{7, 0, 2, 0}) {
		t.Errorf("got %v", y.Data)
	}
}
