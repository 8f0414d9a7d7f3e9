package distribution

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"slicer/internal/special"
)

// The generators that take more than a line. Gonum's gamma serves from shape 1 up. Its
// small shapes underflow, and its Poisson and binomial lose their digits at large means.

// drawGamma returns a gamma variate of rate 1 as g*exp(shift). The shift holds what would underflow.
func drawGamma(r *rand.Rand, shape float64) (g, shift float64) {
	if shape < 1 {
		shift, shape = max(-r.ExpFloat64()/shape, -math.MaxFloat64), shape+1
	}
	// gonum's test of acceptance cancels at huge shapes. There its proposal, the cube of a normal, is all but exact.
	if shape > 1e10 {
		base := 1 + r.NormFloat64()/(3*math.Sqrt(shape))
		return (shape - 1.0/3) * base * base * base, 0
	}
	return distuv.Gamma{Alpha: shape, Beta: 1, Src: r}.Rand(), shift
}

func drawGammaOver(r *rand.Rand, shape, rate float64) float64 {
	g, shift := drawGamma(r, shape)
	if shift == 0 {
		return g / rate
	}
	return g * special.Exp(shift-special.Log(rate))
}

// drawBeta returns a beta variate and its complement.
func drawBeta(r *rand.Rand, a, b float64) (p, q float64) {
	x, xShift := drawGamma(r, a)
	y, yShift := drawGamma(r, b)
	if xShift != yShift {
		logit := special.Log(x) - special.Log(y) + (xShift - yShift)
		return special.InvLogit(logit), special.InvLogit(-logit)
	}
	return 1 / (1 + y/x), 1 / (1 + x/y)
}

func drawStudentT(r *rand.Rand, nu, mu, sigma float64) float64 {
	g, shift := drawGamma(r, nu/2)
	return mu + sigma*r.NormFloat64()*math.Sqrt(nu/2/g)*special.Exp(-shift/2)
}

// smallMean is the mean below which counts are found by adding up their probabilities.
const smallMean = 30

// countUp inverts a distribution on the counts, given P(0) and P(k+1)/P(k).
func countUp(r *rand.Rand, first float64, ratio func(k float64) float64) float64 {
	for {
		u := r.Float64()
		// Rounding may leave the probabilities short of u, and then it starts again.
		for k, p := 0.0, first; p > 0; k++ {
			if u -= p; u < 0 {
				return k
			}
			p *= ratio(k)
		}
	}
}

// drawBinomial takes the chances of success and of failure. Each step draws the order statistic
// nearest to p, which leaves a binomial whose mean is about the square root of this one's.
func drawBinomial(r *rand.Rand, n, p, q float64) float64 {
	switch {
	case p > q:
		return n - drawBinomial(r, n, q, p)
	case !(n*p >= smallMean):
		return countUp(r, special.Exp(special.XLog1pY(n, -p)), func(k float64) float64 { return (n - k) / (k + 1) * p / q })
	}
	i := math.Floor(n * p)
	x, rest := drawBeta(r, i, n+1-i)
	if x <= p {
		return i + drawBinomial(r, n-i, (p-x)/rest, q/rest)
	}
	return drawBinomial(r, i-1, p/x, (x-p)/x)
}

// drawPoisson likewise draws the time of the event nearest to the mean.
func drawPoisson(r *rand.Rand, mean float64) float64 {
	switch {
	case mean < smallMean:
		return countUp(r, special.Exp(-mean), func(k float64) float64 { return mean / (k + 1) })
	case !(mean <= math.MaxFloat64):
		return mean
	}
	i := math.Floor(mean)
	time := min(drawGammaOver(r, i, 1), math.MaxFloat64)
	if time <= mean {
		return i + drawPoisson(r, mean-time)
	}
	return drawBinomial(r, i-1, mean/time, (time-mean)/time)
}

func drawBinomialLogit(r *rand.Rand, n, logit, _ float64) float64 {
	return drawBinomial(r, n, special.InvLogit(logit), special.InvLogit(-logit))
}

func drawNegBinomial(r *rand.Rand, logMean, phi, _ float64) float64 {
	g, shift := drawGamma(r, phi)
	return drawPoisson(r, special.Exp(special.Log(g)-special.Log(phi)+shift+logMean))
}

// drawVonMises rejects from a normal or a uniform envelope, since sin(d/2) >= d/π on the half turn.
func drawVonMises(r *rand.Rand, mu, kappa, _ float64) float64 {
	for {
		d, envelope := math.Pi*(2*r.Float64()-1), 0.0
		if kappa > 0.5 {
			z := r.NormFloat64()
			d, envelope = z*math.Pi/2/math.Sqrt(kappa), z*z/2
		}
		if s := math.Sin(d / 2); math.Abs(d) <= math.Pi && r.ExpFloat64() >= 2*s*s*kappa-envelope {
			return mu + d
		}
	}
}

func drawSkewNormal(r *rand.Rand, xi, omega, alpha float64) float64 {
	stretch := math.Hypot(1, alpha)
	return xi + omega*(alpha/stretch*math.Abs(r.NormFloat64())+r.NormFloat64()/stretch)
}

// drawExponential has rate 1, and all the digits of a small value, which the logarithm or a power of it needs.
func drawExponential(r *rand.Rand) float64 { return -math.Log1p(-openUnit(r)) }

// openUnit is uniform, and never 0 or 1.
func openUnit(r *rand.Rand) float64 { return (float64(r.Uint64()>>12) + 0.5) / (1 << 52) }
