package testmodels

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"
)

// Trend is a line against the calendar year, so its intercept and slope are almost collinear.
func Trend() Model {
	random := newRandom()
	year := generate(60, func(i int) float64 { return float64(1960 + i) })
	y := generate(len(year), func(i int) float64 { return 9 + 0.02*(year[i]-1990) + random.NormFloat64() })
	m := linear("trend", "param beta[2]", "y, beta[0] + beta[1]*year", y, func(i int) []float64 { return []float64{1, year[i]} })
	m.vectors = map[string][]float64{"y": y, "year": year}
	return m
}

// Interaction regresses a logarithm on an uncentred predictor, an indicator and their product.
func Interaction() Model {
	const rows = 1000
	random := newRandom()
	male := generate(rows, func(int) float64 { return float64(random.IntN(2)) })
	height := generate(rows, func(i int) float64 { return math.Round(64 + 6*male[i] + 2.7*random.NormFloat64()) })
	y := generate(rows, func(i int) float64 { return 8.4 + 0.017*height[i] + 0.4*male[i] + 0.9*random.NormFloat64() })
	m := linear("interaction", "param beta[4]", "log(earn), beta[0] + beta[1]*height + beta[2]*male + beta[3]*height*male", y,
		func(i int) []float64 { return []float64{1, height[i], male[i], height[i] * male[i]} })
	m.vectors = map[string][]float64{"earn": generate(rows, func(i int) float64 { return math.Exp(y[i]) }), "height": height, "male": male}
	return m
}

// Autoregression has order three, and is conditional on the first values.
func Autoregression() Model {
	random, y := newRandom(), make([]float64, 200)
	for t := 3; t < len(y); t++ {
		y[t] = 0.7*y[t-1] + 0.4*y[t-2] - 0.2*y[t-3] + 0.15*random.NormFloat64()
	}
	m := linear("autoregression", "param beta[4]", "y[3:200], beta[0] + beta[1]*y[2:199] + beta[2]*y[1:198] + beta[3]*y[0:197]", y[3:],
		func(i int) []float64 { return []float64{1, y[i+2], y[i+1], y[i]} })
	m.vectors = map[string][]float64{"y": y}
	return m
}

// DesignMatrix regresses on ten correlated predictors.
func DesignMatrix() Model {
	random := newRandom()
	design := generate(100, func(int) []float64 {
		common := random.NormFloat64()
		return generate(10, func(k int) float64 { return float64(1+10*k) * (2*common + random.NormFloat64()) })
	})
	y := generate(len(design), func(i int) float64 { return floats.Sum(design[i]) + random.NormFloat64() })
	m := linear("design-matrix", "param beta[10]", "y, matvec(X, beta)", y, func(i int) []float64 { return design[i] })
	m.vectors, m.matrices = map[string][]float64{"y": y}, map[string][][]float64{"X": design}
	return m
}

// linear is a normal regression with a flat prior on beta and on log sigma.
func linear(name, declaration, responseAndMean string, y []float64, row func(i int) []float64) Model {
	p := len(row(0))
	return Model{
		Name: name,
		Text: declaration + "\nparam sigma > 0\nlogpdf: sum(normal_lpdf(" + responseAndMean + ", sigma)) - log(sigma)\n",
		LogDensity: func(x []float64) float64 {
			total := -math.Log(x[p])
			for i := range y {
				total += normal(y[i], floats.Dot(row(i), x[:p]), x[p])
			}
			return total
		},
		Exact: func() map[string]Moments {
			beta, sigma := leastSquaresMoments(y, row)
			exact := map[string]Moments{"sigma": sigma}
			for k, moments := range beta {
				exact[element("beta", k)] = moments
			}
			return exact
		},
	}
}

// leastSquaresMoments are those of linear's posterior: Student's t for beta, and scaled inverse χ for sigma.
func leastSquaresMoments(y []float64, row func(i int) []float64) (beta []Moments, sigma Moments) {
	n, p := len(y), len(row(0))
	design, identity := mat.NewDense(n, p, nil), mat.NewDiagDense(n, generate(n, func(int) float64 { return 1 }))
	for i := range n {
		design.SetRow(i, row(i))
	}
	var pseudoinverse mat.Dense
	if err := pseudoinverse.Solve(design, identity); err != nil {
		panic(err) // every design here has full rank
	}
	fit := generate(p, func(k int) float64 { return floats.Dot(pseudoinverse.RawRowView(k), y) })
	squares := 0.0
	for i := range y {
		squares += math.Pow(y[i]-floats.Dot(row(i), fit), 2)
	}
	freedom := float64(n - p)
	variance := squares / (freedom - 2)
	upper, _ := math.Lgamma((freedom - 1) / 2)
	lower, _ := math.Lgamma(freedom / 2)
	mean := math.Sqrt(squares/2) * math.Exp(upper-lower)
	beta = generate(p, func(k int) Moments {
		return Moments{fit[k], math.Sqrt(variance) * floats.Norm(pseudoinverse.RawRowView(k), 2)}
	})
	return beta, Moments{mean, math.Sqrt(variance - mean*mean)}
}

// Logistic has one uncentred predictor, and 500 rows.
func Logistic() Model {
	random := newRandom()
	distance := generate(500, func(int) float64 { return 50 * random.ExpFloat64() })
	y := generate(len(distance), func(i int) float64 { return coin(random.Float64(), 0.6-0.8*distance[i]/100) })
	logDensity := func(x []float64) float64 {
		total := normals(x, 0, 10)
		for i := range y {
			total += bernoulliLogit(y[i], x[0]+x[1]*distance[i]/100)
		}
		return total
	}
	return Model{
		Name: "logistic", vectors: map[string][]float64{"y": y, "distance": distance}, LogDensity: logDensity,
		Text: "param a\nparam b\nlogpdf: normal_lpdf(a, 0, 10) + normal_lpdf(b, 0, 10) + sum(bernoulli_logit_lpmf(y, a + b*distance/100))\n",
		Exact: func() map[string]Moments {
			return integrate([]string{"a", "b"}, 2, logDensity, func(x []float64) []Moments { return []Moments{{Mean: x[0]}, {Mean: x[1]}} })
		},
	}
}

// coin turns a uniform number into 1 or 0, with these log odds.
func coin(uniform, logOdds float64) float64 {
	if uniform < 1/(1+math.Exp(-logOdds)) {
		return 1
	}
	return 0
}

func bernoulliLogit(y, logOdds float64) float64 {
	return y*logOdds - floats.LogSumExp([]float64{0, logOdds})
}

// Mixture has two normal components, with their means in order. They lie so far
// apart that each point's component is certain, and the posterior factorises.
func Mixture() Model {
	const first, second = 620, 380
	random := newRandom()
	y := append(generate(first, func(int) float64 { return -8 + random.NormFloat64() }),
		generate(second, func(int) float64 { return 8 + 1.2*random.NormFloat64() })...)
	return Model{
		Name: "mixture", vectors: map[string][]float64{"y": y},
		Text: `param -20 < mu[2] < 20
param 0.1 < sigma[2] < 20
param 0 < w < 1
logpdf:
  mu[0] >= mu[1] ? -inf :
  beta_lpdf(w, 5, 5) - sum(log(sigma))
  + sum(logaddexp(log(w) + normal_lpdf(y, mu[0], sigma[0]), log(1 - w) + normal_lpdf(y, mu[1], sigma[1])))
`,
		LogDensity: func(x []float64) float64 {
			if x[0] >= x[1] {
				return math.Inf(-1)
			}
			total := distuv.Beta{Alpha: 5, Beta: 5}.LogProb(x[4]) - math.Log(x[2]*x[3])
			for _, value := range y {
				total += floats.LogSumExp([]float64{math.Log(x[4]) + normal(value, x[0], x[2]), math.Log(1-x[4]) + normal(value, x[1], x[3])})
			}
			return total
		},
		Exact: func() map[string]Moments {
			weight := distuv.Beta{Alpha: 5 + first, Beta: 5 + second}
			exact := map[string]Moments{"w": {weight.Mean(), weight.StdDev()}}
			for k, part := range [][]float64{y[:first], y[first:]} {
				mu, sigma := leastSquaresMoments(part, func(int) []float64 { return []float64{1} })
				exact[element("mu", k)], exact[element("sigma", k)] = mu[0], sigma
			}
			return exact
		},
	}
}
