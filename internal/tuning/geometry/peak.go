package geometry

import "slices"

// A Peak is a local maximum, with the log of its mass by Laplace's method, up to a constant.
type Peak struct {
	Point   []float64
	LogMass float64
	// Concave says that the log density was so wherever the climb measured it.
	Concave bool
}

// FindPeak climbs the marginal density of the parents, with the effects at their
// conditional mode. It reports false if Newton's method finds no such mode.
func FindPeak(s *Structure, p Problem, start Start) (Peak, bool) {
	f := newEffectFitter(s, p)
	start.Point = slices.Clone(start.Point)
	g := f.firstGuess(start)
	if !f.fit(g, firstFitSteps) {
		return Peak{}, false
	}
	if g = f.findPeak(g, s.firstSteps(start)); !g.converged || !g.concave {
		return Peak{}, false
	}
	point := make([]float64, len(start.Point))
	for k, i := range s.Parents {
		point[i] = g.parents[k]
	}
	for at, i := range s.effects {
		point[i] = g.regressions[at]
	}
	s.boxes.forward(point)
	return Peak{point, g.evidence(), f.damping == 0}, true
}

// DenseStructure has no parents, and joins all of d coordinates, which should be few.
func DenseStructure(d int) *Structure {
	neighbours := make([][]int32, d)
	for i := range int32(d) {
		for j := range int32(d) {
			if j != i {
				neighbours[i] = append(neighbours[i], j)
			}
		}
	}
	return NewStructure(Graph{Neighbours: neighbours}, d*d)
}
