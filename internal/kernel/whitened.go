package kernel

import (
	"cmp"
	"math"

	"slicer/internal/vec"
)

// whitenedWidth is about the best first width for a standard normal.
const whitenedWidth = 7

// whitened sweeps over the axes of the fitted map. Slices along all of them are
// of similar width, so they share one w(u).
type whitened struct {
	*Setup
	family []Direction
}

func newWhitened(s *Setup) Kernel {
	return &whitened{s, []Direction{s.Lines.newDirection(string(Whitened), cmp.Or(s.LineWidth, whitenedWidth))}}
}

// axes counts those in a sweep. Beside kernels that use gradients it covers only the
// first, which are the parents, and the map moves their effects with them.
func (k *whitened) axes() int {
	if k.UseGradients {
		return max(len(k.Transport.Map.Parents()), 1)
	}
	return len(k.Reals)
}

func (k *whitened) LogDensity(offset float64) float64 { return k.Transport.LogDensity(1, offset) }

func (k *whitened) Step() {
	t := k.Transport
	t.sync()
	if !IsFinite(vec.SumAbs(t.u)) {
		return
	}
	for j := range k.axes() {
		t.Map.Axis(t.heading, j)
		move := k.Lines.update(k, &k.family[0], t.logP(), Grain(math.Max(math.Abs(t.u[j]), 1)))
		if k.State.Halted() {
			return
		}
		// A stay here is the fit's fault. It is fatal only if no refit and no other kernel will follow.
		switch {
		case k.Lines.tuning:
		case k.Alone:
			k.Lines.noteProgress(&k.family[0], move.Offset != 0)
		case move.Offset == 0:
			k.State.Stays++
		}
		if move.Offset != 0 {
			t.place(1, move.Offset)
			t.u[j] += move.Offset
			t.accept(1, move.Offset, move.LogP)
		}
	}
}

func (k *whitened) Usage() Usage            { return Usage{string(Whitened), float64(k.axes())} }
func (k *whitened) Directions() []Direction { return k.family }
func (k *whitened) Evals() float64          { return LineEvals * float64(k.axes()) }

func (k *whitened) Work(evals float64) float64 {
	return evals*(k.Transport.evalWork(k.Prices.Work())+lineOverhead) + 1
}
