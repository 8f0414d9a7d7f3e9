package explore

import (
	"math"

	"slicer/internal/kernel"
	"slicer/internal/tuning/geometry"
	"slicer/internal/vec"
)

// A fit starts from the spread of so many sweeps, and then takes at most so many Newton steps.
const fitSweeps, fitHessians = 30, 10

// A fit is a normal fitted to one mode, with a pilot at a typical point of it.
type fit struct {
	Pilot
	kernel.Component
	logMass float64
}

// holds reports whether a point is within about 4 standard errors of the normal's usual radius.
func (f *fit) holds(z []float64) bool {
	d := float64(len(z))
	return f.SquaredRadius(z, make([]float64, len(z)), make([]float64, len(z))) < d+4*math.Sqrt(2*d)+4
}

// polish climbs by Newton's method, which follows a narrow ridge where a pilot stalls.
func (e *Explorer) polish(p Pilot) Pilot {
	scales := make([]float64, len(p.Z))
	vec.DivScalar(scales, p.Widths, SliceDeviations)
	top, ok := geometry.Laplace(e.At, geometry.Diagonal(p.Z, scales), fitHessians)
	if !ok {
		return p
	}
	return e.PilotFrom(top.Centre, e.At(top.Centre), 0, p.Widths)
}

// fitMode starts from the spread of a short walk, which also suits a mode that is flat or has integers.
func (e *Explorer) fitMode(p Pilot) (fit, bool) {
	centre, scales := make([]float64, len(p.Z)), make([]float64, len(p.Z))
	for i, column := range e.walk(p, fitSweeps) {
		centre[i], scales[i] = geometry.Spread(column)
	}
	rough, normals := geometry.Diagonal(centre, scales), geometry.Fitter{LogDensity: e.At, Normal: e.Rand.NormFloat64}
	best := normals.Improve(normals.Try(geometry.Map{Affine: rough}), rough, fitHessians)
	if !kernel.IsFinite(best.Evidence) {
		return fit{}, false
	}
	p.Z, p.LogP = best.Typical, e.At(best.Typical)
	return fit{Pilot: p, Component: kernel.Component{Affine: best.Affine}, logMass: best.Evidence}, true
}
