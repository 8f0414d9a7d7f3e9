package figure

import (
	"math"
	"testing"

	"slicer/internal/diag"
	"slicer/internal/predict"
)

func TestKaplanMeier(t *testing.T) {
	// Of five rows, one ends at 10; one is censored and one ends at 20; one ends at 30; one is censored at 40.
	curve := kaplanMeier([]float64{40, 20, 10, 20, 30}, []bool{true, true, false, false, false}, 0, survivalPoints-1)
	for time, want := range map[int]float64{5: 1, 15: 0.8, 25: 0.6, 35: 0.3, 45: 0.3} {
		if math.Abs(curve[time]-want) > 1e-12 {
			t.Errorf("at %d the share is %v, not %v", time, curve[time], want)
		}
	}
}

func TestARowCensoredEarlyIsNoMisfit(t *testing.T) {
	interval := diag.Summary{Q5: 10, Q95: 20}
	c := predict.Check{Name: "t", Observed: []float64{1, 1, 30}, IsBound: []bool{true, false, true}, Summaries: []diag.Summary{interval, interval, interval}}
	if got := coverage(c); got != "t: 2 of 3 known to be outside" {
		t.Errorf("got %q", got)
	}
}
