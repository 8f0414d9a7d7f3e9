package bench

import (
	"context"
	"fmt"
	"math"
	"time"

	"slicer/internal/chain"
	"slicer/internal/diag"
	"slicer/internal/remark"
	"slicer/internal/target"
	"slicer/internal/tuning"
)

// A Race runs each method on a user's target as `slicer sample` would.
type Race struct {
	Target        *target.Target
	Chains, Draws int
}

// An Entrant is a way to sample.
type Entrant struct {
	Method    chain.Method
	Tune      tuning.Rule
	Direction chain.Direction
}

func (e Entrant) String() string { return fmt.Sprintf("%s %s %s", e.Method, e.Tune, e.Direction) }

// A Finish is how an entrant did. Evals and Seconds include warm-up. The ESS and
// R-hat are those of the worst parameter.
type Finish struct {
	Entrant
	Evals                  int64
	ESSBulk, ESSTail, RHat float64
	Seconds                float64
	Remarks                []remark.Remark
	Err                    error // why the entrant could not sample the target
}

// EvalsPerESS is the price of one effective draw in the bulk.
func (f Finish) EvalsPerESS() float64 { return float64(f.Evals) / f.ESSBulk }

// ESSPerSecond is the rate of effective draws in the bulk.
func (f Finish) ESSPerSecond() float64 { return f.ESSBulk / f.Seconds }

// Entrants lists the default first. Directions matter only past one parameter.
func (r Race) Entrants() []Entrant {
	entrants := []Entrant{
		{chain.Auto, tuning.Gradient, chain.Gibbs},
		{chain.Neal, tuning.None, chain.Gibbs},
		{chain.Step, tuning.Gradient, chain.Gibbs},
		{chain.Cache, tuning.Gradient, chain.Gibbs},
		{chain.Lazy, tuning.OneShot, chain.Gibbs},
		{chain.Lazy, tuning.Gradient, chain.Gibbs},
		{chain.Lazy, tuning.Calibrated, chain.Gibbs},
		{chain.Shrink, tuning.Gradient, chain.Gibbs},
		{chain.Elliptical, tuning.Gradient, chain.Gibbs},
	}
	if len(r.Target.Coordinates()) > 1 {
		entrants = append(entrants,
			Entrant{chain.Lazy, tuning.Gradient, chain.HitAndRun},
			Entrant{chain.Lazy, tuning.Gradient, chain.Whitened},
			Entrant{chain.Shrink, tuning.Gradient, chain.Whitened})
	}
	return entrants
}

// Race runs one chain at a time, so that the times compare. It reports one unit
// to Progress for each entrant. It fails if the default entrant does.
func (r Runner) Race(ctx context.Context, race Race) ([]Finish, error) {
	draws := make([]diag.Variable, len(race.Target.VaryingColumns()))
	for i := range draws {
		for range race.Chains {
			draws[i].Chains = append(draws[i].Chains, make([]float64, race.Draws))
		}
	}
	var finishes []Finish
	for i, entrant := range race.Entrants() {
		finish := race.run(ctx, entrant, r.Seed, draws)
		if finish.Err != nil && (i == 0 || ctx.Err() != nil) {
			return nil, finish.Err
		}
		finishes = append(finishes, finish)
		r.advance(1)
	}
	return finishes, nil
}

func (r Race) run(ctx context.Context, entrant Entrant, seed uint64, draws []diag.Variable) Finish {
	options := chain.Options{
		Method: entrant.Method, Tune: entrant.Tune, Direction: entrant.Direction,
		Width: 1, Warmup: chain.ByMethod, Draws: r.Draws, Seed: seed,
		// A draw of hit-and-run gets as many updates as a sweep.
		Thin: len(r.Target.Coordinates()) / updatesPerIteration(r.Target, entrant.Direction),
	}
	finish := Finish{Entrant: entrant, ESSBulk: math.NaN(), ESSTail: math.NaN(), RHat: math.NaN()}
	row, columns := make([]float64, len(r.Target.Columns())), r.Target.VaryingColumns()
	start := time.Now()
	for number := range r.Chains {
		finish.Err = withChain(ctx, r.Target, options, number+1, func(c *chain.Chain, _ chain.Options) error {
			for n := range r.Draws {
				if err := c.Next(row); err != nil {
					return err
				}
				for i, column := range columns {
					draws[i].Chains[number][n] = row[column]
				}
			}
			report := c.Report()
			for _, stage := range report.Costs {
				finish.Evals += stage.Evals
			}
			finish.Remarks = append(finish.Remarks, report.Remarks...)
			return nil
		})
		if finish.Err != nil {
			return finish
		}
	}
	finish.Seconds = time.Since(start).Seconds()
	// A parameter that never moved has no ESS, and min and max pass that NaN on.
	finish.ESSBulk, finish.ESSTail, finish.RHat = math.Inf(1), math.Inf(1), 0
	for _, summary := range diag.Summarise(draws) {
		finish.ESSBulk, finish.RHat = min(finish.ESSBulk, summary.ESSBulk), max(finish.RHat, summary.RHat)
		finish.ESSTail = min(finish.ESSTail, summary.ESSTail)
	}
	return finish
}

// RaceDraws is the default length of a race's chains.
func RaceDraws(quick bool) int {
	if quick {
		return 500
	}
	return 2000
}

// UnmixedRHat is the R-hat past which chains have plainly not mixed, and an ESS means little.
const UnmixedRHat = 1.05

// Mixed reports whether the entrant's ESS can be relied on.
func (f Finish) Mixed() bool { return f.RHat <= UnmixedRHat }
