package diag

import (
	"math"
	"math/rand/v2"
	"slices"
)

// autoregressive simulates stationary standard normal AR(1) chains with this autocorrelation time.
func autoregressive(random *rand.Rand, chains, length int, time float64) [][]float64 {
	out := blankChains(chains, length)
	simulate(out, random, time, unchanged)
	return out
}

func blankChains(chains, length int) [][]float64 {
	return slices.Collect(slices.Chunk(make([]float64, chains*length), length))
}

// simulate overwrites chains with a function of such draws.
func simulate(chains [][]float64, random *rand.Rand, time float64, shape func(float64) float64) {
	rho := (time - 1) / (time + 1)
	noise := math.Sqrt(1 - rho*rho)
	for _, chain := range chains {
		x := random.NormFloat64()
		for i := range chain {
			x = rho*x + noise*random.NormFloat64()
			chain[i] = shape(x)
		}
	}
}

func unchanged(z float64) float64 { return z }

func transformed(chains [][]float64, f func(float64) float64) [][]float64 {
	out := make([][]float64, len(chains))
	for c, chain := range chains {
		out[c] = make([]float64, len(chain))
		for i, x := range chain {
			out[c][i] = f(x)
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
