package bench

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"slicer/internal/cost"
	"slicer/internal/sampler"
	"slicer/internal/tuning"
)

// smallPlan is the quick grid with shorter chains.
func smallPlan(iterations int, suites ...Suite) []Cell {
	cells := Plan(suites, true)
	for i := range cells {
		cells[i].Iterations, cells[i].Budget = min(cells[i].Iterations, iterations), cells[i].Budget/50
	}
	return cells
}

func mustRun(t *testing.T, runner Runner, cells []Cell) []Row {
	t.Helper()
	rows, err := runner.Run(t.Context(), cells)
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

func measured(rows []Row) (text string) {
	for _, r := range rows {
		text += fmt.Sprintln(r.key(r.Iteration), r.Iteration, r.Phases)
	}
	return text
}

func TestRowsDependOnlyOnTheSeedAndTheCell(t *testing.T) {
	describe := func(runner Runner, cells []Cell) string { return measured(mustRun(t, runner, cells)) }
	cells := smallPlan(50, Suites()...)
	if describe(Runner{Seed: 1, Jobs: 1}, cells) != describe(Runner{Seed: 1, Jobs: 7}, cells) {
		t.Error("the number of jobs changed the result")
	}
	all, tails := mustRun(t, Runner{Seed: 1}, cells), smallPlan(50, Tails)
	among := measured(all[len(all)-len(tails):])
	if among != describe(Runner{Seed: 1}, tails) {
		t.Error("a suite gives other rows alone than among the rest")
	}
	if among == describe(Runner{Seed: 2}, tails) {
		t.Error("the seed does not matter")
	}
}

func TestOnlyUntunedSteppingStopsAtItsBudget(t *testing.T) {
	stopped := 0
	for _, row := range mustRun(t, Runner{Seed: 1}, smallPlan(1000, Unimodal)) {
		tooNarrow := row.Method == sampler.StepOut && row.Tune == tuning.None && row.Width == 1e-3
		if tooNarrow && (!row.OutOfBudget() || row.Total() < 100) {
			t.Errorf("%s made %d updates of %v evaluations", row.Label(), row.Iteration, row.Total())
		}
		if row.Budget == 0 && row.Iteration != 1000 {
			t.Errorf("%s stopped at %d", row.Label(), row.Iteration)
		}
		if row.OutOfBudget() {
			stopped++
		}
	}
	if stopped < len(unimodalDensities()) {
		t.Errorf("only %d cells stopped", stopped)
	}
}

func TestCancellingEndsARun(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	_, err := Runner{Jobs: 2, Progress: func(int64) { cancel() }}.Run(ctx, Plan(Suites(), false))
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestThePlanHasThePapersSizes(t *testing.T) {
	for suite, want := range map[Suite]struct{ cells, iterations int }{
		Unimodal: {4 * 13 * 2 * 3, 1e5}, Multivariate: {4 * 13 * 2 * 3, 1e5}, Multimodal: {4 * 13 * 2 * 3, 1e5},
		Convergence: {4 * 13 * 2 * 2, 1e5}, Tails: {2 * 7 * 3, 1e6},
	} {
		cells := slices.DeleteFunc(Plan([]Suite{suite}, false), func(c Cell) bool { return c.Tune == tuning.Calibrated })
		if len(cells) != want.cells || cells[0].Iterations != want.iterations {
			t.Errorf("%s has %d cells of %d iterations, want %v", suite, len(cells), cells[0].Iterations, want)
		}
	}
}

func TestLogGridHitsRoundNumbersAndItsEnds(t *testing.T) {
	if got := LogGrid(1e-3, 1e3, 7); !slices.Equal(got, []float64{0.001, 0.01, 0.1, 1, 10, 100, 1000}) {
		t.Errorf("got %v", got)
	}
	if got := LogGrid(1e-300, 1e300, 3); !slices.Equal(got, []float64{1e-300, 1, 1e300}) {
		t.Errorf("got %v", got)
	}
}

// Five standard errors on 18 trials: a false alarm has chance 1e-5.
func TestSimulationAgreesWithTheFormulas(t *testing.T) {
	var trials []Trial
	for _, method := range []sampler.Method{sampler.StepOut, sampler.Cached, sampler.Lazy} {
		for _, ratio := range []float64{0.013, 0.3, 0.75, 2.277, 50, 1e6} {
			trials = append(trials, Trial{method, ratio})
		}
	}
	simulations, err := Runner{Seed: 1, Jobs: 2}.Simulate(t.Context(), trials, 100_000)
	if err != nil {
		t.Fatal(err)
	}
	for i, got := range simulations {
		scheme, _ := cost.ParseScheme(trials[i].Method.String())
		want := cost.Expected(scheme, trials[i].Ratio)
		if !(math.Abs(got.Total()-want.Total()) < 5*got.StandardError && got.StandardError < 0.02) {
			t.Errorf("%v: simulated %+v, want %+v", trials[i], got, want)
		}
	}
}

func TestSimulationSkipsSteppingThatCannotFinish(t *testing.T) {
	simulations, err := Runner{}.Simulate(t.Context(), []Trial{{sampler.StepOut, 1e-300}}, 1000)
	if err != nil || simulations[0].Updates != 0 || !math.IsNaN(simulations[0].Total()) {
		t.Errorf("got %+v, error %v", simulations, err)
	}
}

// If this fails, users' baselines no longer match the grid. Give new cells a new
// edition, and leave the released ones as they are.
func TestReleasedCellsNeverChange(t *testing.T) {
	const releasedEditions, released = 2, "cd43b762ee210224"
	var names []string
	for _, quick := range []bool{false, true} {
		for _, c := range Plan(Suites(), quick) {
			for _, checkpoint := range c.checkpoints() {
				if c.edition() <= releasedEditions {
					names = append(names, fmt.Sprint(quick, c.key(checkpoint), c.Iterations, c.Budget, c.edition()))
				}
			}
		}
	}
	slices.Sort(names)
	if got := fmt.Sprintf("%.8x", sha256.Sum256([]byte(strings.Join(names, "\n")))); got != released {
		t.Errorf("the released cells now have the fingerprint %s", got)
	}
}
