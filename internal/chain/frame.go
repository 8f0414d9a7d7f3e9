package chain

import (
	"slicer/internal/tuning/geometry"
	"slicer/internal/vec"
)

// A frame sees the walker's real coordinates through a shape. Its log density is
// that of the whitened point u, up to a constant.
type frame struct {
	*walker
	indices []int
	shape   geometry.Shape

	u, offset   []float64 // the walker's position; offset = L u
	logJacobian float64   // of the bends there
	synced      int64     // the walker's count of moves when they were right

	// A trial is offset·a + heading·b.
	heading, trial, point []float64
	trialJacobian         float64
}

func newFrame(w *walker, indices []int, shape geometry.Shape) *frame {
	d := len(indices)
	f := &frame{
		walker: w, indices: indices,
		u: make([]float64, d), offset: make([]float64, d), heading: make([]float64, d), trial: make([]float64, d),
	}
	f.point = f.trial
	if d < len(w.z) {
		f.point = make([]float64, len(w.z))
	}
	f.setShape(shape)
	return f
}

func (f *frame) setShape(shape geometry.Shape) { f.shape, f.synced = shape, -1 }

// sync catches up with moves that other kernels have made.
func (f *frame) sync() {
	if f.synced == f.moves {
		return
	}
	copy(f.point, f.z)
	vec.Gather(f.offset, f.z, f.indices)
	f.logJacobian = f.shape.Unbend(f.offset)
	vec.Sub(f.offset, f.offset, f.shape.Centre)
	f.shape.Unstretch(f.u, f.offset)
	f.synced = f.moves
}

// place sets the trial point.
func (f *frame) place(a, b float64) {
	vec.Axpby(f.trial, a, f.offset, b, f.heading)
	vec.Add(f.trial, f.trial, f.shape.Centre)
	f.trialJacobian = f.shape.Bend(f.trial)
	f.embed(f.trial)
}

// embed sets the real coordinates of the full point, whose integers are the walker's.
func (f *frame) embed(reals []float64) []float64 {
	if len(f.point) == len(reals) {
		return reals
	}
	for at, i := range f.indices {
		f.point[i] = reals[at]
	}
	return f.point
}

// LogDensity makes the frame a sampler.Plane.
func (f *frame) LogDensity(a, b float64) float64 {
	f.place(a, b)
	return f.at(f.point) + f.trialJacobian
}

// accept moves the walker to the point last placed. The caller updates u.
func (f *frame) accept(a, b, logp float64) {
	vec.Axpby(f.offset, a, f.offset, b, f.heading)
	f.logJacobian = f.trialJacobian
	f.moveTo(f.point, logp-f.logJacobian)
	f.synced = f.moves
}
