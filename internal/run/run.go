// Package run runs many chains at once and delivers their draws chain after
// chain, in bounded memory, with the same bytes however many run in parallel.
package run

import (
	"context"
	"errors"
	"fmt"
	"io"
	"sync"
	"sync/atomic"
	"time"

	"slicer/internal/chain"
)

// Chain is what a run needs of a *chain.Chain.
type Chain interface {
	Warm() error
	Next(row []float64) error
	Stats() chain.Stats
	Report() chain.Report
	Close() error
}

// A Sink takes a run's rows. Each chain encodes its own, on any goroutine; the
// bytes then come to Write from one goroutine at a time, chain after chain.
type Sink interface {
	Encoder() Encoder
	io.WriteCloser
}

// An Encoder turns the rows of one chain into bytes.
type Encoder interface {
	// AppendRow appends one row, unless it holds the row back.
	AppendRow(buf []byte, row []float64) []byte
	// Flush appends the rows that were held back.
	Flush(buf []byte) []byte
}

// Plan describes a run.
type Plan struct {
	// Start makes a chain that gives up with ctx's error once ctx is cancelled.
	Start func(ctx context.Context, number int) (Chain, error)

	First, Chains int // the chains are numbered First, First+1, ...
	Jobs          int // how many run at once
	Draws         int // for each chain; with a Goal, the most
	Width         int // values that Next writes

	// Goal, if set, ends the run when it is reached. Keep must then come from its own Keep.
	Goal *Goal

	// Rows receives every draw, in the layout of Columns; nil for none. The run
	// completes the document unless it fails before its first draw.
	Rows        Sink
	Shown       []int // the positions of the values that a row carries; nil for all
	Stats       bool  // rows carry each draw's log density and counts
	Divergences bool  // and, after those, its divergent trajectories
	Eager       bool  // pass on each row at once, since the next may never come

	Keep    Keep // what to hold in memory for diagnostics
	Preview int  // how many of each chain's first draws to hold as rows
	Tuning  bool // hold each chain's tuning table

	// Progress, if set, is told of new draws now and then, from any goroutine.
	Progress func(draws int64)
}

// Columns names the values of a row, given the names of what Next writes.
func Columns(names []string, stats bool) []string {
	columns := append(names[:len(names):len(names)], ".chain", ".iteration")
	if stats {
		columns = append(columns, ".logp", ".evals", ".find", ".shrink", ".accept")
	}
	return columns
}

// Columns names the values of the plan's rows.
func (p *Plan) Columns(names []string) []string {
	if p.Stats && p.Divergences {
		return append(Columns(names, true), ".divergent")
	}
	return Columns(names, p.Stats)
}

// Outcome is what one chain did.
type Outcome struct {
	Number int
	Draws  int
	Report chain.Report
	// FirstRows are the values of its first few draws that a row carries, never thinned.
	FirstRows [][]float64

	keeper *keeper
	err    error
}

// Result is what a run did, complete or not.
type Result struct {
	Chains    []Outcome // those that were started, in order
	Sample    Sample
	Shortfall *Shortfall // nil unless the run gave up on its Goal
}

// Draws counts the draws of all chains.
func (r Result) Draws() int {
	total := 0
	for _, outcome := range r.Chains {
		total += outcome.Draws
	}
	return total
}

// runner is the state that the chains of one run share.
type runner struct {
	Plan
	order    *order // nil without Rows
	stop     context.CancelFunc
	ticks    atomic.Int64
	outcomes []Outcome
}

// Run runs the plan. The first failure stops every chain. Whatever ends the run,
// each draw made so far has been written and is described by the Result.
func Run(ctx context.Context, plan Plan) (Result, error) {
	running, stop := context.WithCancel(ctx)
	defer stop()
	r := &runner{Plan: plan, stop: stop, outcomes: make([]Outcome, plan.Chains)}
	r.Jobs = min(plan.Jobs, plan.Chains)
	if plan.Rows != nil {
		lead := leadPerJob * r.Jobs
		if plan.Goal != nil {
			lead = plan.Chains // none can finish before all do
		}
		r.order = newOrder(plan.Rows, lead)
	}
	r.tick(running)

	result, length := Result{Chains: r.outcomes}, plan.Draws
	if plan.Goal != nil {
		length, result.Shortfall = r.pursue(running)
	} else {
		result.Chains = r.outcomes[:r.runEach(running)]
	}
	err := r.chainError(ctx, result, length)
	result.Sample = gather(result.Chains, plan.Keep, err != nil)
	if r.order != nil {
		if r.order.err == nil && result.Draws() > 0 {
			r.order.err = plan.Rows.Close()
		}
		if r.order.err != nil {
			err = r.order.err // draws were lost, which matters more than why the run ended
		}
	}
	return result, err
}

// runEach runs each chain from start to finish, and returns how many were started.
func (r *runner) runEach(ctx context.Context) int {
	buffers := make([][]byte, r.Jobs)
	return r.inParallel(ctx, func(job, index int) {
		d := r.enter(index)
		d.block = buffers[job]
		d.advance(ctx, r.Draws)
		d.finish()
		buffers[job] = d.block
	})
}

// inParallel visits the chains in order, Jobs at a time, until ctx ends. It returns how many it visited.
func (r *runner) inParallel(ctx context.Context, visit func(job, index int)) int {
	var claimed atomic.Int64
	work := func(job int) {
		for ctx.Err() == nil {
			index := int(claimed.Add(1)) - 1
			if index >= r.Chains {
				return
			}
			visit(job, index)
		}
	}
	var others sync.WaitGroup
	for job := 1; job < r.Jobs; job++ {
		others.Go(func() { work(job) })
	}
	work(0)
	others.Wait()
	return min(int(claimed.Load()), r.Chains)
}

// tickInterval is how long a row may wait in a buffer while its chain draws on.
const tickInterval = 100 * time.Millisecond

// tick lets chains notice the time passing without reading the clock for each draw.
func (r *runner) tick(ctx context.Context) {
	time.AfterFunc(tickInterval, func() {
		r.ticks.Add(1)
		if ctx.Err() == nil {
			r.tick(ctx)
		}
	})
}

// chainError is the error of the first chain that failed by itself.
func (r *runner) chainError(ctx context.Context, result Result, length int) error {
	if ctx.Err() != nil {
		// Ctrl-C reaches an external program too; its death is not the news.
		return context.Cause(ctx)
	}
	for _, outcome := range result.Chains {
		switch err := outcome.err; {
		case err == nil, errors.Is(err, context.Canceled):
		case r.Chains == 1:
			return err
		default:
			return fmt.Errorf("chain %d: %w", outcome.Number, err)
		}
	}
	if result.Draws() < r.Chains*length {
		return errors.New("the run stopped before its last draw")
	}
	return nil
}
