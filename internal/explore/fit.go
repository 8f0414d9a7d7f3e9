package explore

import (
	"math"

	"slicer/internal/kernel"
	"slicer/internal/tuning/geometry"
	"slicer/internal/vec"
)

const fitSweeps, fitHessians = 30, 10

// A mode has a pilot at a typical point of it, and a fitted normal.
type mode struct {
	Pilot
	kernel.Component
	evidence float64 // the log of its mass
}

// holds reports whether a point is within about 4 standard errors of the normal's usual radius.
func (is *mode) holds(z []float64) bool {
	d := float64(len(z))
	return is.SquaredRadius(z, make([]float64, len(z)), make([]float64, len(z))) < d+4*math.Sqrt(2*d)+4
}

// polish climbs by Newton's method, which follows a narrow ridge where a pilot stalls.
func (e *Explorer) polish(s Pilot) Pilot {
	scales := make([]float64, len(s.Z))
	vec.DivScalar(scales, s.Widths, SliceDeviations)
	top, ok := geometry.Laplace(e.At, geometry.Diagonal(s.Z, scales), fitHessians)
	if !ok {
		return s
	}
	return e.PilotFrom(top.Centre, e.At(top.Centre), 0, s.Widths)
}

// fitIsland starts from the spread of a short walk, which also suits a mode that is
// flat or has integers. The mode's pilot stands at a typical point of the fit.
func (e *Explorer) fitMode(s Pilot) (mode, bool) {
	centre, scales := make([]float64, len(s.Z)), make([]float64, len(s.Z))
	for i, column := range e.wander(s, fitSweeps) {
		centre[i], scales[i] = geometry.Spread(column)
	}
	rough, normals := geometry.Diagonal(centre, scales), geometry.Fitter{LogDensity: e.At, Normal: e.Rand.NormFloat64}
	best := normals.Improve(normals.Try(geometry.Map{Affine: rough}), rough, fitHessians)
	if !kernel.IsFinite(best.Evidence) {
		return mode{}, false
	}
	s.Z, s.LogP = best.Typical, e.At(best.Typical)
	return mode{Pilot: s, Component: kernel.Component{Affine: best.Affine}, evidence: best.Evidence}, true
}
