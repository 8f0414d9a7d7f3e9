package examples

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"slicer/internal/dataset"
)

// The exact posteriors: closed forms, sums and quadrature, with no sampling.

type moments struct{ mean, sd float64 }

type posterior map[string]moments

func column(t *testing.T, path, name string) []float64 {
	t.Helper()
	table, err := dataset.Load(path, nil)
	if err != nil {
		t.Fatal(err)
	}
	values, err := table.Column(name).Numbers()
	if err != nil {
		t.Fatal(err)
	}
	return values
}

func weighted(values, logWeights []float64) moments {
	weights, largest := make([]float64, len(values)), floats.Max(logWeights)
	for i, logWeight := range logWeights {
		weights[i] = math.Exp(logWeight - largest)
	}
	mean, sd := stat.PopMeanStdDev(values, weights)
	return moments{mean, sd}
}

type axis struct {
	name     string
	from, to float64
}

// onGrid integrates a density of two parameters by the midpoint rule.
func onGrid(first, second axis, logp func(x, y float64) float64) posterior {
	const cells = 200
	var xs, ys, logps []float64
	for i := range cells * cells {
		x := first.from + (first.to-first.from)*(float64(i/cells)+0.5)/cells
		y := second.from + (second.to-second.from)*(float64(i%cells)+0.5)/cells
		xs, ys, logps = append(xs, x), append(ys, y), append(logps, logp(x, y))
	}
	return posterior{first.name: weighted(xs, logps), second.name: weighted(ys, logps)}
}

func normal(x, mu, sigma float64) float64 { return distuv.Normal{Mu: mu, Sigma: sigma}.LogProb(x) }

func abTest(t *testing.T) posterior {
	rates := [2]distuv.Beta{{Alpha: 1, Beta: 1}, {Alpha: 1, Beta: 1}}
	for row, converted := range column(t, "ab-test/visits.csv", "converted") {
		rates[row%2].Alpha += converted // the pages alternate
		rates[row%2].Beta += 1 - converted
	}
	return posterior{"rate[A]": {rates[0].Mean(), rates[0].StdDev()}, "rate[B]": {rates[1].Mean(), rates[1].StdDev()}}
}

// linear is normal given sigma, which is summed over a grid.
func linear(t *testing.T) posterior {
	x, y := column(t, "linear/flats.csv", "Area (m2)"), column(t, "linear/flats.csv", "Rent")
	n := float64(len(x))
	var bases, slopes, logps []float64
	for sigma := 50.0; sigma < 300; sigma += 0.5 {
		// The line's precision is [[p, q], [q, r]], and its mean that inverse times (u, v).
		weight := 1 / (sigma * sigma)
		p, q, r := n*weight+1e-6, floats.Sum(x)*weight, floats.Dot(x, x)*weight+1.0/2500
		u, v, det := floats.Sum(y)*weight, floats.Dot(x, y)*weight, p*r-q*q
		base, slope := (r*u-q*v)/det, (p*v-q*u)/det
		logp := -0.005*sigma - n*math.Log(sigma) - math.Log(det)/2 - (floats.Dot(y, y)*weight-base*u-slope*v)/2
		for _, side := range []float64{-1, 1} { // two points with the normal's mean and variance
			bases, slopes, logps = append(bases, base+side*math.Sqrt(r/det)), append(slopes, slope+side*math.Sqrt(p/det)), append(logps, logp)
		}
	}
	return posterior{"base": weighted(bases, logps), "per_m2": weighted(slopes, logps)}
}

// flatLinear has Student's t about the least-squares line, with n - 2 degrees of freedom.
func flatLinear(t *testing.T) posterior {
	x, y := column(t, "linear/flats.csv", "Area (m2)"), column(t, "linear/flats.csv", "Rent")
	base, slope := stat.LinearRegression(x, y, nil, false)
	n, squares := float64(len(x)), 0.0
	for i := range x {
		residual := y[i] - base - slope*x[i]
		squares += residual * residual
	}
	slopeSD := math.Sqrt(squares / (n - 4) / (n * stat.PopVariance(x, nil)))
	return posterior{"base": {base, slopeSD * math.Sqrt(floats.Dot(x, x)/n)}, "per_m2": {slope, slopeSD}}
}

func logistic(t *testing.T) posterior {
	hours, passed := column(t, "logistic/exams.csv", "hours"), column(t, "logistic/exams.csv", "passed")
	return onGrid(axis{"a", -9, 1}, axis{"b", 0, 1}, func(a, b float64) float64 {
		logp := normal(a, 0, 5) + normal(b, 0, 1)
		for i, h := range hours {
			logp += passed[i]*(a+b*h) - math.Log1p(math.Exp(a+b*h))
		}
		return logp
	})
}

// hierarchical integrates the clinics' effects out.
func hierarchical(t *testing.T) posterior {
	estimates, se := column(t, "hierarchical/clinics.csv", "estimate"), column(t, "hierarchical/clinics.csv", "se")
	return onGrid(axis{"mu", -10, 18}, axis{"tau", 0, 16}, func(mu, tau float64) float64 {
		logp := normal(mu, 0, 10) + normal(tau, 0, 5)
		for i, estimate := range estimates {
			logp += normal(estimate, mu, math.Hypot(tau, se[i]))
		}
		return logp
	})
}

// changePoint integrates each rate out against its conjugate prior.
func changePoint(t *testing.T) posterior {
	faults := column(t, "change-point/faults.csv", "faults")
	evidence := func(counts []float64) float64 {
		shape := 1 + floats.Sum(counts)
		logGamma, _ := math.Lgamma(shape)
		return logGamma - shape*math.Log(0.2+float64(len(counts)))
	}
	var weeks, logps []float64
	for before := 1; before < len(faults); before++ {
		weeks = append(weeks, float64(before+1))
		logps = append(logps, evidence(faults[:before])+evidence(faults[before:]))
	}
	return posterior{"change": weighted(weeks, logps)}
}

func epidemic(t *testing.T) posterior {
	cases := column(t, "simulator/cases.csv", "cases")
	return onGrid(axis{"contact", 0.3, 0.8}, axis{"recovery", 0.01, 0.6}, func(contact, recovery float64) float64 {
		susceptible, infected, logp := 995.0, 5.0, -contact-recovery
		for _, count := range cases {
			expected := susceptible * (1 - math.Exp(-contact*infected/1000))
			logp += count*math.Log(expected) - expected
			susceptible, infected = susceptible-expected, infected*math.Exp(-recovery)+expected
		}
		return logp
	})
}
