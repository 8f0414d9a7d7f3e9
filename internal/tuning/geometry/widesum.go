package geometry

import (
	"math"
	"slices"

	"slicer/internal/vec"
)

// A wide sum, such as a soft sum-to-zero constraint, adds v·vᵀ to the precision, which
// would fill in the factor. So the factor leaves it out, and a draw x is then squeezed
// along Q⁻¹v, to x + r·(v·x). The vector r is interpolated like the other regressions.

// findWideSum sets v from three gradients, by the entries of the Hessian between members
// that nothing else joins. It leaves v nil unless those are as one squared sum would make them.
func (f *effectFitter) findWideSum(g *normal, neighbours [][]int32, members []int32) {
	mode, _, _ := f.split(g.regressions)
	var probes []int // among the effects
	var columns [][]float64
	isJoined := func(probe, at int) bool {
		_, found := slices.BinarySearch(neighbours[f.effects[probe]], f.effects[at])
		return found || probe == at
	}
	isMember := func(at int) bool {
		_, found := slices.BinarySearch(members, f.effects[at])
		return found
	}
	f.gradientAt(f.gradient, g.parents, mode)
	for at := len(mode) - 1; at >= 0 && len(probes) < 3; at-- {
		if !isMember(at) || slices.ContainsFunc(probes, func(probe int) bool { return isJoined(probe, at) }) {
			continue
		}
		step, column := 1e-3/math.Sqrt(g.precision[at]), make([]float64, len(mode))
		copy(f.trial, mode)
		f.trial[at] += step
		f.gradientAt(column, g.parents, f.trial)
		vec.Axpby(column, -1/step, column, 1/step, f.gradient)
		probes, columns = append(probes, at), append(columns, column)
	}
	if len(probes) < 3 {
		return
	}
	v := make([]float64, len(mode))
	first := math.Sqrt(columns[0][probes[1]] * columns[0][probes[2]] / columns[1][probes[2]])
	own := []float64{first, columns[0][probes[1]] / first, columns[0][probes[2]] / first}
	for at := range v {
		if k := slices.IndexFunc(probes, func(probe int) bool { return !isJoined(probe, at) }); k >= 0 && isMember(at) {
			v[at] = columns[k][at] / own[k]
		}
	}
	if finite(vec.SumAbs(v)) {
		f.sum = v
	}
}

// squeeze is r. It is empty without a wide sum.
func (s *Structure) squeeze(r regressions) []float64 { return r[len(r)-len(s.sum):] }

// setSqueeze follows a new factor, and gives the log of the factor by which it shrinks volumes.
func (f *effectFitter) setSqueeze(g *normal) float64 {
	if f.sum == nil {
		return 0
	}
	r := f.squeeze(g.regressions)
	copy(r, f.sum)
	variance := f.solve(g, r)
	shrink := 1 / math.Sqrt(1+variance)
	vec.MulScalar(r, r, (shrink-1)/variance)
	return math.Log(shrink)
}

// unsqueeze undoes x + r·(v·x) in place.
func (s *Structure) unsqueeze(r regressions, x []float64) {
	if s.sum != nil {
		vec.Axpy(x, -vec.Dot(s.sum, x)/(1+vec.Dot(s.sum, s.squeeze(r))), s.squeeze(r))
	}
}
