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
}

// New gives the explorer for one chain.
func New(s *kernel.State, t *target.Target) *Explorer { return &Explorer{s, t, t.Coordinates()} }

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
