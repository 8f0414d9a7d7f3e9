package bench

import (
	"slices"
	"strings"
	"testing"

	"slicer/internal/sampler"
	"slicer/internal/tuning"
)

// tunedPlan leaves out the untuned cells of the suites whose claims ignore them.
func tunedPlan(iterations int, suites ...Suite) []Cell {
	return slices.DeleteFunc(smallPlan(iterations, suites...), func(c Cell) bool {
		return c.Tune == tuning.None && c.Suite != Laziness
	})
}

func failures(rows []Row) (failed []string) {
	for _, verdict := range Check(rows) {
		if !verdict.Holds() {
			failed = append(failed, verdict.String())
		}
	}
	return failed
}

func wantFailure(t *testing.T, rows []Row, claim string) {
	t.Helper()
	failed := failures(rows)
	if !slices.ContainsFunc(failed, func(text string) bool { return strings.Contains(text, claim) }) {
		t.Errorf("%q still holds; these fail: %q", claim, failed)
	}
}

// `slicer bench --quick --check` covers the slower suites.
func TestClaimsHoldForTheRealTuners(t *testing.T) {
	rows := mustRun(t, Runner{Seed: 1, Jobs: 2}, tunedPlan(20_000, Laziness, Unimodal, Convergence))
	if failed := failures(rows); len(failed) > 0 || len(Check(rows)) != 8 {
		t.Errorf("of %d claims, these fail: %q", len(Check(rows)), failed)
	}
}

// scaledTuner learns well, and then gets the constant wrong.
type scaledTuner struct {
	tuner
	factor float64
}

func (s scaledTuner) Width(level float64) float64 { return s.factor * s.tuner.Width(level) }

// lateTuner ignores the first updates.
type lateTuner struct {
	tuner
	ignore int
}

func (l *lateTuner) Observe(level float64, move *sampler.Move) {
	if l.ignore--; l.ignore < 0 {
		l.tuner.Observe(level, move)
	}
}

func TestClaimsFailForBrokenTuners(t *testing.T) {
	sound := func(c Cell) tuner { return tuning.New(c.Tune, c.Method, c.Width) }
	using := func(rule tuning.Rule) func(Cell) tuner {
		return func(c Cell) tuner { return tuning.New(rule, c.Method, c.Width) }
	}
	onlyCalibrated := func(factor float64) func(Cell) tuner {
		return func(c Cell) tuner {
			if c.Tune == tuning.Calibrated {
				return scaledTuner{sound(c), factor}
			}
			return sound(c)
		}
	}
	for name, broken := range map[string]struct {
		newTuner   func(Cell) tuner
		suite      Suite
		iterations int
		claim      string
	}{
		"twice too wide":         {func(c Cell) tuner { return scaledTuner{sound(c), 2} }, Unimodal, 100_000, "within 5% of the oracle"},
		"never tunes":            {using(tuning.None), Multimodal, 10_000, "within 10% of the oracle"},
		"slow to start":          {func(c Cell) tuner { return &lateTuner{sound(c), 200} }, Convergence, 128, "about 100 iterations"},
		"ignores the level":      {using(tuning.Constant), Tails, 10_000, "gains more as α falls"},
		"calibrated is gradient": {using(tuning.Gradient), Unimodal, 100_000, "0.05 above the oracle"},
		"calibrated is too wide": {onlyCalibrated(2.5), Multimodal, 50_000, "no worse than gradient"},
	} {
		t.Run(name, func(t *testing.T) {
			// One target and one method are enough to be caught on.
			cells := tunedPlan(broken.iterations, broken.suite)
			cells = slices.DeleteFunc(cells, func(c Cell) bool {
				return c.Method != sampler.Lazy || (c.Suite != Tails && !strings.HasPrefix(c.Target, "normal"))
			})
			wantFailure(t, mustRun(t, Runner{Seed: 1, Jobs: 2, newTuner: broken.newTuner}, cells), broken.claim)
		})
	}
}

func TestClaimsFailForAKernelThatIsNotLazy(t *testing.T) {
	rows := mustRun(t, Runner{Seed: 1, Jobs: 2}, smallPlan(10_000, Laziness))
	rows = filter(rows, func(r Row) bool { return r.Method != sampler.Lazy })
	for _, row := range withMethod(rows, sampler.Cached) {
		row.Method = sampler.Lazy
		rows = append(rows, row)
	}
	for _, claim := range []string{"laziness saves more", "what the formulas say", "25% dearer"} {
		wantFailure(t, rows, claim)
	}
}

func TestAClaimWithNothingToTestFails(t *testing.T) {
	untuned := withRule(mustRun(t, Runner{}, smallPlan(10, Unimodal)), tuning.None)
	wantFailure(t, untuned, "within 5% of the oracle")
}
