package bench

import (
	"context"
	"fmt"
	"hash/fnv"
	"math"
	"slices"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/stat"

	"slicer/internal/cost"
	"slicer/internal/guard"
	"slicer/internal/sampler"
	"slicer/internal/tuning"
)

// A Runner spreads chains over goroutines. Each chain's random numbers depend on
// the seed and on what the chain is, so neither Jobs nor the other chains matter.
type Runner struct {
	Seed     uint64
	Jobs     int
	Progress func(units int64) // called from any goroutine; may be nil

	newTuner func(Cell) tuner // tests put a broken tuner here
}

type tuner interface {
	Width(level float64) float64
	Observe(level float64, move *sampler.Move)
}

// A Row is the mean cost over the last half of a cell's first Iteration updates.
type Row struct {
	Cell
	Iteration int
	cost.Phases

	// What the claims are tested on: the total, and its standard error.
	steady, noise float64
}

// OutOfBudget reports whether the cell stopped short of its iterations.
func (r Row) OutOfBudget() bool { return r.Budget > 0 && r.Iteration < r.Iterations }

// Work is the total that Run reports to Progress.
func Work(cells []Cell) (units int64) {
	for _, c := range cells {
		units += c.work()
	}
	return units
}

func (c Cell) work() int64 {
	if c.Suite == Multivariate {
		return 12 * int64(c.Iterations) // roughly how much slower its updates are
	}
	return int64(c.Iterations)
}

// Run gives the rows of the cells, in their order.
func (r Runner) Run(ctx context.Context, cells []Cell) ([]Row, error) {
	rows, err := mapParallel(ctx, r.Jobs, cells, func(ctx context.Context, c Cell) ([]Row, error) {
		defer r.advance(c.work())
		return r.runCell(ctx, c)
	})
	return slices.Concat(rows...), err
}

func (r Runner) advance(units int64) {
	if r.Progress != nil {
		r.Progress(units)
	}
}

func mapParallel[In, Out any](ctx context.Context, jobs int, inputs []In, work func(context.Context, In) (Out, error)) ([]Out, error) {
	outputs := make([]Out, len(inputs))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(max(jobs, 1))
	for i, input := range inputs {
		group.Go(func() error {
			return guard.Run(func() (err error) {
				if err = ctx.Err(); err == nil {
					outputs[i], err = work(ctx, input)
				}
				return err
			})
		})
	}
	return outputs, group.Wait()
}

// random gives the stream that belongs to a name.
func (r Runner) random(name string) *sampler.Rand {
	hash := fnv.New64a()
	fmt.Fprint(hash, name)
	return sampler.NewRand(r.Seed, hash.Sum64())
}

const (
	// maxSteps bounds one update of stepping out, whose cost on the Cauchy has no mean.
	maxSteps = 20_000_000
	// evalsBetweenPolls keeps an interrupt prompt.
	evalsBetweenPolls = 100_000
)

// runCell is the paper's TunedSliceSampling: tuning never stops.
func (r Runner) runCell(ctx context.Context, c Cell) ([]Row, error) {
	// Cells that differ only in their tuner share a start, to compare them fairly.
	rng := r.random(fmt.Sprintf("%s %s %s %g", c.Suite, c.Target, c.Method, c.Width))
	chain := c.start(rng)
	kernel := sampler.Kernel{Method: c.Method, TrackBounds: c.Tune != tuning.None, MaxSteps: maxSteps}
	var widths tuner = tuning.New(c.Tune, c.Method, c.Width)
	if r.newTuner != nil {
		widths = r.newTuner(c)
	}

	spent := make(ledger, 1, c.Iterations+1)
	var total sampler.Counts
	chain.aim(rng)
	logp, nextPoll := chain.LogDensity(0), int64(0)
	for spent.updates() < c.Iterations && (c.Budget == 0 || total.Total() < c.Budget) {
		if total.Total() >= nextPoll {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			nextPoll = total.Total() + evalsBetweenPolls
		}
		slice := rng.Slice(logp)
		chain.aim(rng)
		move := kernel.Update(chain, rng, slice, widths.Width(slice.Level()))
		chain.advance(move.Offset)
		widths.Observe(slice.Level(), move)
		logp = move.LogP
		total.Add(move.Counts)
		spent = append(spent, total)
	}

	var rows []Row
	for _, checkpoint := range c.checkpoints() {
		end := min(checkpoint, spent.updates())
		row := Row{Cell: c, Iteration: end, Phases: spent.mean(end/2, end)}
		row.steady, row.noise = spent.steadyTotal(end/2, end, c.Method == sampler.StepOut || c.Suite == Tails)
		rows = append(rows, row)
	}
	return rows, nil
}

// A ledger holds at n the evaluations of the first n updates.
type ledger []sampler.Counts

func (l ledger) updates() int { return len(l) - 1 }

func (l ledger) mean(from, to int) cost.Phases {
	return perUpdate(l[from], l[to], int64(to-from))
}

// perUpdate is the mean cost of the updates between two running totals.
func perUpdate(before, after sampler.Counts, updates int64) cost.Phases {
	n := float64(updates)
	return cost.Phases{
		Find:   float64(after.Find-before.Find) / n,
		Shrink: float64(after.Shrink-before.Shrink) / n,
		Accept: float64(after.Accept-before.Accept) / n,
	}
}

// steadyTotal estimates the cost and its standard error from batch means. With
// spikes it takes their median: where one excursion into a tail can cost more
// than the rest of the run, no test of a mean would be sound.
func (l ledger) steadyTotal(from, to int, spikes bool) (total, noise float64) {
	const batches, smallestBatch = 40, 100
	if to-from < batches*smallestBatch {
		return l.mean(from, to).Total(), math.NaN()
	}
	means := make([]float64, batches)
	for i := range means {
		means[i] = l.mean(from+(to-from)*i/batches, from+(to-from)*(i+1)/batches).Total()
	}
	if spikes {
		return medianAndError(means)
	}
	return l.mean(from, to).Total(), stat.StdErr(stat.StdDev(means, nil), batches)
}

// medianAndError sorts values. The standard error is that of the median of a
// normal sample with the same quartiles.
func medianAndError(values []float64) (median, noise float64) {
	slices.Sort(values)
	n := len(values)
	const perQuartileRange = 1.2533 / 1.349
	spread := values[n-1-n/4] - values[n/4]
	return (values[(n-1)/2] + values[n/2]) / 2, perQuartileRange * spread / math.Sqrt(float64(n))
}
