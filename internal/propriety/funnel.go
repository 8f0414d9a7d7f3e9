package propriety

import (
	"cmp"
	"math"
	"slices"

	"slicer/internal/explore"
	"slicer/internal/remark"
)

const (
	// So many of the most extreme bounded coordinates are tried as the scale of a funnel.
	funnelCandidates = 3
	// A narrower slice is in a neck however many floats it holds, since its square underflows.
	leastWidth = 1e-140
	// Draws that get to where a slice spans so few floats show real mass beyond what floats resolve.
	neckFloats = 1024
)

// InspectNeck judges the funnel, if any, that the guard has kept the chain from going down.
// A warning matters only if the draws come near the depth that it gives.
func InspectNeck(e *explore.Explorer) (found *remark.Remark) {
	z := e.Unresolved
	if e.Unresolved = nil; z == nil {
		return nil
	}
	e.Unguarded(func() {
		e.Visit(z, e.At(z), func() {
			for i, value := range z {
				step := coarseFloats * spacing(value)
				if !e.Coords[i].Integer && 2*e.LogP-e.Along(i, value+step)-e.Along(i, value-step) > 1 {
					in := inspector{Explorer: e}
					found = in.funnel(i)
					return
				}
			}
		})
	})
	return found
}

// funnel asks whether coordinate i, which floats no longer resolve, is squeezed by
// a scale that has run to its bound. It gives nil if not. A chain gets there under
// a vague proper prior too, so only the marginal mass of the scale can refuse.
func (in *inspector) funnel(i int) *remark.Remark {
	scales := in.Where(explore.IsTransformed)
	slices.SortStableFunc(scales, func(a, b int) int { return cmp.Compare(math.Abs(in.Z[b]), math.Abs(in.Z[a])) })
	for _, j := range scales[:min(len(scales), funnelCandidates)] {
		if j == i {
			continue
		}
		depth := in.resolvedDepth(j, i, cutFloats)
		side := math.Copysign(1, in.Z[j])
		outer, inner := cut(in.Explorer, in.Z, j, side*depth), cut(in.Explorer, in.Z, j, side*(depth-cutDistance))
		if !(math.Log(inner.width(i)/outer.width(i)) > leastSqueeze*cutDistance) {
			continue
		}
		if neverFalls(j, outer, inner) {
			return refuse(remark.Collapse{Scale: j, Squeezed: i, Upwards: side > 0})
		}
		return warn(remark.Neck{Scale: j, Squeezed: i, Depth: side * in.resolvedDepth(j, i, neckFloats)})
	}
	return nil
}

// resolvedDepth bisects for the depth at which the slices of coordinate i span so many floats.
func (in *inspector) resolvedDepth(scale, i int, floats float64) float64 {
	const shallowest = -40
	step := max(floats*spacing(in.Z[i]), leastCutWidth)
	resolved, squeezed := float64(shallowest), math.Abs(in.Z[scale])
	for squeezed-resolved > 1 {
		if middle := (resolved + squeezed) / 2; cut(in.Explorer, in.Z, scale, middle*math.Copysign(1, in.Z[scale])).fall(i, step, i, 0) < 1 {
			resolved = middle
		} else {
			squeezed = middle
		}
	}
	return resolved
}
