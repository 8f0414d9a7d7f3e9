package diag

import (
	"math"
	"math/rand/v2"
)

// autoregressive simulates stationary standard normal AR(1) chains with this autocorrelation time.
func autoregressive(random *rand.Rand, chains, length int, time float64) [][]float64 {
	rho := (time - 1) / (time + 1)
	noise := math.Sqrt(1 - rho*rho)
	out := make([][]float64, chains)
	for c := range out {
		out[c] = make([]float64, length)
		x := random.NormFloat64()
		for i := range out[c] {
			x = rho*x + noise*random.NormFloat64()
			out[c][i] = x
		}
	}
	return out
}

func transformed(chains [][]float64, f func(float64) float64) [][]float64 {
	out := make([][]float64, len(chains))
	for c, chain := range chains {
		for _, x := range chain {
			out[c] = append(out[c], f(x))
		}
	}
	return out
}

func cauchy(z float64) float64 { return math.Tan(math.Pi / 2 * math.Erf(z/math.Sqrt2)) }

func over(cut float64) func(float64) float64 {
	return func(z float64) float64 { return float64(count(z > cut)) }
}

func summaryOf(chains ...[]float64) Summary { return Summarise([]Variable{{Chains: chains}})[0] }

func (s Summary) figures() []float64 {
	return []float64{s.Mean, s.SD, s.Q5, s.Median, s.Q95, s.MCSEMean, s.ESSBulk, s.ESSTail, s.RHat}
}

func near(got, want, tolerance float64) bool {
	return got == want || math.IsNaN(got) && math.IsNaN(want) ||
		!math.IsInf(want, 0) && math.Abs(got-want) <= tolerance*math.Abs(want)
}
