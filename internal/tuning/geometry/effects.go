package geometry

import (
	"math"
	"slices"

	"slicer/internal/tuning/sparse"
	"slicer/internal/vec"
)

const (
	// A difference of gradients spans this share of a conditional deviation. A longer one
	// gives each column an error of its own, which makes an ill-conditioned Hessian indefinite.
	gradientStep = 2e-6
	// An indefinite Hessian gets from this share of its diagonal added, up to the next.
	leastDamping, mostDamping = 1e-7, 1e3
	// The mode is found once Newton's method expects to gain under this many nats.
	modeGain = 0.03
	// Between Hessians, which are dear, so many steps reuse the last.
	chordSteps = 5
)

// A Problem gives a log density and sets its gradient. It may overwrite the point.
type Problem func(point, gradient []float64) float64

// A normal is Laplace's approximation of the effects at fixed values of the parents.
type normal struct {
	parents []float64
	// In place of intercepts it holds the mode.
	regressions
	precision          sparse.Matrix
	logp               float64 // at the mode
	logVolume          float64 // of the map from standard normals
	converged, concave bool
}

// An effectFitter finds normals by Newton's method, with the sparse Hessian from differences of gradients.
type effectFitter struct {
	*Structure
	problem Problem
	damping float64 // the last that was needed

	point, slope                     []float64 // over all coordinates
	gradient, trial, different, step []float64 // over the effects
	scales, lastDiagonal             []float64
	scratch                          sparse.Matrix
}

func newEffectFitter(s *Structure, p Problem) *effectFitter {
	d, work := len(s.effects)+len(s.Parents), newColumns(6, len(s.effects))
	return &effectFitter{
		Structure: s, problem: s.boxes.onShares(p), point: make([]float64, d), slope: make([]float64, d), scratch: s.pattern.NewMatrix(),
		gradient: work[0], trial: work[1], different: work[2], step: work[3], scales: work[4], lastDiagonal: work[5],
	}
}

// FitGradients is the number that one Newton step takes.
func (s *Structure) FitGradients() float64 { return float64(s.pattern.Colours() + 2) }

// FitWork is the rough cost of one Newton step.
func (s *Structure) FitWork(gradientWork float64) float64 {
	return s.FitGradients()*(gradientWork+2*float64(len(s.effects))) + s.pattern.FactorWork()
}

// evidence is the log of the marginal density of the parents, up to a constant.
func (g *normal) evidence() float64 { return g.logp + g.logVolume }

// gradientAt sets dst to the gradient in the effects, and gives the log density, or -Inf.
func (f *effectFitter) gradientAt(dst, parents, effects []float64) float64 {
	for k, i := range f.Parents {
		f.point[i] = parents[k]
	}
	for at, i := range f.effects {
		f.point[i] = effects[at]
	}
	logp := f.problem(f.point, f.slope)
	if vec.Gather(dst, f.slope, f.effects); !finite(logp + vec.SumAbs(dst)) {
		return math.Inf(-1)
	}
	return logp
}

// measureHessian sets a normal's precision to the negative Hessian at its mode.
func (f *effectFitter) measureHessian(g *normal) bool {
	mode, _, _ := f.split(g.regressions)
	steps := f.step
	for i, x := range mode {
		steps[i] = x + max(gradientStep/math.Sqrt(g.precision[i]), 0x1p-44*math.Abs(x)) - x
	}
	clear(g.precision)
	return f.pattern.AddDifferences(g.precision, -1, steps, f.scales, func(step []float64) []float64 {
		vec.Add(f.trial, mode, step)
		if !finite(f.gradientAt(f.different, g.parents, f.trial)) {
			return nil
		}
		if vec.Sub(f.different, f.different, f.gradient); f.sum != nil {
			vec.Axpy(f.different, vec.Dot(f.sum, step), f.sum)
		}
		return f.different
	})
}

// factor sets a normal's regressions from its precision, with a share of the diagonal added.
func (f *effectFitter) factor(g *normal, damping float64) bool {
	_, logScales, coefficients := f.split(g.regressions)
	copy(f.scratch, g.precision)
	vec.MulScalar(f.scratch[:len(logScales)], f.scratch[:len(logScales)], 1+damping)
	if !f.pattern.Factor(f.scratch, coefficients, logScales) {
		return false
	}
	g.logVolume = vec.Sum(logScales) + f.setSqueeze(g)
	return true
}

// factorDamped is for where the density is not concave. As Levenberg and Marquardt
// do, it enlarges the diagonal until the precision is safely positive definite.
func (f *effectFitter) factorDamped(g *normal, lastDiagonal []float64) bool {
	diagonal := g.precision[:len(lastDiagonal)]
	for i, entry := range diagonal {
		diagonal[i] = max(math.Abs(entry), lastDiagonal[i]/16)
	}
	for f.damping = max(f.damping/64, leastDamping); f.damping < mostDamping; f.damping *= 4 {
		if f.factor(g, f.damping) {
			vec.MulScalar(diagonal, diagonal, 1+2*f.damping)
			return f.factor(g, 0)
		}
	}
	return false
}

// solve sets x to the factored precision's inverse times x, and gives the old x times the new.
func (f *effectFitter) solve(g *normal, x []float64) float64 {
	_, logScales, coefficients := f.split(g.regressions)
	vec.Exp(f.scales, logScales)
	f.pattern.PropagateBack(coefficients, x, nil, nil)
	vec.Mul(x, x, f.scales)
	product := vec.SumSquares(x)
	vec.Mul(x, x, f.scales)
	f.pattern.Propagate(coefficients, x)
	return product
}

// aim sets Newton's step for the gradient at the mode, and gives the nats that it should gain.
func (f *effectFitter) aim(g *normal) float64 {
	copy(f.step, f.gradient)
	if f.sum == nil {
		return f.solve(g, f.step) / 2
	}
	r := f.squeeze(g.regressions)
	vec.Axpy(f.step, vec.Dot(r, f.step), f.sum)
	gain := f.solve(g, f.step) / 2
	vec.Axpy(f.step, vec.Dot(f.sum, f.step), r)
	return gain
}

// advance takes the longest share of the step that gains a fair part of what it should, and gives that share or 0.
func (f *effectFitter) advance(g *normal, gain float64, tries int) float64 {
	mode, _, _ := f.split(g.regressions)
	for share := 1.0; tries > 0; tries-- {
		vec.AddScaled(f.trial, share, f.step, mode)
		logp := f.gradientAt(f.different, g.parents, f.trial)
		if logp > g.logp+0.1*share*gain {
			copy(mode, f.trial)
			f.gradient, f.different, g.logp = f.different, f.gradient, logp
			return share
		}
		// The top of the parabola through both ends, within bounds.
		share *= min(max(share*gain/(2*share*gain+g.logp-logp), 0.1), 0.5)
	}
	return 0
}

// fit moves a first guess to the mode, within so many Hessians. It reports false if it cannot.
func (f *effectFitter) fit(g *normal, hessians int) bool {
	mode, _, _ := f.split(g.regressions)
	if g.logp = f.gradientAt(f.gradient, g.parents, mode); !finite(g.logp) {
		return false
	}
	lastDiagonal := f.lastDiagonal
	for range hessians {
		for range chordSteps {
			if gain := f.aim(g); gain < modeGain/4 || f.advance(g, gain, 2) == 0 {
				break
			}
		}
		if copy(lastDiagonal, g.precision); !f.measureHessian(g) {
			return false
		}
		if g.concave = f.factor(g, 0); !g.concave && !f.factorDamped(g, lastDiagonal) {
			return false
		}
		gain := f.aim(g)
		if g.concave && gain < modeGain {
			vec.Add(mode, mode, f.step)
			g.logp, g.converged = g.logp+gain, true
			break
		}
		before := g.logp
		share := f.advance(g, gain, lineSearchTries)
		// A step that gains just what it should has found a quadratic, and its top.
		isQuadratic := g.concave && share == 1 && math.Abs(g.logp-before-gain) < modeGain/10
		// At a kink, or on a flat ridge, no gain is as near to a mode as there is.
		if g.converged = isQuadratic || share == 0 || g.logp < before+modeGain/100; g.converged {
			break
		}
	}
	return finite(g.evidence())
}

func (g *normal) clone() *normal {
	return &normal{parents: slices.Clone(g.parents), regressions: slices.Clone(g.regressions), precision: slices.Clone(g.precision)}
}
