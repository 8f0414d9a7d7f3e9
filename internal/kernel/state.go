package kernel

import (
	"context"
	"math"
	"slices"
	"sync/atomic"

	"slicer/internal/sampler"
)

// A Density is a log density on the unconstrained scale. target.Density
// documents the methods.
type Density interface {
	LogDensity(z []float64) float64
	Anchor(z []float64)
	Probe(i int, z float64) float64
	Commit(i int, z, logp float64) float64
	Gradient(z, gradient []float64) float64
	RoundingError(z []float64) float64
	Err() error
}

// A State is a chain's position and its only way to the density, so that every
// evaluation is counted. It belongs to one goroutine.
type State struct {
	Z    []float64 // on the unconstrained scale; change it only by a Move method
	LogP float64
	Rand *sampler.Rand

	Guard Guard

	Evals  int64
	Ledger Ledger
	// Points at which the density was NaN, and +Inf.
	Undefined, Infinite Sightings
	// Updates that did not move, and those whose window stopped at its limit.
	Stays, Caps int64

	ctx      context.Context
	release  func() bool
	density  Density
	anchored bool  // whether the density's base point is Z
	moves    int64 // changes whenever Z does

	infinities int64     // met since the sightings were forgotten, believed or not
	changed    []float64 // scratch

	// halted makes every evaluation -Inf, which ends any update quickly.
	halted  atomic.Bool
	failure error
}

// NewState is for a density of d coordinates. Cancelling ctx halts it.
func NewState(ctx context.Context, density Density, d int, rng *sampler.Rand) *State {
	s := &State{ctx: ctx, density: density, Rand: rng, Z: make([]float64, d), changed: make([]float64, d), Guard: NoGuard()}
	s.release = context.AfterFunc(ctx, s.Halt)
	return s
}

// Release stops watching the context.
func (s *State) Release() { s.release() }

// At evaluates the log density anywhere.
func (s *State) At(z []float64) float64 {
	if s.halted.Load() {
		return math.Inf(-1)
	}
	s.Evals++
	logp := s.density.LogDensity(z)
	if s.Guard.suspects(z, logp) {
		return s.screen(z, logp)
	}
	return logp
}

// Gradient is At, and also sets the gradient. It counts as one evaluation.
func (s *State) Gradient(z, gradient []float64) float64 {
	if s.halted.Load() {
		return math.Inf(-1)
	}
	s.Evals++
	logp := s.density.Gradient(z, gradient)
	if s.Guard.suspects(z, logp) {
		return s.screen(z, logp)
	}
	return logp
}

// Peek evaluates for a check, which is no part of any update: it is not counted or guarded.
func (s *State) Peek(z []float64) float64 { return s.density.LogDensity(z) }

// RoundingError estimates how far At(z) is from the exact value, in nats. It is slow.
func (s *State) RoundingError(z []float64) float64 { return s.density.RoundingError(z) }

// Along evaluates the log density with coordinate i alone changed. Call Anchor first.
func (s *State) Along(i int, value float64) float64 {
	line := Axis{s, i, value}
	return line.LogDensity(0)
}

// An Axis is the density along one coordinate of an anchored state.
type Axis struct {
	State  *State
	Index  int
	Origin float64
}

// LogDensity makes the axis a sampler.Line.
func (a *Axis) LogDensity(offset float64) float64 {
	s := a.State
	if s.halted.Load() {
		return math.Inf(-1)
	}
	s.Evals++
	value := a.Origin + offset
	logp := s.density.Probe(a.Index, value)
	if g := &s.Guard; !(logp <= g.Ceiling) || (logp > g.Floor && g.Intervals[a.Index].Excludes(value)) {
		return s.screen(s.With(a.Index, value), logp)
	}
	return logp
}

// Anchor prepares the density for updates of one coordinate.
func (s *State) Anchor() {
	if !s.anchored {
		s.density.Anchor(s.Z)
		s.anchored = true
	}
}

// MoveTo sets the position, whose log density is logp.
func (s *State) MoveTo(z []float64, logp float64) {
	copy(s.Z, z)
	s.LogP, s.anchored = logp, false
	s.moves++
}

// MoveAlong changes one coordinate of an anchored state.
func (s *State) MoveAlong(i int, value, logp float64) {
	s.Z[i] = value
	s.LogP = s.density.Commit(i, value, logp)
	s.moves++
}

// Visit runs f with the state anchored somewhere else, and then brings it back.
func (s *State) Visit(z []float64, logp float64, f func()) {
	home, homeLogP := slices.Clone(s.Z), s.LogP
	s.MoveTo(z, logp)
	s.Anchor()
	f()
	s.MoveTo(home, homeLogP)
}

// Halt makes every later evaluation -Inf. Any goroutine may call it.
func (s *State) Halt() { s.halted.Store(true) }

// Halted reports whether evaluations have stopped.
func (s *State) Halted() bool { return s.halted.Load() }

// Fail halts the state because the target cannot be sampled from here.
func (s *State) Fail(cause error) {
	if s.failure == nil {
		s.failure = cause
	}
	s.Halt()
}

// Resume undoes Fail. It reports false if the state was halted for another
// reason: the run was cancelled, or the density itself has failed.
func (s *State) Resume() bool {
	if s.density.Err() != nil {
		return false
	}
	s.failure = nil
	s.halted.Store(false)
	if s.ctx.Err() != nil {
		s.Halt()
	}
	return !s.Halted()
}

// Err says why the state cannot go on, if it cannot.
func (s *State) Err() error {
	if s.halted.Load() {
		if err := s.ctx.Err(); err != nil {
			return err
		}
	}
	if err := s.density.Err(); err != nil {
		return err
	}
	return s.failure
}

// IsFinite reports whether x is neither infinite nor NaN.
func IsFinite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// Grain is an offset too small to change x.
func Grain(x float64) float64 { return math.Abs(x) * 0x1p-55 }
