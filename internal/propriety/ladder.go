package propriety

import (
	"math"
	"slices"

	"slicer/internal/kernel"
)

const (
	// Where the mass per decade has fallen by this many nats, a tail has ended.
	endedFall = 12
	// A tail cut off with less of a fall has lost over 0.1% of the mass.
	harmlessFall = 7
	// A tail whose mass falls by less than this from one rung to the next never ends.
	flatFall = 1e-3

	// Bisections towards the place where rounding error begins.
	approachSteps = 10
	// A model with a wall in every coordinate would be slow to check in full.
	mostVettedWalls = 32
)

// A ladder is a sequence of ever more extreme values of one coordinate.
type ladder struct {
	coordinate int
	// value gives the coordinate at a height, which need not be whole. It reports false past the last.
	value func(height float64) (float64, bool)
	// logLength is the log of the length that a value stands for, which turns a density into a mass per decade.
	logLength func(value float64) float64
	firstMass float64 // at the state
}

// A descent is how the mass fell along a ladder.
type descent struct {
	rungs          int
	most           float64 // the highest mass so far
	mass, logp, at float64 // at the last rung
	level, growing bool    // whether the mass held, and the density rose, over the last step
	stop           stop
	beyond         []float64 // the unreliable point, if that is the stop
}

// A stop says why a descent went no further.
type stop int

const (
	ended      stop = iota // the mass has fallen away
	lastRung               // the ladder has no more
	wall                   // the density is zero or undefined
	infinite               // the density is +Inf
	unreliable             // the density is rounding error
)

func (d *descent) fall() float64 { return d.most - d.mass }

func (d *descent) add(l ladder, at, logp float64) {
	mass := logp + l.logLength(at)
	d.level, d.growing = mass > d.mass-flatFall, logp > d.logp+1
	d.rungs, d.most, d.mass, d.logp, d.at = d.rungs+1, max(d.most, mass), mass, logp, at
}

// descend follows a tail as far as it can be trusted. Nearly every tail just ends,
// so the slow check of each rung is made only on a second pass.
func (in *inspector) descend(l ladder) descent {
	d, next := in.climbDown(l, false)
	switch {
	case d.stop == ended:
		return d
	case d.stop == wall && d.rungs < 2:
		if in.vettedWalls++; in.vettedWalls > mostVettedWalls || in.Reliable(in.With(l.coordinate, next), math.Inf(-1)) {
			return d
		}
	}
	d, _ = in.climbDown(l, true)
	return d
}

// climbDown also gives the value at which it stopped.
func (in *inspector) climbDown(l ladder, vet bool) (d descent, next float64) {
	d = descent{most: l.firstMass, mass: l.firstMass, logp: in.LogP, at: in.Z[l.coordinate]}
	for height := 0.0; ; height++ {
		next, ok := l.value(height)
		if !ok {
			d.stop = lastRung
			return d, next
		}
		logp := in.Along(l.coordinate, next)
		switch {
		case vet && !in.believes(l, &d, next, logp):
			in.approach(l, &d, height)
			return d, next
		case math.IsInf(logp, 1):
			d.stop = infinite
			return d, next
		case !kernel.IsFinite(logp):
			d.stop = wall
			return d, next
		}
		if d.add(l, next, logp); d.fall() > endedFall {
			return d, next
		}
	}
}

// believes vets a rung. An external program is believed far out as long as its tail keeps to its course.
func (in *inspector) believes(l ladder, d *descent, at, logp float64) bool {
	turnsUp := d.fall() > 1 && !(logp+l.logLength(at) < d.mass+flatFall)
	return (in.Target.External() && !turnsUp) || in.Reliable(in.With(l.coordinate, at), logp)
}

// approach ends a descent at the last reliable value below an unreliable rung.
func (in *inspector) approach(l ladder, d *descent, height float64) {
	good, bad, last := height-1, height, *d
	for range approachSteps {
		middle := good/2 + bad/2
		at, _ := l.value(middle)
		if logp := in.Along(l.coordinate, at); kernel.IsFinite(logp) && in.believes(l, d, at, logp) {
			good, last = middle, *d
			last.add(l, at, logp)
		} else {
			bad = middle
		}
	}
	// The last step is short and noisy, so the trend is that of the whole rungs.
	if d.rungs > 0 {
		last.level, last.growing = d.level, d.growing
	}
	at, _ := l.value(bad)
	*d = last
	d.stop, d.beyond = unreliable, slices.Clone(in.With(l.coordinate, at))
}
