package chain

import (
	"math"

	"slicer/internal/vec"
)

// whitened sweeps over the axes of the frame. Slices along all of them are of
// like width, so they share one w(u).
type whitened struct {
	frame  *frame
	liner  *liner
	family []direction
	alone  bool // no other kernel moves the reals after warm-up
}

// whitenedWidth is about the best first width for a standard normal.
const whitenedWidth = 7

func newWhitened(f *frame, l *liner, firstWidth float64) *whitened {
	return &whitened{frame: f, liner: l, family: []direction{l.newDirection(directionWhitened, firstWidth)}}
}

func (w *whitened) LogDensity(offset float64) float64 { return w.frame.LogDensity(1, offset) }

func (w *whitened) step() {
	f := w.frame
	f.sync()
	if !isFinite(vec.SumAbs(f.u)) {
		return
	}
	for j := range f.u {
		f.shape.Axis(f.heading, j)
		move := w.liner.update(w, &w.family[0], f.logp+f.logJacobian, grain(math.Max(math.Abs(f.u[j]), 1)))
		if f.halted.Load() {
			return
		}
		// An axis that goes nowhere is the fit's fault. The next fit will mend it, or other kernels move on.
		switch {
		case w.liner.tuning:
		case w.alone:
			w.liner.noteProgress(&w.family[0], move.Offset != 0)
		case move.Offset == 0:
			f.stays++
		}
		if move.Offset != 0 {
			f.place(1, move.Offset)
			f.u[j] += move.Offset
			f.accept(1, move.Offset, move.LogP)
		}
	}
}

func (w *whitened) directions() []direction { return w.family }
