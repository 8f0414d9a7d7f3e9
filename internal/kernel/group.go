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
	group        *Group
	origin, mean float64 // of the scale coordinate, and of the members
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

func (k *groups) Step() {
	lines := k.Directions()
	for at, g := range k.Groups {
		k.begin(at)
		k.scale(&lines[2*at], k.State.Z[g.Scale])
		k.shift(&lines[2*at+1])
	}
}

func (k *groups) begin(at int) {
	k.group = &k.Groups[at]
	members := k.point[:len(k.group.Members)]
	vec.Gather(members, k.State.Z, k.group.Members)
	k.mean = vec.Sum(members) / float64(len(members))
}

// scaled gives the point with the scale coordinate moved by an offset, and the members with it.
func (k *groups) scaled(offset float64) []float64 {
	z, g := k.State.Z, k.group
	copy(k.point, z)
	k.point[g.Scale] += offset
	factor := math.Exp(g.Slope * offset)
	for _, i := range g.Members {
		k.point[i] = k.mean + factor*(z[i]-k.mean)
	}
	return k.point
}

// shifted gives the point with every member moved by an offset.
func (k *groups) shifted(offset float64) []float64 {
	copy(k.point, k.State.Z)
	for _, i := range k.group.Members {
		k.point[i] += offset
	}
	return k.point
}

// logJacobian is the log volume that the members span, at an offset from the origin.
func (k *groups) logJacobian(offset float64) float64 {
	return k.group.Slope * (k.origin + offset) * float64(len(k.group.Members)-1)
}

// The density along each of the two moves.
type (
	scaleLine groups
	shiftLine groups
)

func (l *scaleLine) LogDensity(offset float64) float64 {
	k := (*groups)(l)
	return k.State.At(k.scaled(offset)) + k.logJacobian(offset)
}

func (l *shiftLine) LogDensity(offset float64) float64 {
	return l.State.At((*groups)(l).shifted(offset))
}

// scale takes the present value of the scale coordinate.
func (k *groups) scale(d *Direction, origin float64) {
	s := k.State
	k.origin = origin
	if move := k.Lines.update((*scaleLine)(k), d, s.LogP+k.logJacobian(0), Grain(origin)); move.Offset != 0 && !s.Halted() {
		s.MoveTo(k.scaled(move.Offset), move.LogP-k.logJacobian(move.Offset))
	}
}

func (k *groups) shift(d *Direction) {
	s := k.State
	if move := k.Lines.update((*shiftLine)(k), d, s.LogP, Grain(k.mean)); move.Offset != 0 && !s.Halted() {
		s.MoveTo(k.shifted(move.Offset), move.LogP)
	}
}

func (k *groups) Usage() Usage { return Usage{string(Grouped), float64(2 * len(k.Groups))} }
