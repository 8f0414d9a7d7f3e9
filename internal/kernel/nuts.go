package kernel

import (
	"math"

	"slicer/internal/special"
	"slicer/internal/vec"
)

// A trajectory doubles at most this many times, as in Stan.
const mostDoublings = 10

// nuts is the No-U-Turn sampler (Hoffman and Gelman, 2014) with multinomial
// sampling from the trajectory (Betancourt, 2017). It sets its own length, so it
// suits a target that the map fits poorly.
type nuts struct {
	integrator
	// ends are the earliest and the latest point of the trajectory.
	ends             [2]phase
	chosen, proposed phase
	whole            span
	halves           [mostDoublings + 1]span // scratch, one for each depth

	// Of the stretch being added:
	end             *phase
	angle, sin, cos float64
	logWeight       float64

	acceptances float64
}

// A span sums up a stretch of a trajectory, for the test of a U-turn.
type span struct{ first, last, total []float64 } // momenta

func newSpan(d int) span { return span{make([]float64, d), make([]float64, d), make([]float64, d)} }

func (s *span) set(momentum []float64) {
	copy(s.first, momentum)
	copy(s.last, momentum)
	copy(s.total, momentum)
}

// join appends the next span, and reports whether the whole still goes forward.
// As in Stan, it also tests each span with the nearest point of the other.
func (s *span) join(next *span) bool {
	forward := func(total, extra, end, otherEnd []float64) bool {
		return vec.Dot(total, end)+vec.Dot(extra, end) > 0 && vec.Dot(total, otherEnd)+vec.Dot(extra, otherEnd) > 0
	}
	goesOn := forward(s.total, next.total, s.first, next.last) &&
		forward(s.total, next.first, s.first, next.first) && forward(next.total, s.last, s.last, next.last)
	vec.Add(s.total, s.total, next.total)
	s.last, next.last = next.last, s.last
	return goesOn
}

func newNUTS(s *Setup) Kernel {
	if !s.UseGradients {
		return nil
	}
	d := len(s.Reals)
	k := &nuts{
		integrator: newIntegrator(s, NUTS, math.Pi/4, 0.8),
		ends:       [2]phase{newPhase(d), newPhase(d)}, chosen: newPhase(d), proposed: newPhase(d), whole: newSpan(d),
	}
	for depth := range k.halves {
		k.halves[depth] = newSpan(d)
	}
	return k
}

func (k *nuts) Step() {
	rng := k.State.Rand
	size := k.begin(&k.ends[0]) * (0.85 + 0.3*rng.Float64())
	k.ends[1].copyPosition(&k.ends[0])
	copy(k.ends[1].momentum, k.ends[0].momentum)
	k.whole.set(k.ends[0].momentum)
	k.acceptances = 0
	moved, logWeight, facing := false, 0.0, 1
	for depth := range mostDoublings {
		side := rng.IntN(2)
		if side != facing {
			k.whole.first, k.whole.last, facing = k.whole.last, k.whole.first, side
		}
		k.end, k.angle, k.logWeight = &k.ends[side], size*float64(2*side-1), math.Inf(-1)
		k.sin, k.cos = math.Sincos(k.angle)
		added := &k.halves[mostDoublings]
		if !k.extend(added, depth) {
			break
		}
		// The new half is favoured, which moves the chain further.
		if k.logWeight-logWeight >= -rng.ExpFloat64() {
			k.chosen, k.proposed, moved = k.proposed, k.chosen, true
		}
		if logWeight = special.LogAddExp(logWeight, k.logWeight); !k.whole.join(added) {
			break
		}
	}
	if moved {
		k.Transport.moveTo(&k.chosen)
	}
	k.finish(k.acceptances / float64(k.steps))
}

// extend takes 2^depth steps, and keeps one of the stretch's points with
// probability in proportion to its weight. It reports false if they turn back or diverge.
func (k *nuts) extend(out *span, depth int) bool {
	if depth > 0 {
		second := &k.halves[depth-1]
		return k.extend(out, depth-1) && k.extend(second, depth-1) && out.join(second)
	}
	logWeight := k.step(k.end, k.angle, k.sin, k.cos)
	k.acceptances += special.Exp(min(logWeight, 0))
	if math.IsInf(logWeight, -1) {
		return false
	}
	if k.logWeight = special.LogAddExp(k.logWeight, logWeight); logWeight-k.logWeight >= -k.State.Rand.ExpFloat64() {
		k.proposed.copyPosition(k.end)
	}
	out.set(k.end.momentum)
	return true
}

func (k *nuts) Usage() Usage   { return Usage{string(NUTS), 1} }
func (k *nuts) Evals() float64 { return 12 }

// Work adds the tests of U-turns.
func (k *nuts) Work(evals float64) float64 {
	return k.integrator.Work(evals) + evals*(100+1.2*float64(len(k.Reals)))
}
