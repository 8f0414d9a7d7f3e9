package paper

import (
	"bytes"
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
		if err := SuiteFigure(suite, rows).Write(&out, "figure.svg"); err != nil {
			t.Fatal(err)
		}
		svg := out.String()
		if !strings.Contains(svg, ">"+panel+"<") || !strings.Contains(svg, ">oracle<") || strings.Contains(svg, "NaN") {
			t.Errorf("%s: want a panel %q, the oracle and no NaN", suite, panel)
		}
	}
}
