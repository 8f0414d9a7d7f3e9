package chain

import (
	"errors"
	"slices"

	"slicer/internal/sampler"
	"slicer/internal/target"
	"slicer/internal/tuning"
)

// A Method is a way to sample. Its value is its name on the command line.
type Method string

// The paper's methods, and those that go past it.
const (
	Lazy        Method = "lazy"
	Cache       Method = "cache"
	Step        Method = "step"
	Neal        Method = "neal"
	Shrink      Method = "shrink"
	Elliptical  Method = "elliptical"
	NUTS        Method = "nuts"
	Hamiltonian Method = "hamiltonian"
	Auto        Method = "auto"
)

// Methods lists them all.
func Methods() []Method {
	return []Method{Lazy, Cache, Step, Neal, Shrink, Elliptical, NUTS, Hamiltonian, Auto}
}

func (m Method) String() string { return string(m) }

// HasDirections reports whether the method moves only along lines, which a Direction chooses.
func (m Method) HasDirections() bool { return m != Auto && m != Elliptical && !m.UsesGradients() }

// UsesGradients reports whether every draw of the method needs the density's gradient.
func (m Method) UsesGradients() bool { return m == NUTS || m == Hamiltonian }

// line is the method of updates along lines, which every method makes in warm-up.
func (m Method) line() sampler.Method {
	for line := range sampler.ShrinkOnly + 1 {
		if line.String() == string(m) {
			return line
		}
	}
	return sampler.Lazy
}

// A Direction is a choice of the lines that updates move along.
type Direction string

// The values of a Direction.
const (
	Gibbs     Direction = "gibbs"
	HitAndRun Direction = "hit-and-run"
	Whitened  Direction = "whitened"
)

// Directions lists them all.
func Directions() []Direction { return []Direction{Gibbs, HitAndRun, Whitened} }

func (d Direction) String() string { return string(d) }

// Rules lists the ways to tune widths.
func Rules() []tuning.Rule {
	return []tuning.Rule{tuning.Gradient, tuning.OneShot, tuning.Calibrated, tuning.Constant, tuning.None}
}

// Options say how to run a chain. Start from Defaults.
type Options struct {
	Method    Method
	Tune      tuning.Rule
	Direction Direction // Gibbs unless the method HasDirections
	Width     float64   // between kernel.SmallestWidth and kernel.LargestWidth
	// Warmup is a number of iterations, or ByMethod.
	Warmup      int
	Draws, Thin int
	Seed        uint64
	// Force turns the refusal of a target that looks improper into a warning.
	Force bool
	// Progress, if set, hears how far a warm-up of known length has come.
	Progress func(done, total int)
}

// ByMethod leaves the length of warm-up to the method.
const ByMethod = -1

// Defaults are the options of a run with no flags.
func Defaults() Options {
	return Options{Method: Auto, Tune: tuning.Gradient, Direction: Gibbs, Width: 1, Warmup: ByMethod, Draws: 1000, Thin: 1}
}

// Obstacle says why the method cannot sample a target, or gives nil.
func (o Options) Obstacle(t *target.Target) error {
	switch {
	case !o.Method.UsesGradients():
		return nil
	case !slices.ContainsFunc(t.Coordinates(), isReal):
		return errors.New("all its parameters are integers")
	}
	return t.NoGradient()
}

// By default the paper's methods warm up for as long as they draw, within these bounds.
const shortestDefaultWarmup, longestDefaultWarmup = 1000, 20000

func (o Options) fixedWarmup() int {
	if o.Warmup != ByMethod {
		return o.Warmup
	}
	return min(max(o.Draws, shortestDefaultWarmup), longestDefaultWarmup)
}
