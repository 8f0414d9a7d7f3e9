package geometry

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const walkLength = 12

// walkDensity is a random walk seen through noise, with a soft constraint on its sum. Its
// coordinates are the logs of the two deviations, then the states. It is normal given the first two.
func walkDensity(z, gradient []float64) (logp float64) {
	clear(gradient)
	term := func(residual, logScale float64) (inResidual, inLogScale float64) {
		standard := residual * math.Exp(-logScale)
		logp -= standard*standard/2 + logScale
		return -standard * math.Exp(-logScale), standard*standard - 1
	}
	states, inStates := z[2:], gradient[2:]
	for k := range 2 {
		gradient[k], _ = term(z[k]+1, math.Log(0.7))
	}
	inSum, _ := term(floats.Sum(states)-3, math.Log(0.05))
	for t, x := range states {
		inNoise, inScale := term(x-math.Sin(float64(t)/2), z[1])
		inStates[t], gradient[1] = inStates[t]+inNoise+inSum, gradient[1]+inScale
		if t > 0 {
			inStep, inScale := term(x-states[t-1], z[0])
			inStates[t], inStates[t-1], gradient[0] = inStates[t]+inStep, inStates[t-1]-inStep, gradient[0]+inScale
		}
	}
	return logp
}

func fitWalk(t *testing.T, boxed bool) Map {
	t.Helper()
	g := Graph{Parents: []int{0, 1}, Neighbours: make([][]int32, 2+walkLength)}
	for i := int32(2); i < 2+walkLength; i++ {
		g.WideSum = append(g.WideSum, i)
		g.Neighbours[i] = slices.DeleteFunc([]int32{i - 1, i + 1}, func(j int32) bool { return j < 2 || j >= 2+walkLength })
	}
	if boxed {
		g.Boxes.Add(2, 0.3, 2)
		g.Boxes.Add(3, -0.2, 2)
	}
	start := Start{Point: make([]float64, 2+walkLength), Scales: slices.Repeat([]float64{0.3}, 2+walkLength)}
	m, ok := FitConditional(NewStructure(g, 100), walkDensity, start)
	if !ok {
		t.Fatal("no fit")
	}
	return m
}

// standardPoint has parents from well inside the knots to well beyond them.
func standardPoint(rng *rand.Rand, m Map, spread float64) []float64 {
	y := make([]float64, m.dim())
	for i := range y {
		y[i] = 0.5 * rng.NormFloat64()
	}
	y[0], y[1] = m.Centre[0]+spread*y[0], m.Centre[1]+spread*y[1]
	return y
}

func TestAConditionalMapHasItsJacobianInverseAndGradient(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for trial := range 40 {
		c := fitWalk(t, trial%2 == 1).Conditional
		y := standardPoint(rng, Map{Affine: Diagonal(append([]float64{-1, -1}, make([]float64, walkLength)...), nil)}, 1+float64(trial%3))
		forward := func(z, y []float64) { copy(z, y); c.Forward(z) }
		z, gradient := slices.Clone(y), make([]float64, len(y))
		logJacobian := c.Forward(z)
		if math.IsInf(logJacobian, -1) {
			continue // outside the box
		}
		walkDensity(z, gradient)
		c.pullBack(gradient)

		jacobian := mat.NewDense(len(y), len(y), nil)
		fd.Jacobian(jacobian, forward, y, &fd.JacobianSettings{Formula: fd.Central})
		if logDet, _ := mat.LogDet(jacobian); math.Abs(logDet-logJacobian) > 1e-4 {
			t.Errorf("trial %d: log Jacobian %g, by differences %g", trial, logJacobian, logDet)
		}
		want := fd.Gradient(nil, func(y []float64) float64 {
			z := slices.Clone(y)
			return c.Forward(z) + walkDensity(z, make([]float64, len(z)))
		}, y, &fd.Settings{Formula: fd.Central})
		if !floats.EqualApprox(gradient, want, 1e-4) {
			t.Errorf("trial %d: gradient %v, by differences %v", trial, gradient, want)
		}
		if back := c.Inverse(z); !floats.EqualApprox(z, y, 1e-7) || math.Abs(back-logJacobian) > 1e-7 {
			t.Errorf("trial %d: the inverse gives %v for %v", trial, z, y)
		}
	}
}

// gradientError is how far the effects are from standard normal at a point: the largest error in their gradient.
func gradientError(c *Conditional, y []float64) float64 {
	z, gradient := slices.Clone(y), make([]float64, len(y))
	c.Forward(z)
	walkDensity(z, gradient)
	c.pullBack(gradient)
	floats.Add(gradient, y)
	return floats.Norm(gradient[2:], math.Inf(1))
}

func TestAConditionalMapWhitensNormalEffects(t *testing.T) {
	rng, m := rand.New(rand.NewPCG(1, 2)), fitWalk(t, false)
	refitted := m.Conditional.Refitted(walkDensity)
	for range 50 {
		y := standardPoint(rng, m, 1.5)
		if err := gradientError(refitted, y); err > 1e-3 {
			t.Errorf("refitted at %v: error %g", y[:2], err)
		}
		// Along one parent, only the interpolation is in error.
		y[1] = m.Conditional.curves[1].centre
		if err := gradientError(m.Conditional, y); err > 0.1 {
			t.Errorf("interpolated at %v: error %g", y[:2], err)
		}
	}
}

func TestGradientsFitANormalFromFewDraws(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	means, scales := []float64{3, -1e4, 0}, []float64{1e-3, 50, 1}
	var sample ScoredSample
	for range 3 {
		var point, gradient []float64
		for i := range means {
			// The draws are far too close together, as those of a chain that has not mixed.
			u := 0.5 + 0.01*rng.NormFloat64()
			point, gradient = append(point, means[i]+scales[i]*u), append(gradient, -u/scales[i])
		}
		sample.Points, sample.Gradients, sample.LogPs = append(sample.Points, point), append(sample.Gradients, gradient), append(sample.LogPs, 0)
	}
	fit := Map{Affine: Diagonal(make([]float64, 3), ones(3)), Dof: 20}.Score(sample).Refit(false)
	if !floats.EqualApprox(fit.Centre, means, 1e-6) || !floats.EqualApprox(fit.diagonal, scales, 1e-6) || fit.Divergence > 1e-9 {
		t.Errorf("centre %v, scales %v, divergence %g", fit.Centre, fit.diagonal, fit.Divergence)
	}
}
