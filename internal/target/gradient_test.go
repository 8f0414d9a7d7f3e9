package target

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"slicer/internal/testmodels"
)

// Vectors of 2 convert one by one, and those of 20 as vectors.
func TestGradientIncludesTheTransforms(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, bounds := range []string{"v[N]", "v[N]>0", "v[N]>2", "v[N]>-4", "v[N]<0", "v[N]<7", "0<v[N]<1", "-2<v[N]<30", "5<v[N]<6"} {
		for _, n := range []string{"2", "20"} {
			target := mustBuild(t, Spec{LogPDF: "sum(sin(v*s)) - (k - s)^2", Params: []string{"s>0", strings.Replace(bounds, "N", n, 1), "int 0<=k<=4"}})
			if err := target.NoGradient(); err != nil {
				t.Fatal(err)
			}
			density, z := mustOpen(t, target), make([]float64, len(target.Coordinates()))
			for i := range z {
				z[i] = 3*random.Float64() - 1.5
			}
			z[len(z)-1] = 2.5
			density.Anchor(z)
			gradient := slices.Repeat([]float64{math.NaN()}, len(z))
			if got, want := density.Gradient(z, gradient), density.Probe(0, z[0]); !near(got, want) || !near(density.LogDensity(z), want) {
				t.Errorf("%s of %s: the value is %v, want %v", bounds, n, got, want)
			}
			for i := range z {
				const h = 1e-6
				if want := (density.Probe(i, z[i]+h) - density.Probe(i, z[i]-h)) / (2 * h); !(math.Abs(gradient[i]-want) < 1e-6*max(1, math.Abs(want))) {
					t.Errorf("%s of %s: derivative %d is %v, want %v", bounds, n, i, gradient[i], want)
				}
			}
			for _, far := range []float64{math.Inf(1), math.Inf(-1), math.NaN()} {
				z[1] = far
				if logp := density.Gradient(z, gradient); !math.IsInf(logp, -1) || slices.Max(gradient) != 0 {
					t.Errorf("%s of %s at %v: %v with gradient %v", bounds, n, far, logp, gradient)
				}
			}
		}
	}
}

func TestNoGradientNamesTheCause(t *testing.T) {
	for want, spec := range map[string]Spec{
		"`floor(x)`":       {LogPDF: "-floor(x)^2"},
		"is an integer":    {LogPDF: "-k^2", Params: []string{"int k"}},
		"external program": {Exec: "cat", Params: []string{"x"}},
	} {
		if err := mustBuild(t, spec).NoGradient(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v, want %s", err, want)
		}
	}
}

// points returns a few points near the origin, so that no two calls in a row are the same.
func points(dimension int) (zs [4][]float64) {
	random := rand.New(rand.NewPCG(5, 6))
	for k := range zs {
		for i := range dimension {
			zs[k] = append(zs[k], 0.1*float64(i)/float64(dimension)+0.001*random.Float64())
		}
	}
	return zs
}

// BenchmarkGradient reports a gradient's time in evaluations, and both times
// beside their estimates. Run it with -benchtime 1x.
func BenchmarkGradient(b *testing.B) {
	for _, m := range append(testmodels.Small(), testmodels.Large(1000)...) {
		b.Run(m.Name, func(b *testing.B) {
			built := mustBuild(b, specOf(b, m))
			density, zs, gradient := mustOpen(b, built), points(len(built.Coordinates())), make([]float64, len(built.Coordinates()))
			calls := 1 + int(50_000/built.GradientWork())
			batch := func(f func(z []float64)) float64 {
				start := time.Now()
				for i := range calls {
					f(zs[i%len(zs)])
				}
				return float64(time.Since(start)) / float64(calls)
			}
			// The fastest of many short batches, which a busy machine barely changes.
			value, both := math.Inf(1), math.Inf(1)
			for range 300 {
				value = min(value, batch(func(z []float64) { density.LogDensity(z) }))
				both = min(both, batch(func(z []float64) { density.Gradient(z, gradient) }))
			}
			b.ReportMetric(both, "ns/op")
			b.ReportMetric(both/value, "evals/gradient")
			b.ReportMetric(value/built.Work(), "ns/work")
			b.ReportMetric(both/built.GradientWork(), "ns/gradient-work")
		})
	}
}
