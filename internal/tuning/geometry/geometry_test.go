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

// A model turns standard normals into an exact draw, and gives the log density of any point.
type model struct {
	d          int
	draw       func(u []float64) []float64
	logDensity func(z []float64) float64
}

func (m model) sample(rng *rand.Rand, n int) Sample {
	sample := Sample{Draws: newColumns(m.d, n), Nonlinear: true, Candidates: []int{0, 1}}
	u := make([]float64, m.d)
	for row := range n {
		for i := range u {
			u[i] = rng.NormFloat64()
		}
		z := m.draw(u)
		for i, x := range z {
			sample.Draws[i][row] = x
		}
		sample.LogPs = append(sample.LogPs, m.logDensity(z))
	}
	return sample
}

// walk is a Gaussian random walk that starts near 100, with increments of standard deviation step.
func walk(d int, step float64) model {
	return model{d, func(u []float64) []float64 {
		z := []float64{100 + u[0]}
		for i, x := range u[1:] {
			z = append(z, z[i]+step*x)
		}
		return z
	}, func(z []float64) float64 {
		total := square(z[0] - 100)
		for i, x := range z[1:] {
			total += square((x - z[i]) / step)
		}
		return -total / 2
	}}
}

// funnel has a first coordinate that is the log scale of the others.
func funnel(d int) model {
	return model{d, func(u []float64) []float64 {
		z := slices.Clone(u)
		floats.Scale(math.Exp(u[0]), z[1:])
		return z
	}, func(z []float64) float64 {
		return -z[0]*z[0]/2 - float64(d-1)*z[0] - floats.Dot(z[1:], z[1:])*math.Exp(-2*z[0])/2
	}}
}

// skewedBanana has the log of an exponential variable, and a normal centred on its square.
var skewedBanana = model{2, func(u []float64) []float64 {
	x := math.Log(-math.Log(math.Erfc(u[0]/math.Sqrt2) / 2))
	return []float64{x, x*x + u[1]/4}
}, func(z []float64) float64 { return z[0] - math.Exp(z[0]) - 8*square(z[1]-z[0]*z[0]) }}

func seeded() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

func standard(d int) Map {
	return Map{Affine: Diagonal(make([]float64, d), ones(d)), Dof: FirstDof(d)}
}

// weightVarianceOn is the variance of the log weights of a model over a map, on fresh draws.
func weightVarianceOn(m model, s Map, rng *rand.Rand) float64 {
	return m.sample(rng, 2000).thinned(2000).measure(s).WeightVariance
}

func TestRefitLearnsEachKindOfMap(t *testing.T) {
	for name, c := range map[string]struct {
		model
		margins, nonCentring bool
	}{
		"correlated":    {walk(6, 1e-4), false, false},
		"funnel":        {funnel(5), false, true},
		"skewed banana": {skewedBanana, true, true},
	} {
		rng := seeded()
		fit, gain := standard(c.d).Refit(c.sample(rng, 3000))
		if variance := weightVarianceOn(c.model, fit, rng); gain < 1 || variance > 0.25 || (fit.Margins != nil) != c.margins || (fit.NonCentring != nil) != c.nonCentring {
			t.Errorf("%s: gain %.2g, weight variance %.2g, %d margins, non-centring %v", name, gain, variance, len(fit.Margins), fit.NonCentring != nil)
		}
	}
}

func TestRefitKeepsAnExactFitFromFewDraws(t *testing.T) {
	m, rng := walk(40, 0.1), seeded()
	affine, _ := Laplace(m.logDensity, standard(m.d).Affine, 25)
	for _, draws := range []int{1, 2, 10, 100} {
		fit, _ := Map{Affine: affine, Dof: FirstDof(m.d)}.Refit(m.sample(rng, draws))
		if !fit.usable() || weightVarianceOn(m, fit, rng) > 2 {
			t.Errorf("%d draws left a weight variance of %g", draws, weightVarianceOn(m, fit, rng))
		}
	}
}

func TestNonlinearPartsInvertAndKnowTheirJacobian(t *testing.T) {
	rng := seeded()
	fit, _ := standard(2).Refit(skewedBanana.sample(rng, 3000))
	for range 200 {
		// Many of these lie beyond the knots, and beyond the range of the parent.
		inputs := []float64{6 * rng.NormFloat64(), 3 * rng.NormFloat64()}
		point := slices.Clone(inputs)
		there := fit.ForwardNonlinear(point)
		if back := fit.InverseNonlinear(point); math.Abs(back-there) > 1e-9 || !floats.EqualApprox(point, inputs, 1e-7) {
			t.Fatalf("%v came back as %v, with Jacobians %g and %g", inputs, point, there, back)
		}
		jacobian := mat.NewDense(2, 2, nil)
		fd.Jacobian(jacobian, func(dst, x []float64) { copy(dst, x); fit.ForwardNonlinear(dst) }, inputs, &fd.JacobianSettings{Formula: fd.Central})
		if measured := math.Log(mat.Det(jacobian)); math.Abs(measured-there) > 1e-3 {
			t.Errorf("at %v the log Jacobian is %g, not %g", inputs, measured, there)
		}
	}
}

func TestLaplaceFitsAnIllConditionedNormalFromFarAway(t *testing.T) {
	m := walk(4, 1e-6)
	affine, ok := Laplace(m.logDensity, Diagonal([]float64{0, 0, 0, 0}, slices.Repeat([]float64{1e-6}, 4)), 25)
	if trial := Try(m.logDensity, Map{Affine: affine}, seeded().NormFloat64); !ok || trial.WeightVariance > 1e-3 || math.Abs(trial.Evidence-3*math.Log(1e-6)) > 0.05 {
		t.Errorf("weight variance %g, evidence %g", trial.WeightVariance, trial.Evidence)
	}
}

func TestAVariationalStepMovesFromTheModeTowardsTheMean(t *testing.T) {
	// The log of a gamma of shape 4 has its mode at 1.386, and its best normal is centred on 1.261.
	const d = 12
	logDensity := func(z []float64) (total float64) {
		for _, x := range z {
			total += 4*x - math.Exp(x)
		}
		return total
	}
	mode, _ := Laplace(logDensity, standard(d).Affine, 25)
	smooth, ok := VariationalStep(logDensity, Map{Affine: mode}, seeded().NormFloat64)
	if before, after := floats.Sum(mode.Centre)/d, floats.Sum(smooth.Centre)/d; !ok || math.Abs(before-1.386) > 0.02 || math.Abs(after-1.261) > 0.05 {
		t.Errorf("centres %.3f and %.3f", before, after)
	}
}

func TestProbingFindsAFunnelAndOnlyThat(t *testing.T) {
	m, rng := funnel(30), seeded()
	fit, found := ProbeNonCentring(m.logDensity, standard(m.d).Affine, []int{3, 0, 1})
	if !found || !slices.Equal(fit.NonCentring.Parents, []int{0}) || Try(m.logDensity, fit, rng.NormFloat64).WeightVariance > 1e-6 {
		t.Errorf("found %v: %+v", found, fit.NonCentring)
	}
	if _, found := ProbeNonCentring(walk(30, 1).logDensity, standard(30).Affine, []int{0, 1}); found {
		t.Error("found a funnel in a normal")
	}
}
