package bench

import (
	"fmt"
	"math"

	"slicer/internal/sampler"
)

// A position is the state of a chain on one of the paper's targets. As a Line it is
// the log density along the current direction.
type position interface {
	sampler.Line
	// aim draws the next direction.
	aim(*sampler.Rand)
	advance(offset float64)
}

// A density is one of the paper's targets. start places a new position on it.
type density struct {
	name  string
	start func(*sampler.Rand) position
}

// scalar is a position on a target of one dimension.
type scalar struct {
	logDensity func(float64) float64
	x          float64
}

func (s *scalar) LogDensity(offset float64) float64 { return s.logDensity(s.x + offset) }
func (s *scalar) aim(*sampler.Rand)                 {}
func (s *scalar) advance(offset float64)            { s.x += offset }

// univariate starts in (0, 1), which is in the support of every target here.
func univariate(name string, logDensity func(float64) float64) density {
	return density{name, func(rng *sampler.Rand) position {
		return &scalar{logDensity, 1 - rng.Float64()}
	}}
}

func logUniform(x float64) float64 {
	if x < 0 || x > 1 {
		return math.Inf(-1)
	}
	return 0
}

func logNormal(x float64) float64  { return -x * x / 2 }
func logLaplace(x float64) float64 { return -math.Abs(x) }
func logCauchy(x float64) float64  { return -math.Log(1 + x*x) }

// unitSlice has one slice, of width 1, so on it w is also the ratio w/λ.
func unitSlice() density { return univariate("uniform", logUniform) }

func unimodalDensities() []density {
	return []density{
		unitSlice(), univariate("normal", logNormal), univariate("laplace", logLaplace), univariate("cauchy", logCauchy),
	}
}

func mixtureDensities() []density {
	return []density{
		univariate("uniform-mix", logUniformMix),
		univariate("normal-mix", twoCopies(logNormal)),
		univariate("laplace-mix", twoCopies(logLaplace)),
		univariate("cauchy-mix", func(x float64) float64 { return math.Log(1/(1+(x-1)*(x-1)) + 1/(1+(x+1)*(x+1))) }),
	}
}

// logUniformMix has weights 0.4, 0.2 and 0.4 on three unit intervals.
func logUniformMix(x float64) float64 {
	switch distance := math.Abs(x); {
	case distance > 1.5:
		return math.Inf(-1)
	case distance < 0.5:
		return -math.Ln2
	}
	return 0
}

// twoCopies mixes a symmetric unimodal density centred at −1 and at 1.
func twoCopies(logDensity func(float64) float64) func(float64) float64 {
	return func(x float64) float64 {
		nearer, further := logDensity(math.Abs(x)-1), logDensity(math.Abs(x)+1)
		return nearer + math.Log(1+math.Exp(further-nearer))
	}
}

// A Family is a set of targets whose slice widths vary more as α falls.
type Family string

const (
	Gamma    Family = "gamma"
	StudentT Family = "t"
)

// Families lists the families of the tails suite.
func Families() []Family { return []Family{Gamma, StudentT} }

func (f Family) density(alpha float64) density {
	name := fmt.Sprintf("%s(%g)", f, alpha)
	if f == StudentT {
		return univariate(name, func(x float64) float64 { return -(alpha + 1) / 2 * math.Log(1+x*x/alpha) })
	}
	return univariate(name, func(x float64) float64 {
		if x <= 0 {
			return math.Inf(-1)
		}
		return (alpha-1)*math.Log(x) - x
	})
}
