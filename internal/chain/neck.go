package chain

import (
	"math"
	"slices"

	"slicer/internal/vec"
)

const (
	// A neck is probed this far from the walker on the driver's scale, and one unit further.
	neckDepth = 5
	// A member's log scale falls at least this fast there, and within this share of the others' rate.
	leastNeckSlope, neckSlopeSpread = 0.25, 0.25
	fewestMembers                   = 3
)

// A neck is a group of coordinates that a driver squeezes together, as a small
// group-level deviation does to the effects and their mean. No fit is precise
// enough deep inside one, but two moves need no fit: scaling the members about
// their own mean along with the driver, and shifting them all.
type neck struct {
	*liner
	driver  int
	members []int
	slope   float64 // of the members' log scale in the driver
	lines   []direction

	scaling bool // which of the moves is under way
	mean    float64
	point   []float64
}

func newNeck(l *liner, driver int, members []int, slope float64) *neck {
	name := l.coords[driver].Name
	return &neck{
		liner: l, driver: driver, members: members, slope: slope, point: make([]float64, len(l.z)),
		lines: []direction{l.newDirection("scale by "+name, 1), l.newDirection("shift under "+name, 1)},
	}
}

// findNeck looks to one side of a driver, and gives nil if no group narrows there.
func findNeck(l *liner, driver int, side float64, reals []int, widths []float64) *neck {
	slopes := make([]float64, len(reals))
	for depth, sign := range []float64{1, -1} {
		point := slices.Clone(l.z)
		point[driver] += side * float64(neckDepth+depth)
		logp := l.at(point)
		if !isFinite(logp) {
			return nil
		}
		l.visit(point, logp, func() {
			l.anchor()
			for at, i := range reals {
				fall := 2*logp - l.along(i, point[i]+widths[i]) - l.along(i, point[i]-widths[i])
				slopes[at] += sign * side * math.Log(fall) / 2
			}
		})
	}
	var narrowing []float64
	for at, slope := range slopes {
		if reals[at] != driver && isFinite(slope) && side*slope < -leastNeckSlope {
			narrowing = append(narrowing, slope)
		}
	}
	if len(narrowing) < fewestMembers {
		return nil
	}
	slices.Sort(narrowing)
	typical := narrowing[len(narrowing)/2]
	var members []int
	for at, i := range reals {
		if i != driver && math.Abs(slopes[at]/typical-1) < neckSlopeSpread {
			members = append(members, i)
		}
	}
	return newNeck(l, driver, members, typical)
}

// place sets the trial point, and gives the log Jacobian of the move to it.
func (n *neck) place(offset float64) float64 {
	copy(n.point, n.z)
	if !n.scaling {
		for _, i := range n.members {
			n.point[i] += offset
		}
		return 0
	}
	n.point[n.driver] += offset
	factor := math.Exp(n.slope * offset)
	for _, i := range n.members {
		n.point[i] = n.mean + factor*(n.z[i]-n.mean)
	}
	return n.slope * offset * float64(len(n.members)-1)
}

func (n *neck) LogDensity(offset float64) float64 {
	logJacobian := n.place(offset)
	return n.at(n.point) + logJacobian
}

func (n *neck) step() {
	members := n.point[:len(n.members)]
	vec.Gather(members, n.z, n.members)
	n.mean = vec.Sum(members) / float64(len(members))
	for k, origin := range [...]float64{n.z[n.driver], n.mean} {
		n.scaling = k == 0
		if move := n.update(n, &n.lines[k], n.logp, grain(origin)); move.Offset != 0 && !n.halted.Load() {
			logJacobian := n.place(move.Offset)
			n.moveTo(n.point, move.LogP-logJacobian)
		}
	}
}

func (n *neck) directions() []direction { return n.lines }
