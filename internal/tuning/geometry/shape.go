package geometry

import (
	"math"

	"slicer/internal/vec"
)

// A Shape maps a standard Student t point u to the target's coordinates z: first
// by the affine map to y, then by the warp, if there is one.
type Shape struct {
	Affine
	Warp *Warp
	Dof  float64
}

// FirstDof serves until draws say otherwise.
const FirstDof = 12

// The largest keeps tails heavier than a normal's, so that a chain cannot stall in one.
var dofChoices = [...]float64{2, 3, 5, 8, 12, 20, 40}

const (
	radialSample     = 256
	radialIterations = 6
)

// Refit learns from draws. It gives the new shape, and how much better that
// fits them than s does, in nats a draw. A warp is tried only if there are
// candidates to drive it.
func (s Shape) Refit(draws [][]float64, candidates []int) (Shape, float64) {
	prior := s.Affine
	if s.Warp != nil {
		prior = rough(draws)
	}
	best := fit(prior, nil, draws)
	if len(draws) > 1 {
		best = bestWarp(best, draws, candidates)
	}
	return best.Shape, best.likelihood - s.measure(draws).likelihood
}

// A fitted is a shape with its draws in its coordinates, and their mean log
// likelihood up to a constant.
type fitted struct {
	Shape
	white      [][]float64
	likelihood float64
}

// rough is the diagonal map of the draws' medians and spreads.
func rough(draws [][]float64) Affine {
	centres, scales := make([]float64, len(draws)), make([]float64, len(draws))
	for i, column := range draws {
		centres[i], scales[i] = Spread(column)
		scales[i] = max(scales[i], 1e-300)
	}
	return Diagonal(centres, scales)
}

// fit completes a shape whose warp is given.
func fit(prior Affine, warp *Warp, draws [][]float64) fitted {
	straight, _ := warp.straighten(draws)
	if warp != nil {
		prior = rough(straight)
	}
	affine := refit(prior, straight)
	dof, scale := fitRadius(squaredRadii(affine.whiten(straight)), len(draws))
	return Shape{affine.scaled(scale), warp, dof}.measure(draws)
}

func (s Shape) measure(draws [][]float64) fitted {
	straight, logStretch := s.Warp.straighten(draws)
	white := s.whiten(straight)
	likelihood := radialLikelihood(squaredRadii(white), len(draws), s.Dof, 1) - s.logDet() - logStretch
	if !finite(likelihood) {
		likelihood = -math.MaxFloat64
	}
	return fitted{s, white, likelihood}
}

func squaredRadii(white [][]float64) []float64 {
	radii := make([]float64, len(white[0]))
	for _, column := range white {
		vec.MulAdd(radii, column, column, radii)
	}
	return radii
}

// fitRadius picks the t, and the factor on its scale, that suit the radii best.
func fitRadius(radii []float64, d int) (dof, scale float64) {
	sample := make([]float64, min(len(radii), radialSample))
	for i := range sample {
		sample[i] = radii[i*len(radii)/len(sample)]
	}
	dof, scale = FirstDof, 1
	best := math.Inf(-1)
	for _, choice := range dofChoices {
		variance := 1.0
		for range radialIterations {
			// The EM step of Kent, Tyler and Vardi, which divides by the sum of the weights.
			weights, weighted := 0.0, 0.0
			for _, r2 := range sample {
				weight := 1 / (choice + r2/variance)
				weights += weight
				weighted += weight * r2
			}
			// The spreads are known already; this only adjusts them to the tails.
			variance = min(max(weighted/weights/float64(d), 0.1), 2)
		}
		if likelihood := radialLikelihood(sample, d, choice, variance); likelihood > best {
			best, dof, scale = likelihood, choice, math.Sqrt(variance)
		}
	}
	return dof, scale
}

// radialLikelihood is the mean log density of a spherical t at the squared radii.
func radialLikelihood(radii []float64, d int, dof, variance float64) float64 {
	terms := make([]float64, len(radii))
	vec.Affine(terms, 1/(dof*variance), radii, 1)
	power := (dof + float64(d)) / 2
	whole, _ := math.Lgamma(power)
	part, _ := math.Lgamma(dof / 2)
	return whole - part - float64(d)/2*math.Log(dof*variance) - power*vec.SumLog(terms)/float64(len(terms))
}
