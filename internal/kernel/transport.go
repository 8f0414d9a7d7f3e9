package kernel

import (
	"math"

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

	version int // changes with the map
	// The state with its force, and the state's count of moves when that was right.
	current            phase
	currentAt          int64
	straight, gradient []float64 // scratch
}

// NewTransport maps the given coordinates, and leaves the others as they are.
func NewTransport(s *State, reals []int, m geometry.Map) *Transport {
	d := len(reals)
	t := &Transport{
		state: s, Reals: reals,
		u: make([]float64, d), offset: make([]float64, d), heading: make([]float64, d), trial: make([]float64, d),
	}
	t.current, t.straight, t.gradient = newPhase(d), make([]float64, d), make([]float64, len(s.Z))
	t.point = t.trial
	if d < len(s.Z) {
		t.point = make([]float64, len(s.Z))
	}
	t.SetMap(m)
	return t
}

// SetMap changes the map, and leaves the state where it is.
func (t *Transport) SetMap(m geometry.Map) {
	t.Map, t.synced, t.currentAt = m, -1, -1
	t.version++
}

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
	if len(t.point) > len(reals) {
		copy(t.point, t.state.Z)
	}
	return t.embed(reals)
}

// LogDensity makes the transport a sampler.Plane.
func (t *Transport) LogDensity(a, b float64) float64 {
	if t.place(a, b); math.IsInf(t.trialJacobian, -1) {
		return t.trialJacobian
	}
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

// placeAt sets the trial point to the image of u.
func (t *Transport) placeAt(u []float64) {
	t.Map.MulFactor(t.heading, u)
	vec.Add(t.straight, t.heading, t.Map.Centre)
	copy(t.trial, t.straight)
	t.trialJacobian = t.Map.ForwardNonlinear(t.trial)
	t.embed(t.trial)
}

// evaluate sets the log densities and the force at a phase's position.
func (t *Transport) evaluate(p *phase) {
	t.placeAt(p.u)
	if p.logp, p.logU = math.Inf(-1), math.Inf(-1); !IsFinite(t.trialJacobian) {
		return
	}
	p.logp = t.state.Gradient(t.point, t.gradient)
	p.logU = p.logp + t.trialJacobian
	reals := t.gradient[:len(t.Reals)]
	if len(reals) < len(t.gradient) {
		vec.Gather(reals, t.gradient, t.Reals) // in place, since the indices ascend
	}
	t.Map.PullBack(reals, t.straight)
	t.Map.MulFactorT(p.force, reals)
	vec.Add(p.force, p.force, p.u)
}

// here gives the state as a phase. It costs a gradient only if another kind of kernel has moved the state.
func (t *Transport) here() *phase {
	if s := t.state; t.currentAt != s.moves {
		t.sync()
		copy(t.current.u, t.u)
		t.evaluate(&t.current)
		t.current.logp, t.current.logU, t.currentAt = s.LogP, t.logP(), s.moves
	}
	return &t.current
}

// moveTo moves the state to a phase's position.
func (t *Transport) moveTo(p *phase) {
	t.placeAt(p.u)
	copy(t.u, p.u)
	copy(t.offset, t.heading)
	t.current.copyPosition(p)
	t.logJacobian = t.trialJacobian
	t.state.MoveTo(t.point, p.logp)
	t.synced, t.currentAt = t.state.moves, t.state.moves
}

// gradientWork is the work of one step of an integrator, given that of the target's gradient.
func (t *Transport) gradientWork(target float64) float64 {
	return target + 80 + 2.2*t.Map.NonlinearWork() + 3*t.Map.FactorWork() + float64(len(t.Reals))
}
