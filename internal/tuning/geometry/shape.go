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
var dofChoices = [...]float64{2, 3, 5, 8, 12, 20, 30}

const (
	radialSample     = 256
	radialIterations = 6
)

// Refit learns from draws and their log densities. It gives the new shape, and
// how much better that fits them than s does, in nats a draw. A warp is tried
// only if there are candidates to drive it.
func (s Shape) Refit(draws [][]float64, logps []float64, candidates []int) (Shape, float64) {
	// A fresh start sheds the errors of a poor fit, which shrinkage would keep.
	best := fit(nil, nil, draws)
	if s.Warp == nil {
		if kept := fit(&s.Affine, nil, draws); kept.likelihood > best.likelihood {
			best = kept
		}
	}
	if len(draws) > 1 {
		best = bestWarp(best, draws, candidates)
	}
	return best.covering(logps), best.likelihood - s.measure(draws).likelihood
}

// covering sets the tails and the overall scale for the least mean ratio of
// target to reference. The likelihood would favour the bulk, but an elliptical
// update stalls wherever that ratio is high.
func (f fitted) covering(logps []float64) Shape {
	radii := squaredRadii(f.white)
	ratios := make([]float64, len(radii))
	dof, scale, least := f.Dof, 1.0, math.Inf(1)
	for _, choice := range dofChoices {
		for _, factor := range [...]float64{0.9, 0.95, 1, 1.05, 1.15} {
			logStudent(ratios, radii, len(f.white), choice, factor*factor)
			vec.Sub(ratios, logps, ratios)
			vec.Add(ratios, ratios, f.logJacobians)
			if mean := vec.LogSumExp(ratios); mean < least {
				dof, scale, least = choice, factor, mean
			}
		}
	}
	return Shape{f.scaled(scale), f.Warp, dof}
}

// A fitted is a shape with its draws in its coordinates, and their mean log
// likelihood up to a constant.
type fitted struct {
	Shape
	white        [][]float64
	logJacobians []float64 // of the warp
	likelihood   float64
}

// rough is the diagonal map of the draws' means and spreads.
func rough(draws [][]float64) Affine {
	centres, scales := make([]float64, len(draws)), make([]float64, len(draws))
	scratch := make([]float64, len(draws[0]))
	for i, column := range draws {
		copy(scratch, column)
		centres[i] = tame(scratch)
		largest := max(vec.Max(scratch), 1e-300) // squares must not overflow
		vec.DivScalar(scratch, scratch, largest)
		scales[i] = max(largest*math.Sqrt(vec.SumSquares(scratch)/float64(len(scratch))), 1e-300)
	}
	return Diagonal(centres, scales)
}

// fit completes a shape whose warp is given, from a prior map or from none.
func fit(prior *Affine, warp *Warp, draws [][]float64) fitted {
	straight, _ := warp.straighten(draws)
	if prior == nil {
		prior = new(rough(straight))
	}
	affine := refit(*prior, straight)
	dof, scale := fitRadius(squaredRadii(affine.whiten(straight)), len(draws))
	return Shape{affine.scaled(scale), warp, dof}.measure(draws)
}

func (s Shape) measure(draws [][]float64) fitted {
	straight, logJacobians := s.Warp.straighten(draws)
	white := s.whiten(straight)
	likelihood := radialLikelihood(squaredRadii(white), len(draws), s.Dof, 1) - s.logDet() -
		vec.Sum(logJacobians)/float64(len(logJacobians))
	if !finite(likelihood) {
		likelihood = -math.MaxFloat64
	}
	return fitted{s, white, logJacobians, likelihood}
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
	logStudent(terms, radii, d, dof, variance)
	return vec.Sum(terms) / float64(len(terms))
}

func logStudent(dst, radii []float64, d int, dof, variance float64) {
	vec.Affine(dst, 1/(dof*variance), radii, 1)
	vec.Log(dst, dst)
	power := (dof + float64(d)) / 2
	whole, _ := math.Lgamma(power)
	part, _ := math.Lgamma(dof / 2)
	vec.Affine(dst, -power, dst, whole-part-float64(d)/2*math.Log(dof*variance))
}
