package run

import (
	"cmp"
	"context"
	"slices"

	"slicer/internal/guard"
)

// blockBytes is the size of one write: few system calls, few fresh pages, and a
// pipe's default capacity.
const blockBytes = 64 << 10

// rowRoom is left at the end of a block so that an ordinary row does not grow it.
const rowRoom = 4 << 10

// drawing is one chain on its way through a run.
type drawing struct {
	*runner
	index   int
	outcome *Outcome
	chain   Chain // nil until it has started

	lane    *lane // nil without Rows
	encoder Encoder
	block   []byte
}

// enter makes a chain's way to the output. Whatever happens next, call its finish.
func (r *runner) enter(index int) *drawing {
	d := &drawing{runner: r, index: index, outcome: &r.outcomes[index]}
	d.outcome.Number = r.First + index
	if r.order != nil {
		d.lane, d.encoder = r.order.enter(index), r.Rows.Encoder()
	}
	return d
}

// advance draws until the chain has so many draws. The first call starts it and warms it up.
func (d *drawing) advance(ctx context.Context, length int) {
	d.attempt(func() error {
		if err := ctx.Err(); err != nil {
			return err
		}
		if d.chain == nil {
			if err := d.start(ctx); err != nil {
				return err
			}
		}
		return d.draw(ctx, length)
	})
}

func (d *drawing) start(ctx context.Context) error {
	c, err := d.Start(ctx, d.outcome.Number)
	if err != nil {
		return err
	}
	d.chain = c
	if err := c.Warm(); err != nil {
		return err
	}
	if d.index < d.Keep.Chains {
		draws := d.Draws
		if d.Goal != nil {
			draws = min(draws, d.Keep.Draws) // the length is not known, so use all the room
		}
		d.outcome.keeper = newKeeper(d.Keep.Columns, draws, d.Keep.Draws)
	}
	return nil
}

// finish closes the chain, and passes on its last rows.
func (d *drawing) finish() {
	if d.chain != nil {
		d.attempt(func() error {
			if d.outcome.Report = d.chain.Report(); !d.Tuning {
				d.outcome.Report.Tuning = nil
			}
			return nil
		})
		d.attempt(d.chain.Close)
	}
	if d.lane != nil {
		d.attempt(func() error {
			d.block = d.encoder.Flush(d.block)
			return d.deliver()
		})
		d.attempt(d.lane.leave)
	}
}

// attempt stops the whole run if step fails, and keeps the chain's first error.
func (d *drawing) attempt(step func() error) {
	if err := guard.Run(step); err != nil {
		d.outcome.err = cmp.Or(d.outcome.err, err)
		d.stop()
	}
}

// draw is the loop that every kept draw goes through.
func (d *drawing) draw(ctx context.Context, length int) error {
	width := cmp.Or(len(d.Shown), d.Width)
	row := make([]float64, width+len(d.Columns(nil)))
	values, extra := row[:width], row[width:]
	if d.Shown != nil {
		values = make([]float64, d.Width)
	}
	extra[0] = float64(d.outcome.Number)
	c, keeper, ticks := d.chain, d.outcome.keeper, d.ticks.Load()

	// Outcomes lie side by side, so counting in place would share cache lines between cores.
	draws := d.outcome.Draws
	defer func() { d.count(draws) }()

	for draws < length {
		if err := c.Next(values); err != nil {
			return err
		}
		draws++
		for i, column := range d.Shown {
			row[i] = values[column]
		}
		if keeper != nil {
			keeper.add(values)
			if draws <= d.Preview {
				d.outcome.FirstRows = append(d.outcome.FirstRows, slices.Clone(row[:width]))
			}
		}
		if d.lane != nil {
			extra[1] = float64(draws)
			if d.Stats {
				s := c.Stats()
				extra[2], extra[3] = s.LogP, float64(s.Evals)
				extra[4], extra[5], extra[6] = float64(s.Find), float64(s.Shrink), float64(s.Accept)
				if d.Divergences {
					extra[7] = float64(s.Divergences)
				}
			}
			if d.block == nil {
				d.block = make([]byte, 0, blockBytes)
			}
			d.block = d.encoder.AppendRow(d.block, row)
			if d.Eager {
				d.block = d.encoder.Flush(d.block) // a table holds its first rows back
			}
		}
		if now := d.ticks.Load(); now != ticks || d.Eager || len(d.block) >= blockBytes-rowRoom {
			ticks = now
			d.count(draws)
			if err := cmp.Or(d.deliver(), ctx.Err()); err != nil {
				return err
			}
		}
	}
	return nil
}

func (d *drawing) count(draws int) {
	if d.Progress != nil {
		d.Progress(int64(draws - d.outcome.Draws))
	}
	d.outcome.Draws = draws
}

func (d *drawing) deliver() (err error) {
	if d.lane != nil {
		d.block, err = d.lane.write(d.block)
	}
	return err
}
