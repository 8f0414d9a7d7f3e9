package testmodels

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// grouping gives each group from 1 to about 30 rows, most of them few.
func grouping(groups int) (group []float64) {
	random := newRandom()
	for j := range groups {
		for range 1 + int(min(30, 7*random.ExpFloat64())) {
			group = append(group, float64(j))
		}
	}
	return group
}

// meanPrior is the standard deviation of the normal prior on the effects' mean.
const meanPrior = 10

// pooling is normal effects with a normal mean, each measured once with a known variance.
type pooling struct {
	y        []float64
	variance func(j int) float64
	tau      float64
}

// mean integrates out the effects and their mean. It gives the posterior of that mean, and the log evidence.
func (p pooling) mean() (mu Moments, logEvidence float64) {
	precision, weighted := 1.0/(meanPrior*meanPrior), 0.0
	for j, y := range p.y {
		variance := p.tau*p.tau + p.variance(j)
		precision, weighted = precision+1/variance, weighted+y/variance
		logEvidence -= (math.Log(variance) + y*y/variance) / 2
	}
	return Moments{weighted / precision, 1 / math.Sqrt(precision)}, logEvidence + (weighted*weighted/precision-math.Log(precision))/2
}

// moments are those of each effect, then of their mean and of tau.
func (p pooling) moments() []Moments {
	mu, _ := p.mean()
	return append(generate(len(p.y), func(j int) Moments {
		shrinkage := p.variance(j) / (p.variance(j) + p.tau*p.tau)
		return Moments{p.y[j] + shrinkage*(mu.Mean-p.y[j]), math.Sqrt(shrinkage*p.tau*p.tau + shrinkage*shrinkage*mu.SD*mu.SD)}
	}), mu, Moments{Mean: p.tau})
}

func elements(name string, n int) []string {
	return generate(n, func(j int) string { return element(name, j) })
}

// Schools is a non-centred meta-analysis of eight noisy estimates, whose tau may be near 0.
func Schools() Model {
	const n = 8
	random := newRandom()
	se := generate(n, func(int) float64 { return 9 + 9*random.Float64() })
	y := generate(n, func(j int) float64 { return 5 + math.Hypot(3, se[j])*random.NormFloat64() })
	at := func(u []float64) pooling {
		return pooling{y, func(j int) float64 { return se[j] * se[j] }, math.Exp(u[0])}
	}
	return Model{
		Name: "schools", vectors: map[string][]float64{"y": y, "se": se},
		Text: `param z[8]
param mu
param tau > 0
derive theta = mu + tau*z
logpdf: sum(normal_lpdf(z, 0, 1)) + normal_lpdf(mu, 0, 10) + normal_lpdf(tau, 0, 5) + sum(normal_lpdf(y, theta, se))
`,
		LogDensity: func(x []float64) float64 {
			total := normals(x[:n], 0, 1) + normal(x[n], 0, meanPrior) + normal(x[n+1], 0, 5)
			for j := range y {
				total += normal(y[j], x[n]+x[n+1]*x[j], se[j])
			}
			return total
		},
		Exact: func() map[string]Moments {
			return integrate(append(elements("theta", n), "mu", "tau"), 1, func(u []float64) float64 {
				_, logEvidence := at(u).mean()
				return logEvidence + normal(math.Exp(u[0]), 0, 5) + u[0]
			}, func(u []float64) []Moments { return at(u).moments() })
		},
	}
}

// Intercepts has a centred normal effect for each group, and groups of very unequal size.
func Intercepts(groups int) Model {
	random, group := newRandom(), grouping(groups)
	effect := generate(groups, func(int) float64 { return 1.5 + 0.35*random.NormFloat64() })
	y := generate(len(group), func(i int) float64 { return effect[int(group[i])] + 0.75*random.NormFloat64() })
	sizes, means, within := make([]float64, groups), make([]float64, groups), 0.0
	for i, value := range y {
		j := int(group[i])
		sizes[j]++
		step := value - means[j]
		means[j] += step / sizes[j]
		within += step * (value - means[j])
	}
	at := func(u []float64) pooling {
		variance := math.Exp(2 * u[1])
		return pooling{means, func(j int) float64 { return variance / sizes[j] }, math.Exp(u[0])}
	}
	return Model{
		Name: "intercepts", vectors: map[string][]float64{"y": y, "g": group},
		Text: fmt.Sprintf(`param a[%d]
param mu
param tau > 0
param sigma > 0
logpdf:
  normal_lpdf(mu, 0, 10) + normal_lpdf(tau, 0, 1) + normal_lpdf(sigma, 0, 1)
  + sum(normal_lpdf(a, mu, tau)) + sum(normal_lpdf(y, a[g], sigma))
`, groups),
		LogDensity: func(x []float64) float64 {
			a, mu, tau, sigma := x[:groups], x[groups], x[groups+1], x[groups+2]
			total := normal(mu, 0, meanPrior) + normal(tau, 0, 1) + normal(sigma, 0, 1) + normals(a, mu, tau)
			for i := range y {
				total += normal(y[i], a[int(group[i])], sigma)
			}
			return total
		},
		Exact: func() map[string]Moments {
			return integrate(append(elements("a", groups), "mu", "tau", "sigma"), 2, func(u []float64) float64 {
				_, logEvidence := at(u).mean()
				tau, sigma := math.Exp(u[0]), math.Exp(u[1])
				return logEvidence - float64(len(y)-groups)*u[1] - within/(2*sigma*sigma) + normal(tau, 0, 1) + normal(sigma, 0, 1) + u[0] + u[1]
			}, func(u []float64) []Moments { return append(at(u).moments(), Moments{Mean: math.Exp(u[1])}) })
		},
	}
}

// Slopes has a centred intercept and slope for each group. The slopes vary little, which makes a funnel.
func Slopes(groups int) Model {
	random, group := newRandom(), grouping(groups)
	lines := generate(groups, func(int) [2]float64 {
		return [2]float64{1.5 + 0.35*random.NormFloat64(), -0.6 + 0.15*random.NormFloat64()}
	})
	t := generate(len(group), func(int) float64 { return random.NormFloat64() })
	y := generate(len(group), func(i int) float64 {
		line := lines[int(group[i])]
		return line[0] + line[1]*t[i] + 0.75*random.NormFloat64()
	})
	return Model{
		Name: "slopes", vectors: map[string][]float64{"y": y, "t": t, "g": group},
		Text: fmt.Sprintf(`param a[%d]
param b[%[1]d]
param mu[2]
param tau[2] > 0
param sigma > 0
logpdf:
  sum(normal_lpdf(mu, 0, 10)) + sum(normal_lpdf(tau, 0, 1)) + normal_lpdf(sigma, 0, 1)
  + sum(normal_lpdf(a, mu[0], tau[0])) + sum(normal_lpdf(b, mu[1], tau[1])) + sum(normal_lpdf(y, a[g] + b[g]*t, sigma))
`, groups),
		LogDensity: func(x []float64) float64 {
			a, b, top := x[:groups], x[groups:2*groups], x[2*groups:]
			total := normals(top[:2], 0, 10) + normals(top[2:], 0, 1) + normals(a, top[0], top[2]) + normals(b, top[1], top[3])
			for i, j := range group {
				total += normal(y[i], a[int(j)]+b[int(j)]*t[i], top[4])
			}
			return total
		},
	}
}

// Counts has one Poisson count for each group, with an exposure and a centred effect on the log rate.
func Counts(groups int) Model {
	random := newRandom()
	exposure := generate(groups, func(int) float64 { return math.Exp(1.5 + random.NormFloat64()) })
	y := generate(groups, func(j int) float64 {
		return distuv.Poisson{Lambda: exposure[j] * math.Exp(-0.2+0.4*random.NormFloat64()), Src: random}.Rand()
	})
	return Model{
		Name: "counts", vectors: map[string][]float64{"y": y, "exposure": exposure},
		Text: fmt.Sprintf(`param a[%d]
param mu
param tau > 0
logpdf:
  normal_lpdf(mu, 0, 10) + normal_lpdf(tau, 0, 1) + sum(normal_lpdf(a, mu, tau)) + sum(poisson_log_lpmf(y, log(exposure) + a))
`, groups),
		LogDensity: func(x []float64) float64 {
			a, mu, tau := x[:groups], x[groups], x[groups+1]
			total := normal(mu, 0, 10) + normal(tau, 0, 1) + normals(a, mu, tau)
			for j := range y {
				total += distuv.Poisson{Lambda: exposure[j] * math.Exp(a[j])}.LogProb(y[j])
			}
			return total
		},
	}
}

// Rasch has a non-centred ability for each person, who answers ten items.
func Rasch(people int) Model {
	const items = 10
	random := newRandom()
	ability := generate(people, func(int) float64 { return random.NormFloat64() })
	person := generate(people*items, func(i int) float64 { return float64(i / items) })
	item := generate(people*items, func(i int) float64 { return float64(i % items) })
	y := generate(people*items, func(i int) float64 { return coin(random.Float64(), 1.2*ability[i/items]-(item[i]-5)/3) })
	return Model{
		Name: "rasch", vectors: map[string][]float64{"y": y, "person": person, "item": item},
		Text: fmt.Sprintf(`param z[%d]
param difficulty[10]
param tau > 0
logpdf:
  sum(normal_lpdf(z, 0, 1)) + sum(normal_lpdf(difficulty, 0, 3)) + normal_lpdf(tau, 0, 2)
  + sum(bernoulli_logit_lpmf(y, tau*z[person] - difficulty[item]))
`, people),
		LogDensity: func(x []float64) float64 {
			z, difficulty, tau := x[:people], x[people:people+items], x[people+items]
			total := normals(z, 0, 1) + normals(difficulty, 0, 3) + normal(tau, 0, 2)
			for i := range y {
				total += bernoulliLogit(y[i], tau*z[i/items]-difficulty[i%items])
			}
			return total
		},
	}
}
