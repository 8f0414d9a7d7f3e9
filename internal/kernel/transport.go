package kernel

import (
	"slicer/internal/tuning/geometry"
	"slicer/internal/vec"
)

// A Transport shows the real coordinates of a state through a fitted map, as a
// point u that is roughly standard. Its log density is that of u, up to a constant.
type Transport struct {
	state *State
	// Reals are the coordinates that the map covers.
	Reals []int
	// Map may be read at any time. Change it with SetMap.
	Map geometry.Map

	u, offset   []float64 // the state's position; offset = L u
	logJacobian float64   // of the map's nonlinear part there
	synced      int64     // the state's count of moves when these were right

	// A trial point is offset·a + heading·b.
	heading, trial, point []float64
	trialJacobian         float64
}

// NewTransport maps the given coordinates, and leaves the others as they are.
func NewTransport(s *State, reals []int, m geometry.Map) *Transport {
	d := len(reals)
	t := &Transport{
		state: s, Reals: reals,
		u: make([]float64, d), offset: make([]float64, d), heading: make([]float64, d), trial: make([]float64, d),
	}
	t.point = t.trial
	if d < len(s.Z) {
		t.point = make([]float64, len(s.Z))
	}
	t.SetMap(m)
	return t
}

// SetMap changes the map, and leaves the state where it is.
func (t *Transport) SetMap(m geometry.Map) { t.Map, t.synced = m, -1 }

// sync catches up with moves that other kernels have made.
func (t *Transport) sync() {
	s := t.state
	if t.synced == s.moves {
		return
	}
	copy(t.point, s.Z)
	vec.Gather(t.offset, s.Z, t.Reals)
	t.logJacobian = t.Map.InverseNonlinear(t.offset)
	vec.Sub(t.offset, t.offset, t.Map.Centre)
	t.Map.SolveFactor(t.u, t.offset)
	t.synced = s.moves
}

// logP is the log density at u.
func (t *Transport) logP() float64 { return t.state.LogP + t.logJacobian }

// place sets the trial point.
func (t *Transport) place(a, b float64) {
	vec.Axpby(t.trial, a, t.offset, b, t.heading)
	vec.Add(t.trial, t.trial, t.Map.Centre)
	t.trialJacobian = t.Map.ForwardNonlinear(t.trial)
	t.embed(t.trial)
}

func (t *Transport) embed(reals []float64) []float64 {
	if len(t.point) == len(reals) {
		return reals
	}
	for at, i := range t.Reals {
		t.point[i] = reals[at]
	}
	return t.point
}

// Embed gives the whole point that has these reals and the state's integers.
// It is valid until the next use of the transport.
func (t *Transport) Embed(reals []float64) []float64 {
	t.sync()
	return t.embed(reals)
}

// LogDensity makes the transport a sampler.Plane.
func (t *Transport) LogDensity(a, b float64) float64 {
	t.place(a, b)
	return t.state.At(t.point) + t.trialJacobian
}

// accept moves the state to the point last placed. The caller updates u.
func (t *Transport) accept(a, b, logp float64) {
	vec.Axpby(t.offset, a, t.offset, b, t.heading)
	t.logJacobian = t.trialJacobian
	t.state.MoveTo(t.point, logp-t.logJacobian)
	t.synced = t.state.moves
}

// evalWork is the work of LogDensity, given that of the target's.
func (t *Transport) evalWork(target float64) float64 {
	return target + t.Map.NonlinearWork() + float64(len(t.Reals))/2
}
