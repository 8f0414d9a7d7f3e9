package geometry

import (
	"math"

	"slicer/internal/vec"
)

// Boxes are coordinates between two bounds that the map takes on their declared
// scale, as a share of the way from one bound to the other. Such bounds are usually a
// uniform prior on a coefficient, and the sampler's logit scale would curve its straight ridges.
type Boxes struct {
	indices []int
	// middles are halfway between the bounds, on the logit scale.
	middles []float64
	// slack is the share of each one's Jacobian that a fit leaves out. What is left keeps the mode off the bounds.
	slack []float64

	shares, rests, logs []float64 // at the last Forward: x, 1-x, and scratch
}

// Add takes a coordinate, which is one of so many elements of a parameter.
func (b *Boxes) Add(index int, middle float64, elements int) {
	b.indices, b.middles, b.slack = append(b.indices, index), append(b.middles, middle), append(b.slack, 1-1/float64(elements))
	b.shares, b.rests, b.logs = append(b.shares, 0), append(b.rests, 0), append(b.logs, 0)
}

// forward turns shares into logits in place, and gives the log Jacobian, which is -Inf outside the box.
func (b *Boxes) forward(point []float64) float64 {
	if len(b.indices) == 0 {
		return 0
	}
	vec.Gather(b.shares, point, b.indices)
	vec.ScalarSub(b.rests, 1, b.shares)
	if !(vec.Min(b.shares) > 0 && vec.Min(b.rests) > 0) {
		return math.Inf(-1)
	}
	vec.Div(b.logs, b.shares, b.rests)
	vec.Log(b.logs, b.logs)
	for k, i := range b.indices {
		point[i] = b.middles[k] + b.logs[k]
	}
	vec.Mul(b.logs, b.shares, b.rests)
	return -vec.SumLog(b.logs)
}

// inverse undoes forward in place, and gives the same Jacobian.
func (b *Boxes) inverse(point []float64) (logJacobian float64) {
	for k, i := range b.indices {
		logit := point[i] - b.middles[k]
		odds := math.Exp(-math.Abs(logit))
		if point[i] = odds / (1 + odds); logit > 0 {
			point[i] = 1 / (1 + odds)
		}
		logJacobian += math.Abs(logit) + 2*math.Log1p(odds)
	}
	return logJacobian
}

// pullBack turns a gradient in the logits of the last forward into one in the shares, Jacobian included.
func (b *Boxes) pullBack(gradient []float64) {
	for k, i := range b.indices {
		gradient[i] = (gradient[i] + b.shares[k] - b.rests[k]) / (b.shares[k] * b.rests[k])
	}
}

// onShares gives the problem that a fit solves.
func (b *Boxes) onShares(gradientAt Problem) Problem {
	if len(b.indices) == 0 {
		return gradientAt
	}
	return func(point, gradient []float64) float64 {
		if !finite(b.forward(point)) {
			return math.Inf(-1)
		}
		logp := gradientAt(point, gradient)
		for k, i := range b.indices {
			gradient[i] = (gradient[i] + b.slack[k]*(b.shares[k]-b.rests[k])) / b.logs[k]
		}
		vec.Log(b.logs, b.logs)
		return logp - vec.Dot(b.slack, b.logs)
	}
}
