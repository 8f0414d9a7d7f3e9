package bench

import (
	"math"

	"slicer/internal/sampler"
)

const dimensions = 256

// productDensities are the unimodal targets to the 256th power, for hit-and-run.
// That mixes slowly, so each chain starts from an exact draw.
func productDensities() []density {
	return []density{
		{"uniform", func(rng *sampler.Rand) position { return &cube{ray: newRay(rng.Float64)} }},
		{"normal", func(rng *sampler.Rand) position { return &normalProduct{ray: newRay(rng.NormFloat64)} }},
		{"laplace", func(rng *sampler.Rand) position {
			return &laplaceProduct{newRay(func() float64 { return rng.ExpFloat64() - rng.ExpFloat64() })}
		}},
		{"cauchy", func(rng *sampler.Rand) position {
			return &cauchyProduct{newRay(func() float64 { return math.Tan(math.Pi * (rng.Float64() - 0.5)) })}
		}},
	}
}

// A ray is a point and a unit direction.
type ray struct{ x, direction [dimensions]float64 }

func newRay(draw func() float64) ray {
	var r ray
	for i := range r.x {
		r.x[i] = draw()
	}
	r.direction[0] = 1
	return r
}

func (r *ray) aim(rng *sampler.Rand) { rng.Direction(r.direction[:]) }

func (r *ray) advance(offset float64) {
	for i := range r.x {
		r.x[i] = r.at(i, offset)
	}
}

func (r *ray) at(i int, offset float64) float64 { return r.x[i] + offset*r.direction[i] }

// cube finds where a line leaves the unit cube once, when the line is drawn.
type cube struct {
	ray
	low, high float64
}

func (c *cube) aim(rng *sampler.Rand) {
	c.ray.aim(rng)
	// In reciprocals of the offset, the nearest wall on each side is an extreme.
	var behind, ahead float64
	for i, x := range &c.x {
		scale := c.direction[i] / (x * (1 - x))
		toZero, toOne := scale*(x-1), scale*x
		if far := max(toZero, toOne); far > ahead {
			ahead = far
		}
		if far := min(toZero, toOne); far < behind {
			behind = far
		}
	}
	c.low, c.high = 1/behind, 1/ahead
}

func (c *cube) LogDensity(offset float64) float64 {
	if offset < c.low || offset > c.high {
		return math.Inf(-1)
	}
	return 0
}

// normalProduct is a quadratic along any line.
type normalProduct struct {
	ray
	squares, slope float64
}

func (n *normalProduct) aim(rng *sampler.Rand) {
	n.ray.aim(rng)
	var squares, slope float64
	for i, x := range &n.x {
		squares += x * x
		slope += x * n.direction[i]
	}
	n.squares, n.slope = squares, slope
}

func (n *normalProduct) LogDensity(offset float64) float64 {
	return -n.squares/2 - offset*(n.slope+offset/2)
}

type laplaceProduct struct{ ray }

func (l *laplaceProduct) LogDensity(offset float64) float64 {
	var even, odd float64
	for i := 0; i < dimensions; i += 2 {
		even += math.Abs(l.at(i, offset))
		odd += math.Abs(l.at(i+1, offset))
	}
	return -(even + odd)
}

type cauchyProduct struct{ ray }

// LogDensity takes one logarithm for 32 factors. Their product overflows only
// thousands of units of log density below any slice, where −Inf does as well.
func (c *cauchyProduct) LogDensity(offset float64) float64 {
	const block = 32
	sum := 0.0
	for first := 0; first < dimensions; first += block {
		even, odd := 1.0, 1.0
		for i := first; i < first+block; i += 2 {
			a, b := c.at(i, offset), c.at(i+1, offset)
			even *= 1 + a*a
			odd *= 1 + b*b
		}
		sum -= math.Log(even * odd)
	}
	return sum
}
