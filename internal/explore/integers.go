package explore

import (
	"cmp"
	"math"
	"slices"

	"slicer/internal/kernel"
	"slicer/internal/remark"
)

// A pilot goes out from the likeliest few neighbours of frozen integers, and climbs for so many evaluations a coordinate.
const mostNeighbours, neighbourEvals = 4, 100

// frozenIntegers lists those that kept one value through warm-up, though their bounds allow more.
func (e *Explorer) frozenIntegers(reached Box) (frozen []int) {
	for i, low := range reached.Low {
		if c := e.Coords[i]; c.Integer && c.Lower < c.Upper && math.Floor(low) == math.Floor(reached.High[i]) {
			frozen = append(frozen, i)
		}
	}
	return frozen
}

// besideIntegers sends pilots with a frozen integer held at its next value. The
// reals may then move to where that value is likely, which no update of one coordinate shows.
func (e *Explorer) besideIntegers(s Search) (pilots []Pilot) {
	type neighbour struct {
		i       int
		z, logp float64
	}
	var all []neighbour
	e.Visit(s.Own.Z, s.Own.LogP, func() {
		for _, i := range e.frozenIntegers(s.Reached) {
			for _, z := range []float64{e.Z[i] - 1, e.Z[i] + 1} {
				if logp := e.Along(i, z); kernel.IsFinite(logp) {
					all = append(all, neighbour{i, z, logp})
				}
			}
		}
	})
	slices.SortStableFunc(all, func(a, b neighbour) int { return cmp.Compare(b.logp, a.logp) })
	for _, n := range all[:min(len(all), mostNeighbours)] {
		point := slices.Clone(s.Own.Z)
		point[n.i] = n.z
		limit := limits{e.Evals + int64(neighbourEvals*len(point)), n.i}
		pilots = append(pilots, e.pilotWith(limit, point, n.logp, pilotSweeps, s.Own.Widths))
	}
	return pilots
}

// tiedIntegers warns of a frozen integer that a constraint holds in the midst of
// its range. One at a bound is usually an indicator that the data have settled.
func (e *Explorer) tiedIntegers(s Search) (found []remark.Remark) {
	if s.Reached.Draws < fewestDrawsToJudge {
		return nil
	}
	frozen := e.frozenIntegers(s.Reached)
	e.Visit(s.Own.Z, s.Own.LogP, func() {
		isTied := func(i int) bool {
			c, at := e.Coords[i], math.Floor(e.Z[i])
			return c.Lower < at && at < c.Upper && !kernel.IsFinite(e.Along(i, at-0.5)) && !kernel.IsFinite(e.Along(i, at+1.5))
		}
		// A tie takes two. One such integer alone is a point mass, or has modes that the scan finds.
		if tied := slices.DeleteFunc(frozen, func(i int) bool { return !isTied(i) }); len(tied) > 1 {
			found = append(found, remark.Warn(remark.Tied{Coordinate: tied[0], At: math.Floor(e.Z[tied[0]])}))
		}
	})
	return found
}
