// Package mixing measures how fast a window of warm-up mixed, and shares work
// among kernels by what each contributed.
package mixing

import "slices"

const (
	// FineRounds is the most rounds that a window logs one by one. So many draws
	// are enough to fit a map to, and to see an effective size of several hundred.
	FineRounds = 2048
	keptJumps  = 128
	// With many coordinates, fewer are kept, down to this number of values.
	keptValues = 1 << 19
	fewestKept = 32

	watchedEach = 128
)

// A Window records a stretch of warm-up: the state after each round, and the
// jumps that each kernel made. A state is a point and its log density.
type Window struct {
	draws log
	jumps []log
	// The coordinates whose mixing is measured: first so many scalars, and then elements of vectors.
	watched []int
	scalars int
	// With many coordinates, draws keeps too few rounds to time their mixing,
	// so the watched ones have a log of their own.
	timed log
}

// NewWindow is for points of d coordinates, moved by some number of kernels.
// If it cannot watch them all, it watches the scalars and a spread of the rest.
func NewWindow(d, kernels int, scalars []int) *Window {
	capacity := func(wanted, width int) int { return max(min(wanted, keptValues/width), fewestKept) &^ 1 }
	w := &Window{draws: newLog(d+1, capacity(FineRounds, d+1)), watched: slices.Clone(scalars[:min(len(scalars), watchedEach)])}
	w.scalars = len(w.watched)
	for at, count := 0, min(d, watchedEach); at < count; at++ {
		if i := at * d / count; !slices.Contains(w.watched[:w.scalars], i) {
			w.watched = append(w.watched, i)
		}
	}
	if w.draws.capacity < FineRounds {
		w.timed = newLog(len(w.watched), FineRounds)
	}
	for range kernels {
		w.jumps = append(w.jumps, newLog(2*(d+1), capacity(keptJumps, 8*(d+1))))
	}
	return w
}

// Reset empties the window, and makes room for so many rounds.
func (w *Window) Reset(rounds int) {
	w.draws.reset(rounds)
	w.timed.reset(rounds)
	for k := range w.jumps {
		w.jumps[k].reset(0)
	}
}

// Round records the state at the end of a round.
func (w *Window) Round(z []float64, logp float64) {
	if w.draws.due() {
		w.draws.values = append(append(w.draws.values, z...), logp)
	}
	if w.timed.width > 0 && w.timed.due() {
		for _, i := range w.watched {
			w.timed.values = append(w.timed.values, z[i])
		}
	}
}

// WantsJump reports whether to pass the states before and after a kernel's next step to Jump.
func (w *Window) WantsJump(kernel int) bool { return w.jumps[kernel].due() }

// Jump records one end of a jump.
func (w *Window) Jump(kernel int, z []float64, logp float64) {
	l := &w.jumps[kernel]
	l.values = append(append(l.values, z...), logp)
}
