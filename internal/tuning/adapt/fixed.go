package adapt

import (
	"slicer/internal/explore"
	"slicer/internal/kernel"
	"slicer/internal/remark"
)

// progressPeriod is how many iterations pass between reports of progress.
const progressPeriod = 256

// Fixed is the paper's warm-up: a set number of iterations that tune w(u).
type Fixed struct {
	State   *kernel.State
	Mixture *kernel.Mixture
	Total   int
	// Progress, if set, hears how far warm-up has come.
	Progress func(done, total int)

	done    int
	reached explore.Box
}

// Begin runs the first half of the iterations.
func (f *Fixed) Begin() error { return f.runUntil(f.Total / 2) }

// Finish runs the rest.
func (f *Fixed) Finish(bool) ([]remark.Remark, error) { return nil, f.runUntil(f.Total) }

// Reached is the box round the iterations so far, less the first quarter.
func (f *Fixed) Reached() explore.Box { return f.reached }

// Draws is nil, since none are kept.
func (f *Fixed) Draws() [][]float64 { return nil }

// OpenFunnel is false, since nothing is fitted.
func (f *Fixed) OpenFunnel() bool { return false }

// Iterations counts those run so far.
func (f *Fixed) Iterations() int { return f.done }

func (f *Fixed) runUntil(iterations int) error {
	for ; f.done < iterations; f.done++ {
		if f.Progress != nil && f.done%progressPeriod == 0 {
			f.Progress(f.done, f.Total)
		}
		f.Mixture.Step()
		if err := f.State.Err(); err != nil {
			return err
		}
		// The approach from the start says nothing of where the chain can reach.
		if f.done >= f.Total/4 {
			f.reached.Add(f.State.Z)
		}
	}
	return nil
}
