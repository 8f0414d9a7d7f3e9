package adapt

import (
	"math"
	"slices"

	"slicer/internal/kernel"
)

const (
	// A funnel is probed this far from the state along its scale, and one unit further.
	funnelDepth = 5
	// A member's log scale falls at least this fast there, and within this share of the others' rate.
	leastGroupSlope, groupSlopeSpread = 0.25, 0.25
	// Scaling about the members' own mean needs a few of them to do much.
	fewestMembers = 3
)

// findGroups looks once to both sides of a coordinate, for groups that narrow there.
func (w *Windowed) findGroups(scale int) {
	if slices.Contains(w.probed, scale) {
		return
	}
	w.probed = append(w.probed, scale)
	for _, side := range []float64{-1, 1} {
		if g, ok := w.findGroup(scale, side); ok {
			w.Groups = append(w.Groups, g)
		}
	}
}

func (w *Windowed) findGroup(scale int, side float64) (kernel.Group, bool) {
	s, widths := w.State, w.start.Widths
	slopes := make([]float64, len(w.Reals))
	for depth, sign := range []float64{1, -1} {
		point := slices.Clone(s.Z)
		point[scale] += side * float64(funnelDepth+depth)
		logp := s.At(point)
		if !kernel.IsFinite(logp) {
			return kernel.Group{}, false
		}
		s.Visit(point, logp, func() {
			for at, i := range w.Reals {
				fall := 2*logp - s.Along(i, point[i]+widths[i]) - s.Along(i, point[i]-widths[i])
				slopes[at] += sign * side * math.Log(fall) / 2
			}
		})
	}
	var narrowing []float64
	for at, slope := range slopes {
		if w.Reals[at] != scale && kernel.IsFinite(slope) && side*slope < -leastGroupSlope {
			narrowing = append(narrowing, slope)
		}
	}
	if len(narrowing) < fewestMembers {
		return kernel.Group{}, false
	}
	slices.Sort(narrowing)
	g := kernel.Group{Scale: scale, Slope: narrowing[len(narrowing)/2]}
	for at, i := range w.Reals {
		if i != scale && math.Abs(slopes[at]/g.Slope-1) < groupSlopeSpread {
			g.Members = append(g.Members, i)
		}
	}
	return g, true
}

// descend evaluates ever further down a group's funnel, until the guard finds that floats no longer resolve it.
func (w *Windowed) descend(g kernel.Group) {
	const steps, fall = 20, 3 // in the log of the members' spread
	point, mean := slices.Clone(w.State.Z), 0.0
	for _, i := range g.Members {
		mean += point[i] / float64(len(g.Members))
	}
	for range steps {
		point[g.Scale] -= fall / g.Slope
		for _, i := range g.Members {
			point[i] = mean + (point[i]-mean)*math.Exp(-fall)
		}
		if !kernel.IsFinite(w.State.At(point)) {
			return
		}
	}
}

// OpenFunnel reports whether a fit has shown real mass deeper in a funnel than floats resolve.
func (w *Windowed) OpenFunnel() bool { return w.openFunnel }
