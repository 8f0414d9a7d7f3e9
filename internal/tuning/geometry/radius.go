package geometry

import (
	"math"

	"slicer/internal/vec"
)

// FirstDof is the degrees of freedom to use until they can be fitted to draws.
func FirstDof(d int) float64 { return float64(max(20, d)) }

// NormalDof is the degrees of freedom for a map fitted as a normal. The radius of this t varies a little more than a normal's.
func NormalDof(d int) float64 { return float64(max(20, 4*d)) }

// dofChoices lists the degrees of freedom to try. All give heavier tails than a normal's, so
// that a chain cannot stall in a tail. In many dimensions a normal's radius varies
// little, and only a t with many degrees of freedom matches it.
func dofChoices(d int) []float64 {
	choices := []float64{2, 3, 5, 8, 12, 20, 30}
	for dof := 60; dof <= 3*d; dof *= 2 {
		choices = append(choices, float64(dof))
	}
	return choices
}

const (
	radialSample     = 256
	radialIterations = 6
)

func squaredRadii(white [][]float64) []float64 {
	radii := make([]float64, len(white[0]))
	for _, column := range white {
		vec.MulAdd(radii, column, column, radii)
	}
	return radii
}

// fitRadius picks the degrees of freedom, and the factor on the scale, of greatest likelihood for the squared radii.
func fitRadius(radii []float64, d int) (dof, scale float64) {
	work := newColumns(2, min(len(radii), radialSample))
	sample, terms := work[0], work[1]
	for i := range sample {
		sample[i] = radii[i*len(radii)/len(sample)]
	}
	dof, scale = FirstDof(d), 1
	best := math.Inf(-1)
	for _, choice := range dofChoices(d) {
		variance := 1.0
		for range radialIterations {
			// The EM step of Kent, Tyler and Vardi, which divides by the sum of the weights.
			weights, weighted := 0.0, 0.0
			for _, r2 := range sample {
				weight := 1 / (choice + r2/variance)
				weights += weight
				weighted += weight * r2
			}
			// The scales are fitted already, and this only adjusts them to the tails, so the change is bounded.
			variance = min(max(weighted/weights/float64(d), 0.1), 2)
		}
		if likelihood := radialLikelihood(terms, sample, d, choice, variance); likelihood > best {
			best, dof, scale = likelihood, choice, math.Sqrt(variance)
		}
	}
	return dof, scale
}

// radialLikelihood is the mean log density of a spherical t at the squared radii. Terms is scratch.
func radialLikelihood(terms, radii []float64, d int, dof, variance float64) float64 {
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
