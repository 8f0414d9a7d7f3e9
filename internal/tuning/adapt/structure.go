package adapt

import (
	"cmp"
	"slices"

	"slicer/internal/explore"
	"slicer/internal/kernel"
	"slicer/internal/target"
	"slicer/internal/tuning/geometry"
	"slicer/internal/vec"
)

const (
	// Each parent costs a row of fits, and a little in every step. The elements
	// of a longer vector are usually local scales, which are left among the effects.
	mostParents, longestParentVector = 12, 8
	// A sparse factor may have this many entries for each coordinate, or be dense up to this many.
	entriesEach, denseEntries = 60, 600_000
	// The fit may cost this many gradients, which is less than NUTS would spend without it.
	mostFitGradients = 60_000
)

// positions numbers the reals, and gives -1 for an integer.
func (w *Windowed) positions() []int32 {
	positions := slices.Repeat([]int32{-1}, len(w.State.Z))
	for at, i := range w.Reals {
		positions[i] = int32(at)
	}
	return positions
}

// graphParents lists, by position among the reals, the scales that the formula shows, those with most dependants first.
func (w *Windowed) graphParents() (parents []int) {
	scales, positions := slices.Clone(w.explorer.Target.Scales()), w.positions()
	slices.SortStableFunc(scales, func(a, b target.Scale) int { return cmp.Compare(len(b.Dependants), len(a.Dependants)) })
	for _, s := range scales {
		c := w.explorer.Coords[s.Coordinate]
		if !c.Integer && c.Size <= longestParentVector && len(s.Dependants) > c.Size && len(parents) < min(mostParents, len(w.Reals)/2) {
			parents = append(parents, int(positions[s.Coordinate]))
		}
	}
	return parents
}

// readStructure gives nil if a conditional normal of the effects would cost too much.
func (w *Windowed) readStructure() *geometry.Structure {
	d := len(w.Reals)
	limit := entriesEach * d
	if d*d/2 <= denseEntries {
		limit = denseEntries
	}
	all := w.explorer.Target.Neighbours(2 * limit)
	if all == nil {
		return nil
	}
	neighbours, positions := all, w.positions()
	if d < len(all) {
		neighbours = make([][]int32, d)
		for at, i := range w.Reals {
			for _, j := range all[i] {
				neighbours[at] = append(neighbours[at], positions[j])
			}
		}
	}
	graph := geometry.Graph{Neighbours: neighbours, Parents: w.graphParents()}
	switch sums := w.explorer.Target.WideSums(); len(sums) {
	case 0:
	case 1:
		for _, i := range sums[0] {
			graph.WideSum = append(graph.WideSum, positions[i])
		}
	default:
		return nil
	}
	for at, i := range w.Reals {
		// A probability is nearer normal on the logit scale.
		c := w.explorer.Coords[i]
		if kernel.IsFinite(c.Upper-c.Lower) && (c.Lower != 0 || c.Upper != 1) && !slices.Contains(graph.Parents, at) {
			graph.Boxes.Add(at, c.Unconstrained(c.Lower/2+c.Upper/2), c.Size)
		}
	}
	s := geometry.NewStructure(graph, limit)
	if work := w.Prices.GradientWork(); s == nil || s.FitSteps()*s.FitWork(work) > max(mostFitGradients*work, 100*w.TrivialWork) {
		return nil
	}
	return s
}

// Climb takes a pilot to the peak of the parents' marginal density. It reports false without a structure.
func (w *Windowed) Climb(p explore.Pilot) (peak geometry.Peak, ok bool) {
	if w.gradient.structure == nil {
		return peak, false
	}
	w.State.Visit(p.Z, p.LogP, func() {
		start := geometry.Start{Point: make([]float64, len(w.Reals)), Scales: w.scalesOf(p)}
		vec.Gather(start.Point, p.Z, w.Reals)
		if peak, ok = geometry.FindPeak(w.gradient.structure, w.gradientAtReals, start); ok {
			peak.Point = slices.Clone(w.Transport.Embed(peak.Point))
		}
	})
	return peak, ok
}
