package kernel

import (
	"math"

	"slicer/internal/vec"
)

// A Group is a set of coordinates whose spread another one sets, as a
// group-level deviation does for the effects and their mean.
type Group struct {
	Scale   int
	Members []int
	Slope   float64 // of the log of the members' spread, in the Scale coordinate
}

// groups makes two slice updates for each Group: it scales the members about
// their own mean along with the scale coordinate, and it shifts them all. No
// fitted map is precise enough deep in a funnel, and these moves need none.
type groups struct {
	*Setup
	lines []Direction // two for each group
	point []float64

	// The update under way.
	group   *Group
	scaling bool
	mean    float64
}

func newGroups(s *Setup) Kernel { return &groups{Setup: s, point: make([]float64, len(s.State.Z))} }

// Directions also takes up the groups that warm-up has found since the last call.
func (k *groups) Directions() []Direction {
	for _, g := range k.Groups[len(k.lines)/2:] {
		name := k.Names[g.Scale]
		k.lines = append(k.lines, k.Lines.newDirection("scale by "+name, 1), k.Lines.newDirection("shift under "+name, 1))
	}
	return k.lines
}

// place sets the trial point, and gives the log Jacobian of the move to it.
func (k *groups) place(offset float64) float64 {
	z, g := k.State.Z, k.group
	copy(k.point, z)
	if !k.scaling {
		for _, i := range g.Members {
			k.point[i] += offset
		}
		return 0
	}
	k.point[g.Scale] += offset
	factor := math.Exp(g.Slope * offset)
	for _, i := range g.Members {
		k.point[i] = k.mean + factor*(z[i]-k.mean)
	}
	return g.Slope * offset * float64(len(g.Members)-1)
}

func (k *groups) LogDensity(offset float64) float64 {
	logJacobian := k.place(offset)
	return k.State.At(k.point) + logJacobian
}

func (k *groups) Step() {
	s, lines := k.State, k.Directions()
	for at := range k.Groups {
		k.group = &k.Groups[at]
		members := k.point[:len(k.group.Members)]
		vec.Gather(members, s.Z, k.group.Members)
		k.mean = vec.Sum(members) / float64(len(members))
		for turn, origin := range [...]float64{s.Z[k.group.Scale], k.mean} {
			k.scaling = turn == 0
			if move := k.Lines.update(k, &lines[2*at+turn], s.LogP, Grain(origin)); move.Offset != 0 && !s.Halted() {
				logJacobian := k.place(move.Offset)
				s.MoveTo(k.point, move.LogP-logJacobian)
			}
		}
	}
}

func (k *groups) Usage() Usage { return Usage{string(Grouped), float64(2 * len(k.Groups))} }
