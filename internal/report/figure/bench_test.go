package figure

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"testing"

	"slicer/internal/bench"
)

func TestEverySuiteHasAFigureWithItsOracle(t *testing.T) {
	plan := bench.Plan(bench.Suites(), true)
	for i := range plan {
		plan[i].Iterations, plan[i].Budget = 16, plan[i].Budget/1000
	}
	rows, err := bench.Runner{Seed: 1}.Run(t.Context(), plan)
	if err != nil {
		t.Fatal(err)
	}
	for suite, panel := range map[bench.Suite]string{
		bench.Laziness: "accept", bench.Unimodal: "cauchy, lazy", bench.Convergence: "step, oneshot",
		bench.Multivariate: "uniform, step", bench.Multimodal: "normal-mix, lazy", bench.Tails: "T(α)",
	} {
		var out bytes.Buffer
		if err := Suite(suite, rows).Write(&out, "figure.svg"); err != nil {
			t.Fatal(err)
		}
		svg := out.String()
		if !strings.Contains(svg, ">"+panel+"<") || !strings.Contains(svg, ">oracle<") || strings.Contains(svg, "NaN") {
			t.Errorf("%s: want a panel %q, the oracle and no NaN", suite, panel)
		}
	}
}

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
