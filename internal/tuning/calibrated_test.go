package tuning

import (
	"math"
	"testing"

	"slicer/internal/cost"
	"slicer/internal/sampler"
)

// probeSlices makes one real update on each slice, with a window of the given width.
func probeSlices(method sampler.Method, sliceWidths []float64, width float64) []record {
	rng := sampler.NewRand(1, 1)
	kernel := sampler.Kernel{Method: method, TrackBounds: true}
	var records []record
	for _, lambda := range sliceWidths {
		left := -rng.Float64() * lambda
		line := sampler.LineFunc(func(offset float64) float64 {
			if offset < left || offset > left+lambda {
				return math.Inf(-1)
			}
			return 0
		})
		bounds := kernel.Update(line, rng, sampler.Slice{Drop: 1}, width).Bounds
		records = append(records, record{sliceWidth: bounds.SliceWidth(), bracket: bracketOf(bounds)})
	}
	return records
}

// The rule promises to come within 0.05 of the least cost. With 4,000 slices the
// excess is under 0.015 and its noise about 0.002, so chance cannot fail this. The
// gradient rule is the control that does.
func TestCalibratedWidthNearlyMinimisesTheExactCost(t *testing.T) {
	const allowed = 0.05
	for _, method := range []sampler.Method{sampler.StepOut, sampler.Cached, sampler.Lazy} {
		worstGradient := 0.0
		for _, slices := range []struct{ scale, spread float64 }{{1, 0}, {1e-200, 0.5}, {1e200, 1.5}} {
			rng := sampler.NewRand(2, 1)
			sliceWidths := make([]float64, 4000)
			for i := range sliceWidths {
				sliceWidths[i] = slices.scale * math.Exp(slices.spread*rng.NormFloat64())
			}
			for _, ratio := range []float64{0.02, 2, 1000} {
				records := probeSlices(method, sliceWidths, ratio*slices.scale)
				excess := func(rule Rule) float64 {
					tuner := New(rule, method, 1)
					least := cost.Mean(tuner.scheme, cost.ExactWidth(tuner.scheme, sliceWidths), sliceWidths)
					return cost.Mean(tuner.scheme, tuner.bestWidth(records), sliceWidths) - least
				}
				if got := excess(Calibrated); !(got < allowed) {
					t.Errorf("%v on %+v probed at %v: %v above the least cost", method, slices, ratio, got)
				}
				worstGradient = max(worstGradient, excess(Gradient))
			}
		}
		if worstGradient < allowed {
			t.Errorf("%v: the gradient rule passes too, at %v", method, worstGradient)
		}
	}
}

func TestBracketIsTheSumOfTwoUniformGaps(t *testing.T) {
	bounds := sampler.Bounds{OuterLeft: -3, InnerLeft: -1, InnerRight: 0.5, OuterRight: 1}
	const steps = 400
	for lambda := 1.0; lambda < 4.5; lambda += 0.13 {
		count := 0
		for left := range steps {
			for right := range steps {
				if 1.5+2*(float64(left)+0.5)/steps+0.5*(float64(right)+0.5)/steps < lambda {
					count++
				}
			}
		}
		got, want := bracketOf(bounds).below(lambda/bounds.SliceWidth()), float64(count)/steps/steps
		if !(math.Abs(got-want) < 1e-3) {
			t.Errorf("share below %v is %v, want %v", lambda, got, want)
		}
	}
}

func TestCalibratedWidthSurvivesDegenerateBounds(t *testing.T) {
	var mixed []record
	check := func(bin []record) {
		for _, method := range []sampler.Method{sampler.StepOut, sampler.Lazy} {
			start := New(Gradient, method, 1).bestWidth(bin)
			if ratio := New(Calibrated, method, 1).bestWidth(bin) / start; !(ratio >= 1.0/8 && ratio <= 8) {
				t.Errorf("%v on %v: %v times the gradient width", method, bin, ratio)
			}
		}
	}
	for _, bounds := range []sampler.Bounds{
		{},
		{OuterLeft: -1, OuterRight: 1},
		{OuterLeft: -1, InnerLeft: -1, InnerRight: 2, OuterRight: 2},
		{OuterLeft: -1, InnerLeft: -1, OuterRight: 1e-9},
		{OuterLeft: -5e-324, OuterRight: 5e-324},
		{OuterLeft: -1e307, InnerRight: 1e-300, OuterRight: 1e307},
	} {
		mixed = append(mixed, record{sliceWidth: clampWidth(bounds.SliceWidth()), bracket: bracketOf(bounds)})
		check(mixed[len(mixed)-1:])
		check(mixed)
	}
}

func BenchmarkBestWidth(b *testing.B) {
	sliceWidths := make([]float64, 100)
	for i := range sliceWidths {
		sliceWidths[i] = 1 + float64(i)/100
	}
	records := probeSlices(sampler.Lazy, sliceWidths, 3)
	for _, rule := range []Rule{Gradient, Calibrated} {
		b.Run(rule.String(), func(b *testing.B) {
			tuner := New(rule, sampler.Lazy, 1)
			for b.Loop() {
				tuner.bestWidth(records)
			}
		})
	}
}
