package special

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

func TestAgainstGonum(t *testing.T) {
	type distribution interface {
		Rand() float64
		LogProb(float64) float64
	}
	r := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		a, b, mu := 0.5+20*r.Float64(), math.Exp(r.NormFloat64()), 5*r.NormFloat64()
		n, p := float64(1+r.IntN(300)), r.Float64()
		for _, c := range []struct {
			name   string
			oracle distribution
			params []float64
		}{
			{"NormalLPDF", distuv.Normal{Mu: mu, Sigma: b, Src: r}, []float64{mu, b}},
			{"StudentTLPDF", distuv.StudentsT{Nu: a, Mu: mu, Sigma: b, Src: r}, []float64{a, mu, b}},
			{"CauchyLPDF", distuv.StudentsT{Nu: 1, Mu: mu, Sigma: b, Src: r}, []float64{mu, b}},
			{"LaplaceLPDF", distuv.Laplace{Mu: mu, Scale: b, Src: r}, []float64{mu, b}},
			{"GumbelLPDF", distuv.GumbelRight{Mu: mu, Beta: b, Src: r}, []float64{mu, b}},
			{"UniformLPDF", distuv.Uniform{Min: mu, Max: mu + b, Src: r}, []float64{mu, mu + b}},
			{"BetaLPDF", distuv.Beta{Alpha: a, Beta: b + 0.5, Src: r}, []float64{a, b + 0.5}},
			{"LognormalLPDF", distuv.LogNormal{Mu: mu, Sigma: b, Src: r}, []float64{mu, b}},
			{"ExponentialLPDF", distuv.Exponential{Rate: b, Src: r}, []float64{b}},
			{"GammaLPDF", distuv.Gamma{Alpha: 8 * a, Beta: b, Src: r}, []float64{8 * a, b}},
			{"InvGammaLPDF", distuv.InverseGamma{Alpha: 8 * a, Beta: b, Src: r}, []float64{8 * a, b}},
			{"ChiSquareLPDF", distuv.ChiSquared{K: a, Src: r}, []float64{a}},
			{"WeibullLPDF", distuv.Weibull{K: a, Lambda: b, Src: r}, []float64{a, b}},
			{"ParetoLPDF", distuv.Pareto{Xm: b, Alpha: a, Src: r}, []float64{b, a}},
			{"BernoulliLPMF", distuv.Bernoulli{P: p, Src: r}, []float64{p}},
			{"BinomialLPMF", distuv.Binomial{N: n, P: p, Src: r}, []float64{n, p}},
			{"PoissonLPMF", distuv.Poisson{Lambda: n * p, Src: r}, []float64{n * p}},
		} {
			y := c.oracle.Rand()
			args := append([]float64{y}, c.params...)
			if got, want := call(c.name, args), c.oracle.LogProb(y); !near(got, want, 1) {
				t.Errorf("%s%v = %v, want %v", c.name, args, got, want)
			}
		}
	}
}
