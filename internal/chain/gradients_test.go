package chain_test

import (
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"slicer/internal/chain"
	"slicer/internal/diag"
	"slicer/internal/report"
	"slicer/internal/target"
	"slicer/internal/testmodels"
)

var gradientMethods = []chain.Method{chain.NUTS, chain.Hamiltonian}

func generated(tb testing.TB, m testmodels.Model) target.Spec {
	model, data := m.Files(tb)
	return target.Spec{ModelFile: model, DataFiles: []string{data}}
}

// Each mean is held to 5 Monte Carlo standard errors, so some thousand of them give a false alarm once in a thousand runs.
func TestLargePosteriorsComeOutRightAndCheap(t *testing.T) {
	for _, m := range testmodels.Large(150) {
		for _, method := range append(gradientMethods, chain.Auto) {
			t.Run(fmt.Sprint(m.Name, " ", method), func(t *testing.T) {
				t.Parallel()
				o := mustSample(t, generated(t, m), defaults(method, 1000), 2)
				var exact map[string]testmodels.Moments
				if m.Exact != nil {
					exact = m.Exact()
				}
				for _, s := range diag.Summarise(o.variables) {
					if want, known := exact[s.Name]; known && !(math.Abs(s.Mean-want.Mean) < mostErrors*s.MCSEMean && math.Abs(s.SD/want.SD-1) < 0.2) {
						t.Errorf("%s: mean %g, sd %g; want %v", s.Name, s.Mean, s.SD, want)
					}
				}
				// Without slice updates beside them, even one divergence is warned of.
				warnings := slices.DeleteFunc(o.warnings(), func(w string) bool { return method != chain.Auto && strings.Contains(w, "diverged") })
				// A sweep of the coordinates alone takes about a thousand.
				if cost := o.evalsPerEffectiveDraw(); cost > 150 || len(warnings) > 0 {
					t.Errorf("%.1f evaluations for each effective draw; warnings: %q", cost, warnings)
				}
			})
		}
	}
}

func TestCentredAndNonCentredFormsMixAlike(t *testing.T) {
	var costs []float64
	for _, density := range []string{
		"sum(normal_lpdf(a, m, tau)) + sum(normal_lpdf(y, a, 1))",
		"sum(normal_lpdf(a, 0, 1)) + sum(normal_lpdf(y, m + tau*a, 1))",
	} {
		// With the first data the prior holds the effects, and with the second the data do.
		for _, spread := range []string{"1.3", "20"} {
			spec := logpdf(density+" + normal_lpdf(m, 0, 10) + exponential_lpdf(tau, 0.1)", "tau>0", "m", "a[60]")
			spec.Sets = []string{"y=" + spread + "*sin((1..60)^2)"}
			o := mustSample(t, spec, defaults(chain.Auto, 2000), 2)
			if costs = append(costs, o.evalsPerEffectiveDraw()); len(o.warnings()) > 0 {
				t.Errorf("%s, spread %s: %q", density, spread, o.warnings())
			}
		}
	}
	// Coordinate updates alone take about 400 for one sweep, and many sweeps for an effective draw of the unsuitable form.
	if slices.Max(costs) > min(2*slices.Min(costs), 100) {
		t.Errorf("evaluations for each effective draw: %.1f", costs)
	}
}

func TestDivergencesAreCountedAndWarnedOf(t *testing.T) {
	// The scale is hidden from the graph in a sum, so no map straightens this funnel.
	spec := logpdf("-(v^2+w^2)/9 + sum(normal_lpdf(x, 0, exp((v+w)/2)))", "v", "w", "x[9]")
	said := mustSample(t, spec, defaults(chain.NUTS, 3000), 2).said(true)
	if !slices.ContainsFunc(said, func(warning string) bool { return strings.Contains(warning, "diverged") }) {
		t.Errorf("%q", said)
	}
}

func TestLargeImproperModelsAreStillRefused(t *testing.T) {
	for _, density := range []string{
		"sum(normal_lpdf(y, a + m, 1)) + sum(normal_lpdf(a[1:], a[:59], tau)) - tau",
		"sum(normal_lpdf(y, a, 1)) + sum(normal_lpdf(a, m, tau)) - log(tau)",
		"sum(normal_lpdf(y[1:], a[1:], tau)) - tau - m^2",
	} {
		spec := logpdf(density, "tau>0", "m", "a[60]")
		spec.Sets = []string{"y=sin((1..60)^2)"}
		if _, err := sample(build(t, spec), defaults(chain.Auto, 1000), 1); err == nil || !strings.Contains(report.Error(err), "improper") {
			t.Errorf("%s: %v", density, err)
		}
	}
}

// BenchmarkTenTimesTheGroups reports how the time and the allocated memory of a whole run grow.
func BenchmarkTenTimesTheGroups(b *testing.B) {
	for k := range testmodels.Large(30) {
		var before testing.BenchmarkResult
		for _, groups := range []int{30, 300, 3000} {
			m := testmodels.Large(groups)[k]
			b.Run(fmt.Sprint(m.Name, "/", groups), func(b *testing.B) {
				built := build(b, generated(b, m))
				now := measure(b, func(seed uint64) {
					o := defaults(chain.Auto, 1000)
					o.Seed = seed
					if _, err := sample(built, o, 1); err != nil {
						b.Fatal(err)
					}
				})
				if before.N > 0 {
					b.ReportMetric(float64(now.NsPerOp())/float64(before.NsPerOp()), "x-time")
					b.ReportMetric(float64(now.AllocedBytesPerOp())/float64(before.AllocedBytesPerOp()), "x-memory")
				}
				before = now
			})
		}
	}
}

func measure(b *testing.B, run func(seed uint64)) (r testing.BenchmarkResult) {
	var first, last runtime.MemStats
	runtime.ReadMemStats(&first)
	for b.Loop() {
		r.N++
		run(uint64(r.N))
	}
	runtime.ReadMemStats(&last)
	r.T, r.MemBytes = b.Elapsed(), last.TotalAlloc-first.TotalAlloc
	return r
}

// Pilots stall where the noise explains the data, and their own estimates of mass make that look like a mode.
func TestAStalledPilotIsNoModeOfALargeModel(t *testing.T) {
	spec := logpdf(`let t = (0..99)/99; let B = map(t, abs(# - (0..29)/29)^3);
		student_t_lpdf(m, 3, 0, 40) - s/1000 + normal_lpdf(a, 0, 10) - r/10 - sum(z^2 + v^2)/2 +
		sum(normal_lpdf(100*sin(9*t) + (1 + 20*t)*sin((1..100)^2), m + matvec(B, s*z), exp(a + matvec(B, r*v))))`,
		"z[30]", "v[30]", "m", "s>0", "a", "r>0")
	for _, warning := range mustSample(t, spec, defaults(chain.Auto, 100), 6).said(true) {
		if strings.Contains(warning, "has mass near") {
			t.Error(warning)
		}
	}
}
