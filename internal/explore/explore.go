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
	reaches   []kernel.Interval // by coordinate
}

// New gives the explorer for one chain.
func New(s *kernel.State, t *target.Target) *Explorer {
	return &Explorer{State: s, Target: t, Coords: t.Coordinates()}
}

// Reach is the range of a coordinate that floats can hold. Finding it takes a search, so it is remembered.
func (e *Explorer) Reach(i int) kernel.Interval {
	for next := len(e.reaches); next <= i; next++ {
		var reach kernel.Interval
		if c := e.Coords[next]; next > 0 && sameRange(c, e.Coords[next-1]) {
			reach = e.reaches[next-1]
		} else {
			reach.Low, reach.High = c.Reach()
		}
		e.reaches = append(e.reaches, reach)
	}
	return e.reaches[i]
}

func sameRange(a, b target.Coordinate) bool {
	return a.Lower == b.Lower && a.Upper == b.Upper && a.Integer == b.Integer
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
