package geometry

import (
	"math"
	"slices"

	"slicer/internal/vec"
)

// Refitted gives a map like c that runs Newton's method, with a fresh Hessian, at
// every new value of the parents. That is exact wherever the effects are normal given
// the parents, even if those do not act one by one, but it is slow and has no gradient.
func (c *Conditional) Refitted(p Problem) *Conditional {
	r := newConditional(c.Structure, c.origin, c.curves, c.newRegressions())
	r.centre = c.centre
	r.refit = &refitter{effectFitter: newEffectFitter(c.Structure, p), normal: c.centre.clone()}
	return r
}

// refitSteps bounds the Hessians of a refit. From an interpolated start it seldom needs over two.
const refitSteps = 5

// A refitter improves interpolated regressions. Its result depends on nothing
// but them and the density, or the map would not be a fixed one.
type refitter struct {
	*effectFitter
	normal *normal
}

// improve leaves the regressions as they are if the density is not concave there.
func (r *refitter) improve(c *Conditional) {
	g := r.normal
	intercepts, logScales, coefficients := c.split(c.now)
	mode, _, _ := c.split(g.regressions)
	_, centreScales, _ := c.split(c.centre.regressions)
	copy(g.parents, c.inputs)
	copy(mode, intercepts)
	c.pattern.Propagate(coefficients, mode)
	c.applySqueeze(mode)
	vec.Add(mode, mode, c.origin)
	// An interpolated mode may lie outside a box, or so near its bound that the Hessian is the bound's alone.
	// So with boxes there is one step, from the centre's values.
	for at, i := range c.effects {
		if _, boxed := slices.BinarySearch(c.boxes.indices, int(i)); boxed {
			mode[at] = c.origin[at]
		}
	}
	// The old diagonal only sets the steps of the differences.
	diagonal := g.precision[:len(mode)]
	vec.Axpby(diagonal, 2, centreScales, -2, logScales)
	vec.Exp(diagonal, diagonal)
	vec.Mul(diagonal, diagonal, c.centre.precision[:len(mode)])
	if len(c.boxes.indices) > 0 {
		if !finite(r.gradientAt(r.gradient, g.parents, mode)) || !r.measureHessian(g) || !r.factor(g, 0) || !finite(r.aim(g)) {
			return
		}
		vec.Add(mode, mode, r.step)
	} else {
		copy(g.regressions[len(mode):], c.now[len(mode):])
		if r.damping = 0; !r.fit(g, refitSteps) {
			return
		}
	}
	copy(c.now, g.regressions)
	vec.Sub(intercepts, intercepts, c.origin)
	c.unsqueeze(c.now, intercepts)
	c.pattern.Innovations(coefficients, intercepts)
}

// Forget drops the regressions of the last parents, as it must once the density has changed.
func (c *Conditional) Forget() { vec.Fill(c.preparedAt, math.NaN()) }

// FitParents fits a map to the draws of the parents alone.
func FitParents(draws [][]float64) Map {
	m := Map{Margins: fitMargins(draws), Dof: 2 * heavyDof}
	inputs := m.Margins.invertDraws(draws, make([]float64, len(draws[0])))
	m.Affine = refit(diagonalFit(inputs), inputs, newColumns(len(draws), len(draws[0])))
	return m
}
