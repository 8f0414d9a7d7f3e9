package cost

import (
	"flag"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

// sliceWidths draws samples whose spread runs from none to the given number of decades.
func sliceWidths(decades float64) *rapid.Generator[[]float64] {
	return rapid.Custom(func(t *rapid.T) []float64 {
		spread := rapid.SampledFrom([]float64{0.1, 1, 3, decades}).Draw(t, "spread")
		return rapid.SliceOfN(rapid.Map(rapid.Float64Range(-1, 1), func(u float64) float64 {
			return math.Pow(10, spread*u)
		}), 1, 40).Draw(t, "widths")
	})
}

func TestRulesKeepThePapersSixGuarantees(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		sample := sliceWidths(8).Draw(t, "sample")
		for _, scheme := range Schemes() {
			least := Mean(scheme, ExactWidth(scheme, sample), sample)
			allowed := map[Rule]float64{OneShot: 4, Gradient: 0.7}
			if scheme == Step {
				allowed = map[Rule]float64{OneShot: 2 * least, Gradient: 0}
			}
			for rule, bound := range allowed {
				excess := Mean(scheme, rule.Width(scheme, sample), sample) - least
				if !(excess > -1e-5 && excess <= bound+1e-9) || math.Abs(ExcessBound(scheme, rule, least)-bound) > 1e-9 {
					t.Fatalf("%v %v: excess %v, bound %v", scheme, rule, excess, bound)
				}
			}
		}
	})
}

func TestExactWidthBeatsABruteForceScan(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		sample := sliceWidths(4).Draw(t, "sample")
		sample = sample[:min(len(sample), 6)]
		for _, scheme := range Schemes() {
			least := Mean(scheme, ExactWidth(scheme, sample), sample)
			for width := slices.Min(sample) / 4; width < 16*slices.Max(sample); width *= 1.02 {
				if total := Mean(scheme, width, sample); total < least-1e-5 {
					t.Fatalf("%v: width %v costs %v, below %v", scheme, width, total, least)
				}
			}
		}
	})
}

func TestRulesMinimiseTheirSurrogates(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		sample := sliceWidths(140).Draw(t, "sample")
		for _, scheme := range Schemes() {
			for _, rule := range Rules() {
				objective := func(width float64) (sum float64) {
					for _, lambda := range sample {
						sum += Surrogate(scheme, rule, width/lambda)
					}
					return sum
				}
				width := rule.Width(scheme, sample)
				for _, factor := range []float64{0.1, 0.999, 1.001, 10} {
					if !(objective(width) <= objective(width*factor)+1e-9) {
						t.Fatalf("%v %v: %v times the width %v is better", scheme, rule, factor, width)
					}
				}
			}
		}
	})
}

func TestRulesSurviveExtremeMagnitudes(t *testing.T) {
	for _, sample := range [][]float64{
		{1e-300}, {1e300, 1e300}, {1e-300, 1e300}, {1e-300, 1e-300, 1, 1e300}, {5e-324}, {math.MaxFloat64, math.MaxFloat64},
	} {
		for _, scheme := range Schemes() {
			for _, width := range []float64{OneShotWidth(scheme, sample), GradientWidth(scheme, sample), ExactWidth(scheme, sample)} {
				if total := Mean(scheme, width, sample); !(width > 0 && width <= math.MaxFloat64 && total < 3000) {
					t.Errorf("%v on %v: width %v costs %v", scheme, sample, width, total)
				}
			}
		}
	}
}

func logNormalSample(size int) []float64 {
	random := rand.New(rand.NewPCG(1, 2))
	sample := make([]float64, size)
	for i := range sample {
		sample[i] = math.Exp(random.NormFloat64())
	}
	return sample
}

func TestOrderStatisticAgreesWithSorting(t *testing.T) {
	sample := logNormalSample(300)
	for i := range 100 {
		sample[3*i] = 1 // ties
	}
	for rank, want := range slices.Sorted(slices.Values(sample)) {
		near(t, "order statistic", orderStatistic(slices.Clone(sample), rank), want, 0)
	}
}

func TestRulesDoNotAllocate(t *testing.T) {
	sample := logNormalSample(200)
	for _, scheme := range Schemes() {
		near(t, "allocations", testing.AllocsPerRun(3, func() { GradientWidth(scheme, sample) }), 0, 0)
	}
}

func BenchmarkRules(b *testing.B) {
	sample, scratch := logNormalSample(200), make([]float64, 200)
	for _, scheme := range Schemes() {
		for _, rule := range Rules() {
			b.Run(scheme.String()+"/"+rule.String(), func(b *testing.B) {
				for b.Loop() {
					copy(scratch, sample)
					rule.Width(scheme, scratch)
				}
			})
		}
	}
}

func TestMeanCurveFollowsMean(t *testing.T) {
	sample := logNormalSample(2000)
	for _, scheme := range Schemes() {
		curve := MeanCurve(scheme, sample)
		for _, width := range []float64{0.1, 2, 300} {
			near(t, scheme.String(), curve(width), Mean(scheme, width, sample), 1e-3)
		}
	}
}

func TestTabulatedCostFollowsTheFormula(t *testing.T) {
	for _, scheme := range Schemes() {
		total := tabulated(scheme)
		for octaves := -100.0; octaves < 100; octaves += 0.37 {
			near(t, scheme.String(), total(octaves), totalAtLog2(scheme, octaves), 1e-5)
		}
	}
}
