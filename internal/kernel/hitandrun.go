package kernel

import (
	"cmp"
	"slices"

	"slicer/internal/vec"
)

// hitAndRun updates along a uniformly random direction, with one w(u) for all.
type hitAndRun struct {
	state          *State
	lines          *Lines
	family         []Direction
	heading, point []float64
}

func newHitAndRun(s *Setup) Kernel {
	return &hitAndRun{
		state: s.State, lines: s.Lines,
		family:  []Direction{s.Lines.newDirection(string(HitAndRun), cmp.Or(s.LineWidth, 1))},
		heading: make([]float64, len(s.State.Z)), point: make([]float64, len(s.State.Z)),
	}
}

func (k *hitAndRun) LogDensity(offset float64) float64 {
	vec.AddScaled(k.point, offset, k.heading, k.state.Z)
	return k.state.At(k.point)
}

func (k *hitAndRun) Step() {
	s := k.state
	s.Rand.Direction(k.heading)
	move := k.lines.update(k, &k.family[0], s.LogP, 0)
	vec.AddScaled(k.point, move.Offset, k.heading, s.Z)
	k.lines.noteProgress(&k.family[0], !slices.Equal(k.point, s.Z))
	s.MoveTo(k.point, move.LogP)
}

func (k *hitAndRun) Usage() Usage            { return Usage{string(HitAndRun), 1} }
func (k *hitAndRun) Directions() []Direction { return k.family }
