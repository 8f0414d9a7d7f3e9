// Package propriety asks whether a target has a finite mass that float64 can hold
// and resolve. It refuses only on firm evidence, and otherwise warns.
package propriety

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"slicer/internal/explore"
	"slicer/internal/kernel"
	"slicer/internal/remark"
)

// A slice of fewer floats than these is refused, or warned of.
const fewestFloats, coarseFloats = 6, 200

// An inspector looks along each coordinate for what a chain would not show by
// itself: mass that never ends, or that float64 cannot hold or resolve. A
// density that is improper along a line through a typical point is improper.
type inspector struct {
	*explore.Explorer
	widths []float64
	// Ends of the support that have been checked for being the formula's own.
	vettedWalls int
}

// Inspect examines the target round a pilot. A refusal is the last of its remarks.
func Inspect(e *explore.Explorer, p explore.Pilot) (found []remark.Remark) {
	in := inspector{Explorer: e, widths: p.Widths}
	// The guard would hide where rounding error begins, and the tails are judged by that.
	e.Unguarded(func() { e.Visit(p.Z, p.LogP, func() { found = in.all() }) })
	return found
}

func (in *inspector) all() (found []remark.Remark) {
	// In the neck of a funnel, no line through the point is typical.
	for i := range in.Z {
		if in.floatsAcross(i) < coarseFloats || in.widths[i] < leastWidth {
			if r := in.funnel(i); r != nil {
				return []remark.Remark{*r}
			}
			break
		}
	}
	for _, i := range in.chosen() {
		for _, check := range []func(int) *remark.Remark{in.upperTail, in.lowerTail, in.poles, in.resolution} {
			if r := check(i); r != nil {
				if r.Severity != remark.Refusal {
					found = append(found, *r)
					continue
				}
				if !in.Reliable(in.Z, in.LogP) {
					r = warn(remark.Rounding{Point: slices.Clone(in.Z), Error: in.RoundingError(in.Z)})
				}
				return append(found, *r)
			}
		}
	}
	return found
}

// chosen lists the coordinates to inspect. Of a long vector it takes those whose
// slices are widest or narrowest, as an improper or unresolved one's would be.
func (in *inspector) chosen() (indices []int) {
	const extremes = 8
	for first := 0; first < len(in.Z); {
		end := first + 1
		for end < len(in.Z) && in.Coords[end].Param == in.Coords[first].Param {
			end++
		}
		order := make([]int, end-first)
		if floats.Argsort(slices.Clone(in.widths[first:end]), order); len(order) > 4*extremes {
			order = slices.Delete(order, extremes, len(order)-2*extremes)
		}
		for _, at := range order {
			indices = append(indices, first+at)
		}
		first = end
	}
	slices.Sort(indices)
	return indices
}

// floatsAcross counts the floats across a slice, on the coarser of the coordinate's two scales.
func (in *inspector) floatsAcross(i int) float64 {
	c, z, width := in.Coords[i], in.Z[i], in.widths[i]
	count := width / spacing(z)
	if explore.IsTransformed(c) {
		reach := in.Reach(i)
		span := math.Abs(c.Natural(min(z+width/2, reach.High)) - c.Natural(max(z-width/2, reach.Low)))
		count = min(count, span/spacing(c.Natural(z)))
	}
	return count
}

func (in *inspector) resolution(i int) *remark.Remark {
	count := in.floatsAcross(i)
	if count >= coarseFloats {
		return nil
	}
	z, at := in.Z[i], in.Coords[i].Natural(in.Z[i])
	step := fewestFloats / 2 * in.widths[i] / max(count, 1)
	switch beside := max(in.Along(i, z+step), in.Along(i, z-step)); {
	case !kernel.IsFinite(beside):
		return refuse(remark.PointMass{Coordinate: i, At: at})
	case count >= fewestFloats && beside >= in.LogP-endedFall:
		return warn(remark.Coarse{Coordinate: i, At: at, Floats: coarseFloats})
	}
	return refuse(remark.TooNarrow{Coordinate: i, At: at, Spacing: spacing(at)})
}

func warn(f remark.Fact) *remark.Remark   { return &remark.Remark{Severity: remark.Warning, Fact: f} }
func refuse(f remark.Fact) *remark.Remark { return &remark.Remark{Severity: remark.Refusal, Fact: f} }

// spacing is the gap between floats at x.
func spacing(x float64) float64 { return math.Nextafter(math.Abs(x), math.Inf(1)) - math.Abs(x) }
