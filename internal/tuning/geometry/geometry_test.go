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

// A model makes a point of standard normals, and gives the log density of any point.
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

// walk is a normal centred on 100, in which each coordinate is step from the one before.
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

// skewedBanana has the log of an exponential, and a normal about its square.
var skewedBanana = model{2, func(u []float64) []float64 {
	x := math.Log(-math.Log(math.Erfc(u[0]/math.Sqrt2) / 2))
	return []float64{x, x*x + u[1]/4}
}, func(z []float64) float64 { return z[0] - math.Exp(z[0]) - 8*square(z[1]-z[0]*z[0]) }}

func seeded() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

func standard(d int) Map {
	return Map{Affine: Diagonal(make([]float64, d), ones(d)), Dof: FirstDof(d)}
}

// misfitOn is the variance of the log ratio of a model to a shape, on fresh draws.
func misfitOn(m model, s Map, rng *rand.Rand) float64 {
	return m.sample(rng, 2000).thinned(2000).measure(s).WeightVariance
}

func TestRefitLearnsEachKindOfShape(t *testing.T) {
	for name, c := range map[string]struct {
		model
		margins, warp bool
	}{
		"correlated":    {walk(6, 1e-4), false, false},
		"funnel":        {funnel(5), false, true},
		"skewed banana": {skewedBanana, true, true},
	} {
		rng := seeded()
		shape, gain := standard(c.d).Refit(c.sample(rng, 3000))
		if misfit := misfitOn(c.model, shape, rng); gain < 1 || misfit > 0.25 || (shape.Margins != nil) != c.margins || (shape.NonCentring != nil) != c.warp {
			t.Errorf("%s: gain %.2g, misfit %.2g, %d margins, warp %v", name, gain, misfit, len(shape.Margins), shape.NonCentring != nil)
		}
	}
}

func TestRefitKeepsAnExactFitFromFewDraws(t *testing.T) {
	m, rng := walk(40, 0.1), seeded()
	affine, _ := Laplace(m.logDensity, standard(m.d).Affine, 25)
	for _, draws := range []int{1, 2, 10, 100} {
		shape, _ := Map{Affine: affine, Dof: FirstDof(m.d)}.Refit(m.sample(rng, draws))
		if !shape.usable() || misfitOn(m, shape, rng) > 2 {
			t.Errorf("%d draws left a misfit of %g", draws, misfitOn(m, shape, rng))
		}
	}
}

func TestBendsInvertAndKnowTheirJacobian(t *testing.T) {
	rng := seeded()
	shape, _ := standard(2).Refit(skewedBanana.sample(rng, 3000))
	for range 200 {
		// Many of these lie beyond the knots, and the range of the driver.
		straight := []float64{6 * rng.NormFloat64(), 3 * rng.NormFloat64()}
		point := slices.Clone(straight)
		there := shape.ForwardNonlinear(point)
		if back := shape.InverseNonlinear(point); math.Abs(back-there) > 1e-9 || !floats.EqualApprox(point, straight, 1e-7) {
			t.Fatalf("%v came back as %v, with Jacobians %g and %g", straight, point, there, back)
		}
		jacobian := mat.NewDense(2, 2, nil)
		fd.Jacobian(jacobian, func(dst, x []float64) { copy(dst, x); shape.ForwardNonlinear(dst) }, straight, &fd.JacobianSettings{Formula: fd.Central})
		if measured := math.Log(mat.Det(jacobian)); math.Abs(measured-there) > 1e-3 {
			t.Errorf("at %v the log Jacobian is %g, not %g", straight, measured, there)
		}
	}
}

func TestLaplaceFitsAnIllConditionedNormalFromFarAway(t *testing.T) {
	m := walk(4, 1e-6)
	affine, ok := Laplace(m.logDensity, Diagonal([]float64{0, 0, 0, 0}, slices.Repeat([]float64{1e-6}, 4)), 25)
	if trial := Try(m.logDensity, Map{Affine: affine}, seeded().NormFloat64); !ok || trial.WeightVariance > 1e-3 || math.Abs(trial.Evidence-3*math.Log(1e-6)) > 0.05 {
		t.Errorf("misfit %g, evidence %g", trial.WeightVariance, trial.Evidence)
	}
}

func TestSmoothingMovesFromTheModeTowardsTheMean(t *testing.T) {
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
	shape, found := ProbeNonCentring(m.logDensity, standard(m.d).Affine, []int{3, 0, 1})
	if !found || !slices.Equal(shape.NonCentring.Parents, []int{0}) || Try(m.logDensity, shape, rng.NormFloat64).WeightVariance > 1e-6 {
		t.Errorf("found %v: %+v", found, shape.NonCentring)
	}
	if _, found := ProbeNonCentring(walk(30, 1).logDensity, standard(30).Affine, []int{0, 1}); found {
		t.Error("found a funnel in a normal")
	}
}
