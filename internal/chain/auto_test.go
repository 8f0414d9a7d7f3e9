package chain_test

import (
	"cmp"
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"slicer/internal/chain"
	"slicer/internal/diag"
	"slicer/internal/sampler"
	"slicer/internal/target"
	"slicer/internal/testmodels"
)

// mostEvals are the budgets of evaluations for each effective draw, where that is more than nearlyNormalEvals.
var mostEvals = map[string]float64{"schools": 20, "intercepts": 700, "gaussian-process": 4000}

// Five would do, but an iteration has two rounds where writing a draw costs more than making it.
const nearlyNormalEvals = 2 * 5

// With 4,000 effective draws or more, the bounds on the moments are over 8
// standard errors wide.
func TestRealisticPosteriorsComeOutRightAndCheap(t *testing.T) {
	for _, m := range testmodels.Small() {
		t.Run(m.Name, func(t *testing.T) {
			t.Parallel()
			model, data := m.Files(t)
			o := mustSample(t, target.Spec{ModelFile: model, DataFiles: []string{data}}, defaults("auto", 4000), 4)
			var exact map[string]testmodels.Moments
			if m.Exact != nil {
				exact = m.Exact()
			}
			for _, s := range diag.Summarise(o.variables) {
				want, known := exact[s.Name]
				if known && !(math.Abs(s.Mean-want.Mean) < 0.15*want.SD && math.Abs(s.SD/want.SD-1) < 0.15) || !(s.RHat < 1.01) {
					t.Errorf("%s: mean %g, sd %g, R-hat %.3f; want %v", s.Name, s.Mean, s.SD, s.RHat, want)
				}
				delete(exact, s.Name)
			}
			if len(exact) > 0 {
				t.Errorf("no draws of %v", exact)
			}
			limit := cmp.Or(mostEvals[m.Name], nearlyNormalEvals)
			if cost, warnings := o.evalsPerEffectiveDraw(), o.warnings(); cost > limit || len(warnings) > 0 {
				t.Errorf("%.1f evaluations for each effective draw; warnings: %q", cost, warnings)
			}
			if warm := o.evals("warmup") / 4; limit == nearlyNormalEvals && warm > 20000 {
				t.Errorf("%d evaluations of warm-up a chain", warm)
			}
		})
	}
}

func TestAwkwardShapesAreRightAndNoDearerThanTwiceLazy(t *testing.T) {
	for _, h := range []hardTarget{
		{spec: logpdf("-x^2/200 - (y + 0.03*x^2 - 3)^2/2"), facts: moments(0, 0, 10)},
		{spec: logpdf("-v^2/18 + sum(normal_lpdf(x, 0, exp(v/2)))", "v", "x[9]"), facts: moments(0, 0, 3)},
		{spec: logpdf("-sum(log(1+x^2))", "x[5]"), facts: []fact{below(1, 0.75), below(-10, 0.0317)}},
		{spec: logpdf("-3*log(1+sum(x^2))", "x[5]"), facts: []fact{below(1, 0.75), below(-10, 0.0317)}},
		{spec: logpdf("-sum((x/10^(-3+6*(0..99)/99))^2)/2", "x[100]"), facts: append(moments(0, 0, 1e-3), moments(99, 0, 1e3)...)},
	} {
		t.Run(h.String(), func(t *testing.T) {
			t.Parallel()
			auto, lazy := mustSample(t, h.spec, defaults("auto", 2000), 2), mustSample(t, h.spec, defaults("lazy", 2000), 2)
			if !auto.holds(h.facts) && len(auto.warnings()) == 0 {
				t.Error("quietly wrong")
			}
			if ours, theirs := auto.evalsPerEffectiveDraw(), lazy.evalsPerEffectiveDraw(); ours > 2*theirs {
				t.Errorf("%.0f evaluations for each effective draw, against %.0f", ours, theirs)
			}
		})
	}
}

// With no data, tau keeps its half-normal prior, whose neck goes down without end.
func TestCentredGroupEffectsReachTheNeck(t *testing.T) {
	spec := logpdf("normal_lpdf(tau, 0, 1) + normal_lpdf(mu, 0, 5) + sum(normal_lpdf(effect, mu, tau))", "tau>0", "mu", "effect[8]")
	o := mustSample(t, spec, defaults("auto", 2000), 4)
	if facts := append(moments(1, 0, 5), mean(math.Sqrt(2/math.Pi)), below(0.01, 0.00798)); !o.holds(facts) || len(o.warnings()) > 0 {
		t.Errorf("wrong, or warned: %q", o.warnings())
	}
}

func TestLearntDirectionsSurviveIllConditioning(t *testing.T) {
	// The covariance has condition number 1e12.
	spec, facts := logpdf("-(x+y)^2/2 - ((x-y)*1e6)^2/2"), moments(0, 0, 0.5)
	for _, s := range everyKernel() {
		if s.Direction == chain.Whitened || s.Method == chain.Auto || s.Method == chain.Elliptical {
			if o := mustSample(t, spec, s, 1); !o.holds(facts) || o.evalsPerEffectiveDraw() > 50 {
				t.Errorf("%s %s: %.0f evaluations for each effective draw, or wrong", s.Method, s.Direction, o.evalsPerEffectiveDraw())
			}
		}
	}
}

func TestRegressionsOnUnscaledDataFindTheirMass(t *testing.T) {
	spec := logpdf("sum(normal_lpdf(1e6*y, a + b*(t+2000), s)) - log(s)", "a", "b", "s>0")
	built, s := build(t, regression(spec)), defaults("auto", 1000)
	for s.Seed = range uint64(20) {
		o, err := sample(built, s, 1)
		if err != nil {
			t.Fatalf("seed %d: %v", s.Seed, err)
		}
		// The slope is symmetric about its least squares value.
		slope := below(41.9e6/42, 0.5)
		if slope.column = 1; !o.holds([]fact{slope}) {
			t.Errorf("seed %d: wrong by %.1f standard errors", s.Seed, o.wrongBy(slope))
		}
	}
}

// rankChance simulates data sets from the prior of a small regression, and ranks
// the true values among draws (Talts et al., 2018). It gives the least p-value of
// the parameters' χ² tests that the ranks are uniform.
func rankChance(t *testing.T, model string) float64 {
	const dataSets, bins = 200, 10
	rng := sampler.NewRand(1, 0)
	var counts [3][bins]float64
	s := defaults("auto", bins-1)
	s.Thin = 10
	for s.Seed = range uint64(dataSets) {
		truth := [3]float64{2 * rng.NormFloat64(), rng.NormFloat64(), math.Exp(rng.NormFloat64() / 2)}
		var y []string
		for x := range 10 {
			y = append(y, fmt.Sprint(truth[0]+truth[1]*float64(x+1)+truth[2]*rng.NormFloat64()))
		}
		spec := logpdf(model, "a", "b", "s>0")
		spec.Sets = []string{"y=[" + strings.Join(y, ",") + "]"}
		for i, v := range mustSample(t, spec, s, 1).variables {
			rank := 0
			for _, draw := range v.Chains[0] {
				if draw < truth[i] {
					rank++
				}
			}
			counts[i][rank]++
		}
	}
	least := 1.0
	for _, histogram := range counts {
		statistic := 0.0
		for _, count := range histogram {
			statistic += (count - dataSets/bins) * (count - dataSets/bins) / (dataSets / bins)
		}
		least = min(least, distuv.ChiSquared{K: bins - 1}.Survival(statistic))
	}
	return least
}

func TestRanksOfTrueValuesAreUniform(t *testing.T) {
	const falseAlarm = 1e-4 // for each of three parameters
	const prior = "normal_lpdf(a, 0, 2) + normal_lpdf(b, 0, 1) + lognormal_lpdf(s, 0, 0.5)"
	const likelihood = "sum(normal_lpdf(y, a + b*(1..10), s))"
	if p := rankChance(t, prior+" + "+likelihood); p < falseAlarm {
		t.Errorf("p = %g", p)
	}
	if p := rankChance(t, prior+" + 3*"+likelihood); p >= falseAlarm {
		t.Errorf("draws that are too narrow pass, with p = %g", p)
	}
}
