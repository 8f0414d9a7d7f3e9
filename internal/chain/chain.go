// Package chain runs one Markov chain on a target, in four steps: find a start,
// check that the target can be sampled, adapt the kernels, and draw. Nothing
// here reads a clock, so the seed and the chain's number fix the result.
package chain

import (
	"context"

	"slicer/internal/explore"
	"slicer/internal/kernel"
	"slicer/internal/propriety"
	"slicer/internal/remark"
	"slicer/internal/sampler"
	"slicer/internal/target"
)

// A Chain belongs to one goroutine. Call Warm once, then Next for each draw.
type Chain struct {
	options  Options
	target   *target.Target
	density  target.Density
	state    *kernel.State
	explorer *explore.Explorer
	setup    *kernel.Setup
	mixture  *kernel.Mixture
	warmup   warmup

	remarks        []remark.Remark
	lastWindow     []remark.Remark // what the last window of warm-up showed
	modes          *explore.Modes
	neck           *remark.Remark
	ridges         propriety.Ridges
	rounding       propriety.RoundingWatch
	divergedBefore int64       // the count before the last draw
	reached        explore.Box // by the kept draws of several coordinates
}

// New prepares chain number of a run. Cancelling ctx ends its work promptly.
func New(ctx context.Context, t *target.Target, o Options, number int) (*Chain, error) {
	if err := o.Obstacle(t); err != nil {
		return nil, err
	}
	density, err := t.Open(ctx)
	if err != nil {
		return nil, err
	}
	return newChain(ctx, t, density, o, number), nil
}

func newChain(ctx context.Context, t *target.Target, density target.Density, o Options, number int) *Chain {
	state := kernel.NewState(ctx, density, len(t.Coordinates()), sampler.NewRand(o.Seed, uint64(number)))
	return &Chain{
		options: o, target: t, density: density, state: state, explorer: explore.New(state, t), modes: &explore.Modes{},
		setup: &kernel.Setup{State: state, Lines: kernel.NewLines(state, o.Method.line(), o.Tune), Prices: t, Names: t.CoordinateNames()},
	}
}

// Close frees what the density holds, such as an external program.
func (c *Chain) Close() error {
	c.state.Release()
	return c.density.Close()
}

// Next makes the next kept draw, and writes the target's columns to row.
func (c *Chain) Next(row []float64) error {
	s := c.state
	s.Ledger.Draw, c.divergedBefore = sampler.Counts{}, s.Ledger.Divergences
	for range c.options.Thin {
		c.mixture.Step()
		c.modes.Observe(s.Z)
		if err := s.Err(); err != nil {
			if err := c.recover(err); err != nil {
				return c.attribute(err)
			}
		}
	}
	if len(s.Z) > 1 {
		c.reached.Add(s.Z)
		if err := c.checkNeck(); err != nil {
			return c.attribute(err)
		}
	}
	c.rounding.Observe(s.Z, s.RoundingError)
	c.rounding.ObserveUndefined(s)
	c.density.Row(s.Z, row)
	return nil
}
