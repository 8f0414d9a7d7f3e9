package paper

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"slicer/internal/bench"
	"slicer/internal/prose"
	"slicer/internal/report"
)

// SuiteMessages notes the rows that stopped early.
func SuiteMessages(rows []bench.Row) (said report.Messages) {
	short := slices.DeleteFunc(slices.Clone(rows), func(r bench.Row) bool { return !r.OutOfBudget() })
	if len(short) > 0 {
		said.Note("%d rows of untuned stepping out stopped at their budget of %d evaluations; the iteration column shows how far each got",
			len(short), short[0].Budget)
	}
	return said
}

// RaceMessages names the entrants whose figures should not be trusted.
func RaceMessages(finishes []bench.Finish) (said report.Messages) {
	var remarks rowRemarks
	var unmixed []string
	for _, f := range finishes {
		remarks.add(f.String(), f.Remarks)
		if f.Err != nil {
			said.Warn("%s did not finish: %s", f.String(), report.Error(f.Err))
		} else if !f.Mixed() {
			unmixed = append(unmixed, f.String())
		}
	}
	// Every entrant is named: one that misses a mode has a fine ESS, and may seem to win.
	said = append(said, remarks.messages(strings.Join)...)
	if len(unmixed) > 0 {
		said.Warn("these did not mix (R-hat above %g), so their ESS is only a rough guide: %s; a larger -n would settle it",
			bench.UnmixedRHat, strings.Join(unmixed, ", "))
	}
	return said
}

// SimulationMessages notes the trials that made fewer updates than were asked for.
func SimulationMessages(trials []bench.Trial, simulations []bench.Simulation, updates int) (said report.Messages) {
	var short []string
	for i, simulation := range simulations {
		if simulation.Updates < updates {
			short = append(short, fmt.Sprintf("%d at ratio %.3g", simulation.Updates, trials[i].Ratio))
		}
	}
	if len(short) > 0 {
		said.Note("stepping out has a budget of %.3g evaluations a row, so it made fewer updates: %s",
			float64(bench.SteppingBudget(updates)), prose.FirstFew(short, ", "))
	}
	return said
}

// SurveyMessages gives the chains' remarks, and notes the rows that made fewer iterations than were asked for.
func SurveyMessages(rows []bench.Measurement, iterations int) report.Messages {
	var remarks rowRemarks
	var short, unreached []string
	for _, row := range rows {
		remarks.add(fmt.Sprintf("%s %s %.3g", row.Method, row.Tune, row.Width), row.Remarks)
		if row.Iterations == 0 {
			unreached = append(unreached, fmt.Sprintf("%.3g", row.Width))
		} else if row.Iterations < iterations {
			short = append(short, fmt.Sprintf("%d at --tune %s --width %.3g", row.Iterations, row.Tune, row.Width))
		}
	}
	said := remarks.messages(prose.FirstFew)
	if len(short) > 0 {
		said.Note("stepping out ran out of its budget of evaluations, so these rows are of fewer than %d iterations: %s",
			iterations, prose.FirstFew(short, ", "))
	}
	if len(unreached) > 0 {
		said.Note("stepping out takes too many steps to measure, so its row is NA, at --width %s", prose.FirstFew(unreached, ", "))
	}
	return said
}

// Explain adds to an error of package bench the flags that it concerns. It keeps nil.
func Explain(err error) error {
	if failed, ok := errors.AsType[*bench.RowError](err); ok {
		return fmt.Errorf("--method %s --tune %s --width %.3g: %w", failed.Row.Method, failed.Row.Tune, failed.Row.Width, err)
	}
	if errors.As(err, &bench.OtherPlanError{}) {
		return fmt.Errorf("%w; make the baseline with the same suites and the same --quick as this run", err)
	}
	return err
}

// Percent writes a tolerance, which is a fraction.
func Percent(tolerance float64) string { return fmt.Sprintf("%.6g%%", 100*tolerance) }

// Compare gives the verdict of --baseline. The error lists the rows that rose.
func Compare(baseline *bench.Baseline, rows []bench.Row, tolerance float64, seed uint64) (said report.Messages, failure error) {
	if baseline.Newer > 0 {
		said.Note("--baseline: %d rows are newer than the baseline, and were not compared; make it again to cover them", baseline.Newer)
	}
	worse, compared := baseline.Regressions(rows, tolerance)
	if len(worse) == 0 {
		said.Note("--baseline: none of %d rows rose by more than %s", compared, Percent(tolerance))
		return said, nil
	}
	lines := make([]string, len(worse))
	for i, r := range worse {
		lines[i] = fmt.Sprintf("%s %s: %.3f, was %.3f (+%.1f%%)", r.Suite, r.Label(), r.Total(), r.Before, 100*r.Rise())
	}
	return said, fmt.Errorf("--baseline: %d of %d rows rose by more than %s:\n  %s\n"+
		"Check that the baseline has this run's seed, %d: with another, short runs differ by chance",
		len(worse), compared, Percent(tolerance), prose.FirstFew(lines, "\n  "), seed)
}

// Claims gives the verdict of --check. The error lists the claims that failed.
func Claims(verdicts []bench.Verdict, seed uint64) (said report.Messages, failure error) {
	var failures []string
	for _, verdict := range verdicts {
		if verdict.Holds() {
			said.Note("holds: %s", verdict)
		} else {
			failures = append(failures, verdict.String())
		}
	}
	if len(failures) == 0 {
		return said, nil
	}
	return said, fmt.Errorf("--check: %d of %d claims failed with --seed %d:\n  %s",
		len(failures), len(verdicts), seed, strings.Join(failures, "\n  "))
}
