package bench

import (
	"context"
	"fmt"
	"math"

	"slicer/internal/cost"
	"slicer/internal/sampler"
)

// A Trial is a kernel at one ratio w/λ.
type Trial struct {
	Method sampler.Method
	Ratio  float64
}

// Trials pairs each method with each ratio.
func Trials(methods []sampler.Method, ratios []float64) []Trial {
	var trials []Trial
	for _, method := range methods {
		for _, ratio := range ratios {
			trials = append(trials, Trial{method, ratio})
		}
	}
	return trials
}

// A Simulation is what a Trial's updates cost.
type Simulation struct {
	cost.Phases
	StandardError float64 // of the total; NaN for a single update
	Updates       int     // fewer than asked if the budget ran out, and 0 if one would exceed it
}

// SteppingBudget is the most evaluations that Simulate spends on one trial of
// stepping out, whose updates cost λ/w each. It allows 200 for each update asked for.
func SteppingBudget(updates int) int64 { return max(200*int64(updates), 50_000_000) }

// Simulate runs independent updates of the real kernels on a slice of width 1.
// It reports len(trials)·updates to Progress.
func (r Runner) Simulate(ctx context.Context, trials []Trial, updates int) ([]Simulation, error) {
	return mapParallel(ctx, r.Jobs, trials, func(ctx context.Context, trial Trial) (Simulation, error) {
		affordable := updates
		if trial.Method == sampler.StepOut {
			each := cost.Expected(cost.Step, trial.Ratio).Find
			affordable = int(min(float64(updates), float64(SteppingBudget(updates))/each))
		}
		r.advance(int64(updates - affordable))
		return r.simulate(ctx, trial, affordable)
	})
}

func (r Runner) simulate(ctx context.Context, trial Trial, updates int) (Simulation, error) {
	rng := r.random(fmt.Sprintf("simulate %s %g", trial.Method, trial.Ratio))
	kernel := sampler.Kernel{Method: trial.Method}
	line := &scalar{logDensity: logUniform}
	var total sampler.Counts
	var mean, squares float64
	for done := 0; done < updates; {
		if err := ctx.Err(); err != nil {
			return Simulation{}, err
		}
		before := done
		for nextPoll := total.Total() + evalsBetweenPolls; done < updates && total.Total() < nextPoll; {
			line.x = rng.Float64()
			move := kernel.Update(line, rng, sampler.Slice{Drop: 1}, trial.Ratio)
			total.Add(move.Counts)
			done++
			// Welford's update: the cost can be 1e6 with a spread below 1.
			deviation := float64(move.Total()) - mean
			mean += deviation / float64(done)
			squares += deviation * (float64(move.Total()) - mean)
		}
		r.advance(int64(done - before))
	}
	result := Simulation{Phases: perUpdate(sampler.Counts{}, total, int64(updates)), StandardError: math.NaN(), Updates: updates}
	if n := float64(updates); n > 1 {
		result.StandardError = math.Sqrt(squares / (n - 1) / n)
	}
	return result, nil
}
