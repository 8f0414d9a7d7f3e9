package chain

import (
	"context"
	"math"
	"slices"
	"sync/atomic"

	"slicer/internal/sampler"
	"slicer/internal/target"
)

// A walker is a chain's position, and its only way to the density: every
// evaluation is counted here.
type walker struct {
	ctx     context.Context
	target  *target.Target
	coords  []target.Coordinate
	density target.Density
	rng     *sampler.Rand

	z        []float64 // on the unconstrained scale
	logp     float64
	anchored bool  // whether the density's base point is z
	moves    int64 // changes whenever z does

	evals               int64
	ledger              ledger
	undefined, infinite sightings
	stays, caps         int64

	// halted makes every evaluation -Inf, which ends any update quickly.
	halted atomic.Bool
	// blocked is a sign that the target cannot be sampled, to be explained later.
	blocked error
}

// sightings count the points of one odd kind, and keep the first.
type sightings struct {
	count   int64
	example []float64
}

// at evaluates the density anywhere.
func (w *walker) at(z []float64) float64 {
	if w.halted.Load() {
		return math.Inf(-1)
	}
	w.evals++
	logp := w.density.LogDensity(z)
	if !(logp <= math.MaxFloat64) {
		w.sight(logp, z, 0, z[0])
	}
	return logp
}

// along evaluates the density with coordinate i alone changed. The walker must be anchored.
func (w *walker) along(i int, value float64) float64 {
	line := axis{w, i, value}
	return line.LogDensity(0)
}

func (w *walker) sight(logp float64, z []float64, i int, value float64) {
	s := &w.infinite
	if math.IsNaN(logp) {
		s = &w.undefined
	}
	if s.count == 0 {
		s.example = append(s.example[:0], z...)
		s.example[i] = value
	}
	s.count++
}

// forgetOddities drops what was seen on the way in, which says nothing of the draws.
func (w *walker) forgetOddities() {
	w.undefined.count, w.infinite.count = 0, 0
}

func (w *walker) anchor() {
	if !w.anchored {
		w.density.Anchor(w.z)
		w.anchored = true
	}
}

func (w *walker) moveTo(z []float64, logp float64) {
	copy(w.z, z)
	w.logp, w.anchored = logp, false
	w.moves++
}

// moveAlong changes one coordinate of an anchored walker.
func (w *walker) moveAlong(i int, value, logp float64) {
	w.z[i] = value
	w.logp = w.density.Commit(i, value, logp)
	w.moves++
}

// visit runs f with the walker somewhere else, and brings it back.
func (w *walker) visit(z []float64, logp float64, f func()) {
	home, homeLogP := slices.Clone(w.z), w.logp
	w.moveTo(z, logp)
	f()
	w.moveTo(home, homeLogP)
}

func (w *walker) block(err error) {
	if w.blocked == nil {
		w.blocked = err
	}
	w.halted.Store(true)
}

// err says why the walker cannot go on, if it cannot.
func (w *walker) err() error {
	if w.halted.Load() {
		if err := w.ctx.Err(); err != nil {
			return err
		}
	}
	if err := w.density.Err(); err != nil {
		return err
	}
	return w.blocked
}

func isFinite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// grain is an offset too small to change x.
func grain(x float64) float64 { return math.Abs(x) * 0x1p-55 }

// spacing is the gap between floats at x.
func spacing(x float64) float64 { return math.Nextafter(math.Abs(x), math.Inf(1)) - math.Abs(x) }
