package testmodels

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"
)

// RandomWalk is a centred local level, seen through noise at each of so many times.
func RandomWalk(times int) Model {
	random, level := newRandom(), 0.0
	y := generate(times, func(int) float64 {
		level += 0.2 * random.NormFloat64()
		return level + 0.5*random.NormFloat64()
	})
	return Model{
		Name: "random-walk", vectors: map[string][]float64{"y": y},
		Text: fmt.Sprintf(`param level[%d]
param tau > 0
param sigma > 0
logpdf:
  normal_lpdf(tau, 0, 1) + normal_lpdf(sigma, 0, 1)
  + sum(normal_lpdf(level[1:%[1]d], level[0:%[2]d], tau)) + sum(normal_lpdf(y, level, sigma))
`, times, times-1),
		LogDensity: func(x []float64) float64 {
			total := normals(x[times:], 0, 1)
			for t := range y {
				total += normal(y[t], x[t], x[times+1])
				if t > 0 {
					total += normal(x[t], x[t-1], x[times])
				}
			}
			return total
		},
	}
}

// GaussianProcess is eleven counts whose log rate is a non-centred Gaussian process.
func GaussianProcess() Model {
	const n, jitter = 11, 1e-4
	random := newRandom()
	t := generate(n, func(i int) float64 { return float64(2*i - 10) })
	y := generate(n, func(i int) float64 {
		return distuv.Poisson{Lambda: math.Exp(2.5 + 1.5*math.Sin(t[i]/4)), Src: random}.Rand()
	})
	return Model{
		Name: "gaussian-process", vectors: map[string][]float64{"y": y, "t": t},
		Text: `param rho > 0
param alpha > 0
param z[11]
derive f = matvec(cholesky(gp_exp_quad_cov(t, alpha, rho) + 1e-4*identity(11)), z)
logpdf: gamma_lpdf(rho, 25, 4) + normal_lpdf(alpha, 0, 2) + sum(normal_lpdf(z, 0, 1)) + sum(poisson_log_lpmf(y, f))
`,
		LogDensity: func(x []float64) float64 {
			rho, alpha, z := x[0], x[1], x[2:]
			covariance := mat.NewSymDense(n, nil)
			for i := range n {
				for j := range i {
					distance := (t[i] - t[j]) / rho
					covariance.SetSym(i, j, alpha*alpha*math.Exp(-distance*distance/2))
				}
				covariance.SetSym(i, i, alpha*alpha+jitter)
			}
			var cholesky mat.Cholesky
			if !cholesky.Factorize(covariance) {
				return math.Inf(-1)
			}
			var lower mat.TriDense
			var f mat.VecDense
			cholesky.LTo(&lower)
			f.MulVec(&lower, mat.NewVecDense(n, z))
			total := distuv.Gamma{Alpha: 25, Beta: 4}.LogProb(rho) + normal(alpha, 0, 2) + normals(z, 0, 1)
			for i := range y {
				total += distuv.Poisson{Lambda: math.Exp(f.AtVec(i))}.LogProb(y[i])
			}
			return total
		},
	}
}
