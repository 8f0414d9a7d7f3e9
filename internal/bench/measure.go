package bench

import (
	"context"
	"math"
	"slices"

	"slicer/internal/chain"
	"slicer/internal/cost"
	"slicer/internal/remark"
	"slicer/internal/sampler"
	"slicer/internal/target"
	"slicer/internal/tuning"
)

// A Survey measures the cost of an update on a user's target, for each method at
// each fixed width and with each tuner.
type Survey struct {
	Target     *target.Target
	Methods    []sampler.Method
	Widths     []float64
	Direction  chain.Direction
	Iterations int // measured, after as many again that are not
}

// A Measurement is one row of a Survey.
type Measurement struct {
	Method sampler.Method
	Tune   tuning.Rule
	Width  float64 // fixed, or the tuner's first
	cost.Phases
	Iterations int // measured: fewer than asked if the budget ran out, and 0 if the cost is out of reach
	Remarks    []remark.Remark
}

// SurveyBudget is the mean evaluations per planned update that a chain may spend.
// Only stepping out comes near it, where the width is far too small.
const SurveyBudget = 100

// DefaultIterations measures about 10,000 updates, or 1,000 of an external program.
func DefaultIterations(t *target.Target, direction chain.Direction) int {
	updates := 10_000
	if t.External() {
		updates = 1000
	}
	return max(updates/updatesPerIteration(t, direction), 100)
}

func updatesPerIteration(t *target.Target, direction chain.Direction) int {
	if direction == chain.HitAndRun {
		return 1
	}
	return len(t.Coordinates())
}

// Rows lists the measurements to be made.
func (s Survey) Rows() []Measurement {
	var rows []Measurement
	for _, method := range s.Methods {
		for _, width := range s.Widths {
			rows = append(rows, Measurement{Method: method, Tune: tuning.None, Width: width})
		}
		for _, rule := range append([]tuning.Rule{tuning.Constant}, tunedRules()...) {
			rows = append(rows, Measurement{Method: method, Tune: rule, Width: 1})
		}
	}
	return rows
}

// Options are those of the row's chain.
func (s Survey) Options(row Measurement, seed uint64) chain.Options {
	options := chain.Options{
		Method: chain.Method(row.Method.String()), Tune: row.Tune, Direction: s.Direction, Width: row.Width,
		Warmup: s.Iterations, Draws: s.Iterations, Thin: 1, Seed: seed,
	}
	if row.Tune == tuning.None && row.Method == sampler.StepOut {
		// A warm-up cannot be stopped part way, so this chain burns in on draws.
		options.Warmup, options.Draws = 0, 2*s.Iterations
	}
	return options
}

// A RowError is the failure of one row's chain.
type RowError struct {
	Row Measurement
	Err error
}

func (e *RowError) Error() string { return e.Err.Error() }
func (e *RowError) Unwrap() error { return e.Err }

// Measure runs the survey. It reports one unit to Progress for each row.
func (r Runner) Measure(ctx context.Context, s Survey) ([]Measurement, error) {
	return mapParallel(ctx, r.Jobs, s.Rows(), func(ctx context.Context, row Measurement) (Measurement, error) {
		defer r.advance(1)
		err := withChain(ctx, s.Target, s.Options(row, r.Seed), 1, func(c *chain.Chain, options chain.Options) error {
			err := s.measure(c, options, &row)
			if row.Method == sampler.StepOut && row.Tune == tuning.None && ctx.Err() == nil && windowsWereCut(c.Report()) {
				row.Phases, row.Iterations, row.Remarks = perUpdate(sampler.Counts{}, sampler.Counts{}, 0), 0, nil
				return nil
			}
			return err
		})
		if err != nil {
			return row, &RowError{row, err}
		}
		return row, nil
	})
}

// windowsWereCut reports whether stepping out often reached the chain's limit on
// steps. The count then measures the limit, not the width.
func windowsWereCut(report chain.Report) bool {
	return slices.ContainsFunc(report.Remarks, func(r remark.Remark) bool {
		_, capped := r.Fact.(remark.Capped)
		return capped && r.Severity == remark.Warning
	})
}

// withChain hands a warmed chain to use, and closes it.
func withChain(ctx context.Context, t *target.Target, options chain.Options, number int, use func(*chain.Chain, chain.Options) error) (err error) {
	c, err := chain.New(ctx, t, options, number)
	if err != nil {
		return err
	}
	defer func() {
		if closing := c.Close(); err == nil {
			err = closing
		}
	}()
	if err := c.Warm(); err != nil {
		return err
	}
	return use(c, options)
}

func (s Survey) measure(c *chain.Chain, options chain.Options, row *Measurement) error {
	budget := int64(math.MaxInt64)
	if row.Method == sampler.StepOut {
		budget = SurveyBudget * int64(s.Iterations) * int64(updatesPerIteration(s.Target, s.Direction))
	}
	values := make([]float64, len(s.Target.Columns()))
	draw := func(iterations int) (done int, err error) {
		for spent := int64(0); done < iterations && spent < budget && err == nil; done++ {
			err = c.Next(values)
			spent += c.Stats().Evals
		}
		return done, err
	}
	if _, err := draw(options.Draws - s.Iterations); err != nil {
		return err
	}
	before, updatesBefore := samplingCounts(c.Report())
	var err error
	if row.Iterations, err = draw(s.Iterations); err != nil {
		return err
	}
	report := c.Report()
	after, updates := samplingCounts(report)
	row.Phases, row.Remarks = perUpdate(before, after, updates-updatesBefore), report.Remarks
	return nil
}

func samplingCounts(report chain.Report) (counts sampler.Counts, updates int64) {
	for _, c := range report.Costs {
		if c.Stage == "sampling" {
			counts.Add(sampler.Counts{Find: c.Find, Shrink: c.Shrink, Accept: c.Accept})
			updates += c.Updates
		}
	}
	return counts, updates
}
