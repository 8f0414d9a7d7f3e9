package figure

import (
	"math"
	"slices"
	"testing"
)

func TestLogScalesHaveAFewRoundTicks(t *testing.T) {
	for _, values := range [][]float64{
		{4.7, 8}, {5.4, 5.6}, {5.4, 17}, {4.7, 1003}, {1e-3, 1e3}, {1e-300, 1e300}, {1e300}, {math.NaN(), 0, math.Inf(1)},
	} {
		if ticks := scaleOver(values, true).ticks(); len(ticks) < 2 || len(ticks) > 8 {
			t.Errorf("%v: ticks %v", values, ticks)
		}
	}
	var labels []string
	for _, tick := range scaleOver([]float64{1e-3, 1e3}, true).ticks() {
		labels = append(labels, tick.Label)
	}
	if !slices.Equal(labels, []string{"0.001", "0.01", "0.1", "1", "10", "100", "1000"}) {
		t.Errorf("got %v", labels)
	}
}
