package tuning

import (
	"math"
	"slices"
	"testing"

	"slicer/internal/sampler"
)

var unimodalTargets = map[string]func(float64) float64{
	"uniform": func(x float64) float64 {
		if math.Abs(x) < 0.5 {
			return 0
		}
		return math.Inf(-1)
	},
	"normal":  func(x float64) float64 { return -x * x / 2 },
	"laplace": func(x float64) float64 { return -math.Abs(x) },
	"cauchy":  func(x float64) float64 { return -math.Log1p(x * x) },
}

// frozenCost tunes for some updates, and gives the mean cost of as many more.
func frozenCost(tuner *Tuner, method sampler.Method, logDensity func(float64) float64, start float64, updates int) float64 {
	kernel, rng := &sampler.Kernel{Method: method, TrackBounds: true, MaxSteps: 1000}, sampler.NewRand(1, 1)
	x, logp, evals := start, logDensity(start), int64(0)
	line := sampler.LineFunc(func(offset float64) float64 { return logDensity(x + offset) })
	for i := range 2 * updates {
		if i == updates {
			tuner.Retune()
		}
		slice := rng.Slice(logp)
		move := kernel.Update(line, rng, slice, tuner.Width(slice.Level()))
		x, logp = x+move.Offset, move.LogP
		if i < updates {
			tuner.Observe(slice.Level(), move)
		} else {
			evals += move.Total()
		}
	}
	return float64(evals) / float64(updates)
}

// The limits lie over five standard errors above the expected costs.
func TestTunedCostIsNearTheOracleFromAnyFirstWidth(t *testing.T) {
	limits := map[sampler.Method]float64{sampler.StepOut: 4.9, sampler.Lazy: 5.7, sampler.Cached: 6.3}
	for method, limit := range limits {
		for name, logDensity := range unimodalTargets {
			for _, rule := range []Rule{OneShot, Gradient} {
				for _, first := range []float64{1e-3, 1, 1e3} {
					if got := frozenCost(New(rule, method, first), method, logDensity, 0, 50000); got > limit {
						t.Errorf("%v, %v on %s from %v costs %.3f, over %v", method, rule, name, first, got, limit)
					}
				}
			}
		}
	}
}

func TestEachRuleImprovesOnTheLast(t *testing.T) {
	var costs []float64
	for _, rule := range []Rule{Gradient, Constant, None} {
		costs = append(costs, frozenCost(New(rule, sampler.Lazy, 1e-2), sampler.Lazy, unimodalTargets["cauchy"], 0, 20000))
	}
	if costs[0]+0.2 > costs[1] || costs[1]+1 > costs[2] {
		t.Errorf("gradient, constant and none cost %v", costs)
	}
}

func TestLevelsFromTheWayInAreForgotten(t *testing.T) {
	tuner := New(Gradient, sampler.Lazy, 1)
	frozenCost(tuner, sampler.Lazy, unimodalTargets["normal"], -1e6, 1000)
	for _, bin := range tuner.Bins() {
		if bin.High < -20 || bin.Width > 50 {
			t.Errorf("bin %+v", bin)
		}
	}
}

func TestBoundedMemoryStillTunes(t *testing.T) {
	tuner := New(Gradient, sampler.Lazy, 1e3)
	tuner.MaxRecords = 500
	got := frozenCost(tuner, sampler.Lazy, unimodalTargets["normal"], 0, 50000)
	if len(tuner.records) > 500 || got > 5.8 {
		t.Errorf("%d records, cost %.3f", len(tuner.records), got)
	}
}

func TestLookupFindsTheBinOfEveryLevel(t *testing.T) {
	rng := sampler.NewRand(2, 1)
	for range 300 {
		var w widths
		for range rng.IntN(40) {
			// Rounding makes ties, and the exponent makes clusters.
			w.tops = append(w.tops, math.Round(rng.NormFloat64()*math.Exp(3*rng.NormFloat64())))
		}
		slices.Sort(w.tops)
		for i := range len(w.tops) + 1 {
			w.values = append(w.values, float64(i))
		}
		w.index()
		for _, top := range append([]float64{-1e300, 0, 1e300}, w.tops...) {
			for _, level := range []float64{top - 0.3, top, top + 0.3} {
				if want, _ := slices.BinarySearch(w.tops, level); w.at(level) != float64(want) {
					t.Fatalf("level %v among %v: bin %v, want %d", level, w.tops, w.at(level), want)
				}
			}
		}
	}
}
