package distribution

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"slicer/internal/special"
)

// falseAlarm bounds the chance that one comparison fails a right simulator.
// There are under 1,000 of them, so the whole file fails with a chance under 1e-4.
const falseAlarm = 1e-7

// scaledDistance is the Kolmogorov–Smirnov distance of the draws from a distribution function, over the limit that
// the Dvoretzky–Kiefer–Wolfowitz inequality sets. That holds for counts too. The tails are tied to the
// densities by the reference values.
func scaledDistance(n int, draw func() float64, cdf func(y float64) float64) float64 {
	const checkpoints = 200
	draws := make([]float64, n)
	for i := range draws {
		draws[i] = draw()
	}
	slices.Sort(draws)
	worst := 0.0
	for i := 0; i < n; i += n / checkpoints {
		// A draw stands for all that rounds to it.
		below, above := math.Nextafter(draws[i], -inf), math.Nextafter(draws[i], inf)
		worst = max(worst, cdf(below)-float64(i)/float64(n), float64(i+1)/float64(n)-cdf(above))
	}
	return worst / math.Sqrt(math.Log(2/falseAlarm)/float64(2*n))
}

func (f *Family) cdf(parameters []float64) func(float64) float64 {
	return func(y float64) float64 { return math.Exp(f.LogCDF(y, parameters)) }
}

func TestSimulatorsFollowTheirDistributions(t *testing.T) {
	seen := map[string]bool{}
	for i, c := range references(t) {
		if name := fmt.Sprint(c.family.Name, c.parameters); !seen[name] {
			seen[name] = true
			r := rand.New(rand.NewPCG(uint64(i), 1))
			if m := scaledDistance(20000, func() float64 { return c.family.Simulate(r, c.parameters) }, c.family.cdf(c.parameters)); !(m < 1) {
				t.Errorf("%s: the distance is %.2f times the limit", name, m)
			}
		}
	}
}

func TestBrokenSimulatorsAreCaught(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, c := range []struct {
		name       string
		parameters []float64
		draw       func() float64
	}{
		{"gamma", []float64{3, 2}, func() float64 { return drawGammaOver(r, 3, 2.2) }},
		{"poisson", []float64{140}, func() float64 { return drawPoisson(r, 140) + 1 }},
		{"student_t", []float64{4, 0, 1}, r.NormFloat64},
		{"normal", []float64{0, 1}, math.NaN},
	} {
		if m := scaledDistance(20000, c.draw, Find(c.name).cdf(c.parameters)); m < 1 {
			t.Errorf("%s: the distance is only %.2f times the limit", c.name, m)
		}
	}
}

func TestTruncatedDrawsFarInTheTails(t *testing.T) {
	for i, c := range []struct {
		name         string
		parameters   []float64
		lower, upper float64
	}{
		{"normal", []float64{0, 1}, 50, inf}, {"normal", []float64{0, 1}, -50.02, -50}, {"normal", []float64{0, 1}, 2, 3},
		{"gamma", []float64{300, 1}, -inf, 1}, {"student_t", []float64{3, 0, 1}, 1e50, inf}, {"gev", []float64{0, 1, -0.5}, 1.999, 5},
		{"poisson", []float64{300}, 900, 902}, {"poisson", []float64{1e-30}, 1, inf}, {"poisson", []float64{300}, -inf, 200.5},
		{"binomial", []float64{50, 0.9}, 0, 0},
	} {
		f, r := Find(c.name), rand.New(rand.NewPCG(uint64(i), 3))
		tail, before := f.LogCCDF, c.lower
		if f.Discrete() {
			before--
		}
		if f.LogCDF(before, c.parameters) < -1 {
			tail = f.LogCDF
		}
		from, to := tail(before, c.parameters), tail(c.upper, c.parameters)
		cdf := func(y float64) float64 {
			scaled := func(logp float64) float64 { return special.Exp(logp - max(from, to)) }
			return (scaled(tail(y, c.parameters)) - scaled(from)) / (scaled(to) - scaled(from))
		}
		m := scaledDistance(2000, func() float64 {
			y := f.SimulateBetween(r, c.parameters, c.lower, c.upper)
			if !(c.lower <= y && y <= c.upper && f.Args[0].Domain.Holds(y)) {
				t.Fatalf("%+v: drew %v", c, y)
			}
			return y
		}, cdf)
		if !(m < 1) {
			t.Errorf("%+v: the distance is %.2f times the limit", c, m)
		}
	}
}

func TestNothingIsDrawnWhereThereIsNoMass(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 4))
	for i, y := range []float64{
		Find("normal").Simulate(r, []float64{0, -1}), Find("uniform").Simulate(r, []float64{2, 1}),
		Find("binomial").Simulate(r, []float64{2.5, 0.5}), Find("beta").SimulateBetween(r, []float64{2, 2}, 1, 2),
		Find("poisson").SimulateBetween(r, []float64{2}, 1.2, 1.8), Find("normal").SimulateBetween(r, []float64{0, 1}, 1, -1),
	} {
		if !math.IsNaN(y) {
			t.Errorf("case %d drew %v", i, y)
		}
	}
}
