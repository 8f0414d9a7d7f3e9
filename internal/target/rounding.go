package target

import (
	"math"

	"slicer/internal/formula"
	"slicer/internal/formula/graph"
)

// Excerpt is a part of the formula as typed.
type Excerpt = formula.Excerpt

// Cancellation points at the part of the formula that loses the digits that
// matter most at z. It reports false if there is none, or no formula.
func (t *Target) Cancellation(z []float64) (Excerpt, bool) {
	if t.External() {
		return Excerpt{}, false
	}
	return t.program.Cancellation(t.naturalPoint(z))
}

// naturalPoint returns the point at which the program is evaluated for z.
func (t *Target) naturalPoint(z []float64) []float64 {
	x := make([]float64, len(z))
	for i := range z {
		x[i], _ = t.transforms[i].apply(z[i])
	}
	return x
}

func (d *formulaDensity) RoundingError(z []float64) float64 {
	logJacobian, inside := d.natural(z, d.x)
	if !inside {
		return 0
	}
	if d.errors == nil {
		d.errors = d.program.NewErrorEstimator()
	}
	logp := d.machine.Eval(d.x)
	err := d.errors.Estimate(d.x, logp)
	if graph.IsFinite(logp) {
		err += 0x1p-52 * (math.Abs(logp) + math.Abs(logJacobian))
	}
	return err
}

func (d *externalDensity) RoundingError([]float64) float64 { return 0 }
