// Package chain runs one Markov chain on a target: the search for a start, the
// checks that the target can be sampled, warm-up, and the draws. Nothing here
// reads a clock, so the seed and the chain's number fix the result.
package chain

import (
	"context"
	"slices"

	"slicer/internal/sampler"
	"slicer/internal/target"
)

// A Chain belongs to one goroutine. Call Warm once, then Next for each draw.
type Chain struct {
	settings Settings
	walker   *walker
	liner    *liner
	release  func() bool

	movers   []mover // one iteration
	warmedUp int
	choice   string

	warnings []Remark
	modes    []census
	rivals   []scout   // in modes that the kernel may not reach
	atlas    []island  // nil unless there are separate modes to hop between
	widths   []float64 // of slices at a typical point
	reached  extent    // by the kept draws of several coordinates
}

// New prepares chain number of a run. Cancelling ctx ends its work promptly.
func New(ctx context.Context, t *target.Target, s Settings, number int) (*Chain, error) {
	if err := s.Check(); err != nil {
		return nil, err
	}
	density, err := t.Open(ctx)
	if err != nil {
		return nil, err
	}
	coords := t.Coordinates()
	w := &walker{
		ctx: ctx, target: t, coords: coords, density: density,
		rng: sampler.NewRand(s.Seed, uint64(number)), z: make([]float64, len(coords)),
	}
	release := context.AfterFunc(ctx, func() { w.halted.Store(true) })
	return &Chain{settings: s, walker: w, liner: newLiner(w, s), release: release}, nil
}

// Close frees what the density holds, such as an external program.
func (c *Chain) Close() error {
	c.release()
	return c.walker.density.Close()
}

// Next makes the next kept draw, and writes the target's columns to row.
func (c *Chain) Next(row []float64) error {
	w := c.walker
	w.ledger.draw = sampler.Counts{}
	for range c.settings.Thin {
		if err := c.iterate(); err != nil {
			return err
		}
	}
	if len(w.z) > 1 {
		c.reached.add(w.z)
	}
	w.density.Row(w.z, row)
	return nil
}

func (c *Chain) iterate() error {
	for _, m := range c.movers {
		m.step()
	}
	for i := range c.modes {
		c.modes[i].observe(c.walker.z)
	}
	if err := c.walker.err(); err != nil {
		return c.explain(err)
	}
	return nil
}

// explain looks for the cause behind a blocked walker's symptom.
func (c *Chain) explain(symptom error) error {
	w := c.walker
	if w.blocked == nil || w.ctx.Err() != nil || w.density.Err() != nil {
		return symptom
	}
	w.blocked = nil
	w.halted.Store(false)
	if w.ctx.Err() == nil {
		if _, cause := w.inspect(w.scoutFrom(w.z, w.logp, 0, slices.Repeat([]float64{1}, len(w.z)))); cause != nil {
			symptom = cause
		}
	}
	w.block(symptom)
	return symptom
}

// Stats describes the draw that Next last made.
func (c *Chain) Stats() Stats {
	w := c.walker
	n := w.ledger.draw
	return Stats{w.logp - w.density.LogJacobian(w.z), n.Total(), n.Find, n.Shrink, n.Accept}
}

// Report describes the run so far.
func (c *Chain) Report() Report {
	r := Report{
		Costs:   c.walker.ledger.costs(c.walker.evals, kind(c.liner.method)),
		Choice:  c.choice,
		Warmup:  c.warmedUp,
		Remarks: c.remarks(),
	}
	for _, m := range c.movers {
		for _, d := range m.directions() {
			r.Tuning = append(r.Tuning, d.bins()...)
		}
	}
	return r
}
