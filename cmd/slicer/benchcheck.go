package main

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"slicer/internal/bench"
	"slicer/internal/prose"
)

// toleranceValue is a fraction, typed as 5% or 0.05. A bare 5 is 5% too: nobody
// wants a gate that lets costs grow sixfold.
type toleranceValue float64

func (t *toleranceValue) Type() string   { return "PERCENT" }
func (t *toleranceValue) String() string { return fmt.Sprintf("%.6g%%", 100*float64(*t)) }

func (t *toleranceValue) Set(text string) error {
	digits, isPercent := strings.CutSuffix(strings.TrimSpace(text), "%")
	number, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	if err != nil || !(number >= 0) || math.IsInf(number, 0) {
		return errors.New("it must be a percentage or a fraction that is not negative, such as 5% or 0.05")
	}
	if isPercent || number >= 1 {
		number /= 100
	}
	*t = toleranceValue(number)
	return nil
}

// readBaseline gives nil without --baseline.
func (b *benching) readBaseline(cmd *cobra.Command, plan []bench.Cell) (*bench.Baseline, error) {
	if !cmd.Flags().Changed("baseline") {
		return nil, refuseFlags(cmd, "needs --baseline FILE", "tolerance")
	}
	table, err := b.loadTable("--baseline", b.baselinePath)
	if err != nil {
		return nil, err
	}
	baseline, err := bench.ReadBaseline(table, plan)
	if err != nil {
		return nil, fmt.Errorf("--baseline: %w", err)
	}
	return baseline, nil
}

func (b *benching) compare(baseline *bench.Baseline, rows []bench.Row) error {
	if baseline == nil {
		return nil
	}
	if baseline.Newer > 0 {
		b.note("--baseline: %d rows are newer than the baseline, and were not compared; make it again to cover them", baseline.Newer)
	}
	worse, compared := baseline.Regressions(rows, float64(b.tolerance))
	if len(worse) == 0 {
		b.note("--baseline: none of %d rows rose by more than %s", compared, &b.tolerance)
		return nil
	}
	lines := make([]string, len(worse))
	for i, r := range worse {
		lines[i] = fmt.Sprintf("%s %s: %.3f, was %.3f (+%.1f%%)", r.Suite, r.Label(), r.Total(), r.Before, 100*r.Rise())
	}
	return fmt.Errorf("--baseline: %d of %d rows rose by more than %s:\n  %s\n"+
		"Check that the baseline has this run's seed, %d: with another, short runs differ by chance",
		len(worse), compared, &b.tolerance, prose.FirstFew(lines, "\n  "), b.seed)
}

func (b *benching) checkClaims(rows []bench.Row) error {
	if !b.check {
		return nil
	}
	verdicts := bench.Check(rows)
	var failures []string
	for _, verdict := range verdicts {
		if verdict.Holds() {
			b.note("holds: %s", verdict)
		} else {
			failures = append(failures, verdict.String())
		}
	}
	if len(failures) == 0 {
		return nil
	}
	return fmt.Errorf("--check: %d of %d claims failed with --seed %d:\n  %s", len(failures), len(verdicts), b.seed, strings.Join(failures, "\n  "))
}
