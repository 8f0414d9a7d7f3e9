package target

import "math"

// Curve gives the log density of a formula in one parameter, on its natural scale.
// It is nil for any other target: an external program is spared the thousands of
// evaluations that drawing a curve takes.
func (t *Target) Curve() func(x float64) float64 {
	if t.parameterColumns > 1 || t.External() {
		return nil
	}
	density, z := newFormulaDensity(newScale(t), t.program), make([]float64, 1)
	return func(x float64) float64 {
		z[0] = t.coordinates[0].Unconstrained(x)
		logp := density.LogDensity(z)
		if math.IsInf(logp, -1) {
			return logp
		}
		return logp - density.LogJacobian(z)
	}
}
