// Package explore searches a target outside the chain proper: for a start, and
// for separate modes. Nothing here needs to leave the target invariant.
package explore

import (
	"slicer/internal/kernel"
	"slicer/internal/target"
)

// An Explorer searches through a chain's state, so that its evaluations are counted.
type Explorer struct {
	*kernel.State
	Target *target.Target
	Coords []target.Coordinate
	// Unresolved is the last point that the guard refused because floats are too coarse there, or nil.
	Unresolved []float64

	pilotList []int
	reaches   map[[2]float64]kernel.Interval // by the bounds of a real
}

// New gives the explorer for one chain.
func New(s *kernel.State, t *target.Target) *Explorer {
	return &Explorer{State: s, Target: t, Coords: t.Coordinates(), reaches: map[[2]float64]kernel.Interval{}}
}

// Reach is the range of a coordinate that floats can hold. Finding it takes a search, so it is remembered.
func (e *Explorer) Reach(i int) (reach kernel.Interval) {
	c := e.Coords[i]
	bounds := [2]float64{c.Lower, c.Upper}
	if known, ok := e.reaches[bounds]; ok && !c.Integer {
		return known
	}
	if reach.Low, reach.High = c.Reach(); !c.Integer {
		e.reaches[bounds] = reach
	}
	return reach
}

// Where lists the coordinates that pass a test.
func (e *Explorer) Where(keep func(target.Coordinate) bool) []int {
	var indices []int
	for i, c := range e.Coords {
		if keep(c) {
			indices = append(indices, i)
		}
	}
	return indices
}

// SliceDeviations is the width of a typical slice of a normal, in standard deviations.
const SliceDeviations = 3.5

// evalOverhead is the work of a search itself, for each evaluation.
const evalOverhead = 15

// probeWork is the mean work of an evaluation along one coordinate.
func (e *Explorer) probeWork() (work float64) {
	for i := range e.Z {
		work += e.Target.CoordinateWork(i) + evalOverhead
	}
	return work / float64(len(e.Z))
}
