package chain

import (
	"math"

	"slicer/internal/tuning/geometry"
	"slicer/internal/vec"
)

const islandSweeps, islandHessians = 30, 10

// An island is a mode, and a normal fitted to it.
type island struct {
	scout
	geometry.Affine
	evidence float64 // the log of its mass
	share    float64
}

// radius2 is a point's squared distance from the centre, in deviations. It overwrites the two scratch vectors.
func (is *island) radius2(z, offset, u []float64) float64 {
	vec.Sub(offset, z, is.Centre)
	is.Unstretch(u, offset)
	return vec.SumSquares(u)
}

// holds reports whether a point is within about 4 standard errors of the normal's usual radius.
func (is *island) holds(z []float64) bool {
	d := float64(len(z))
	return is.radius2(z, make([]float64, len(z)), make([]float64, len(z))) < d+4*math.Sqrt(2*d)+4
}

// polish climbs by Newton's method, which follows a narrow ridge where a scout stalls.
func (w *walker) polish(s scout) scout {
	scales := make([]float64, len(s.z))
	vec.DivScalar(scales, s.widths, sliceDeviations)
	top, ok := geometry.Laplace(w.at, geometry.Diagonal(s.z, scales), islandHessians)
	if !ok {
		return s
	}
	return w.scoutFrom(top.Centre, w.at(top.Centre), 0, s.widths)
}

// fitIsland starts from the spread of a short walk, which also suits a mode that is
// flat or has integers. The island's scout stands at a typical point of the fit.
func (w *walker) fitIsland(s scout) (island, bool) {
	centre, scales := make([]float64, len(s.z)), make([]float64, len(s.z))
	for i, column := range w.wander(s, islandSweeps) {
		centre[i], scales[i] = geometry.Spread(column)
	}
	rough, normals := geometry.Diagonal(centre, scales), fitter{w.at, w.rng.NormFloat64}
	best := normals.improve(normals.try(geometry.Shape{Affine: rough}), rough, islandHessians)
	if !isFinite(best.Evidence) {
		return island{}, false
	}
	s.z, s.logp = best.Typical, w.at(best.Typical)
	return island{scout: s, Affine: best.Affine, evidence: best.Evidence}, true
}
