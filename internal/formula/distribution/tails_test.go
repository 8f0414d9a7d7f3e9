package distribution

import (
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"slicer/internal/formula/graph"
	"slicer/internal/special"
)

var inf = math.Inf(1)

// reference is one line of testdata/reference.txt.
type reference struct {
	family                *Family
	y                     float64
	parameters            []float64
	density, lower, upper float64
}

func references(t testing.TB) (all []reference) {
	text, err := os.ReadFile("testdata/reference.txt")
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(text)) {
		fields := strings.Fields(line)
		x := make([]float64, len(fields)-1)
		for i := range x {
			if x[i], err = strconv.ParseFloat(fields[i+1], 64); err != nil {
				t.Fatal(err)
			}
		}
		n := len(x) - 3
		all = append(all, reference{Find(fields[0]), x[0], x[1:n], x[n], x[n+1], x[n+2]})
	}
	return all
}

func (f *Family) logDensity(y float64, parameters []float64) float64 {
	x := argumentsOf(y, parameters)
	return f.LogDensity.Scalar(x[0], x[1], x[2], x[3])
}

func near(got, want, tolerance, floor float64) bool {
	return got == want || graph.IsFinite(want) && math.Abs(got-want) <= tolerance*max(math.Abs(want), floor)
}

func TestDensitiesAndTailsAgreeWithMpmath(t *testing.T) {
	const tolerance = 1e-10
	covered := map[*Family]bool{}
	for _, r := range references(t) {
		f := r.family
		covered[f] = true
		density, lower, upper := f.logDensity(r.y, r.parameters), f.LogCDF(r.y, r.parameters), f.LogCCDF(r.y, r.parameters)
		if !near(density, r.density, tolerance, 1) || !near(lower, r.lower, tolerance, 1e-300) || !near(upper, r.upper, tolerance, 1e-300) {
			t.Errorf("%s%v at %v:\n got %v %v %v\nwant %v %v %v", f.Name, r.parameters, r.y, density, lower, upper, r.density, r.lower, r.upper)
		}
	}
	if len(covered) != len(Families) {
		t.Errorf("the table covers %d of %d families", len(covered), len(Families))
	}
}

// A sampler reaches every size of float. The tails must then stay probabilities that add up to 1.
func TestTailsOnEveryCombinationOfExtremes(t *testing.T) {
	extremes := []float64{-inf, -1e300, -1, 0, 1e-300, 0.5, 1, 200, 1e17, 1e300, inf}
	for i := range Families {
		f, failures := &Families[i], 0
		for combination := range int(math.Pow(float64(len(extremes)), float64(len(f.Args)))) {
			var x arguments
			for j := range f.Args {
				x[j], combination = extremes[combination%len(extremes)], combination/len(extremes)
			}
			lower, upper := f.logTail(special.Lower, x), f.logTail(special.Upper, x)
			total := graph.Truth(f.valid(&x))
			if !(lower <= 0 && upper <= 0 && near(math.Exp(lower)+math.Exp(upper), total, 1e-9, 1)) || math.IsNaN(f.logDensity(x[0], x[1:])) {
				if failures++; failures <= 3 {
					t.Errorf("%s%v: density %v, tails %v and %v", f.Name, x, f.logDensity(x[0], x[1:]), lower, upper)
				}
			}
		}
	}
}

func TestPartialsOfTailsAgreeWithDifferences(t *testing.T) {
	compared := map[*Family]bool{}
	for _, r := range references(t) {
		f, x := r.family, argumentsOf(r.y, r.parameters)
		// Differences need room on both sides, and a tail that moves.
		if min(r.lower, r.upper) < -2000 || slices.ContainsFunc(x[:], func(v float64) bool { return v != 0 && (math.Abs(v) < 0.01 || math.Abs(v) > 1000) }) {
			continue
		}
		side := special.Side(r.upper < r.lower)
		for i, arg := range f.Args {
			const h = 1e-6
			up, down := x, x
			up[i], down[i] = x[i]+h, x[i]-h
			if want := (f.logTail(side, up) - f.logTail(side, down)) / (2 * h); !arg.Domain.Whole() && graph.IsFinite(want) && min(r.lower, r.upper)*h < -1e-20 {
				if curved := math.Abs(want) > 1e3; curved {
					continue
				}
				compared[f] = true
				if got := f.tailPartial(side, i, x); !near(got, want, 1e-6, 1) {
					t.Errorf("%s%v by %s: %v, want %v", f.Name, x, arg.Name, got, want)
				}
			}
		}
	}
	if len(compared) != len(Families) {
		t.Errorf("compared %d of %d families", len(compared), len(Families))
	}
}

func TestLogMass(t *testing.T) {
	a := graph.Algebra{Builder: graph.NewBuilder()}
	for _, c := range []struct {
		name               string
		parameters         []float64
		lower, upper, want float64
	}{
		{"exponential", []float64{1}, 2000, 2001, -2000 + math.Log(1-1/math.E)},
		{"laplace", []float64{0, 1}, -2001, -2000, -2000 + math.Log((1-1/math.E)/2)},
		{"exponential", []float64{1}, -3, 1, math.Log(1 - 1/math.E)},
		{"poisson", []float64{2}, 1, inf, math.Log(1 - math.Exp(-2))},
		{"poisson", []float64{2}, 499.5, 500.5, special.PoissonLPMF(500, 2)},
		{"binomial", []float64{3, 0.5}, -inf, 1, -math.Ln2},
	} {
		var parameters []node
		for _, p := range c.parameters {
			parameters = append(parameters, a.Number(p))
		}
		if got, _ := Find(c.name).LogMass(a, a.Number(c.lower), a.Number(c.upper), parameters).Number(); !near(got, c.want, 1e-12, 0) {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}

func TestSupports(t *testing.T) {
	none, from0 := Bound{Offset: inf}, Bound{}
	for name, want := range map[string]Support{
		"normal": {Bound{Offset: -inf}, none, false}, "exponential": {from0, none, false}, "beta": {from0, Bound{0, 1}, false},
		"uniform": {Bound{1, 0}, Bound{2, 0}, false}, "pareto": {Bound{1, 0}, none, false}, "von_mises": {Bound{1, -math.Pi}, Bound{1, math.Pi}, false},
		"binomial": {from0, Bound{1, 0}, true}, "bernoulli": {from0, Bound{0, 1}, true}, "poisson": {from0, none, true},
	} {
		if got := Find(name).Support(); got != want {
			t.Errorf("%s: %+v, want %+v", name, got, want)
		}
	}
}

// BenchmarkTails is for the Cost of each entry: both tails at draws from the first parameters of the table that are ordinary.
func BenchmarkTails(b *testing.B) {
	done := map[*Family]bool{}
	for _, r := range references(b) {
		if done[r.family] || slices.ContainsFunc(r.parameters, func(p float64) bool { return p != 0 && (math.Abs(p) < 0.2 || p > 100) }) {
			continue
		}
		done[r.family] = true
		random, ys := rand.New(rand.NewPCG(1, 1)), make([]float64, 64)
		for i := range ys {
			ys[i] = r.family.Simulate(random, r.parameters)
		}
		b.Run(r.family.Name, func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				r.family.logTail(i%2 == 0, argumentsOf(ys[i%len(ys)], r.parameters))
			}
			b.ReportMetric(r.family.TailOp(special.Lower).Info().Cost, "estimate")
		})
	}
}
