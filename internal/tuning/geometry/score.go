package geometry

import (
	"math"
	"slices"

	"slicer/internal/vec"
)

// A fitted is a map, with the sample in the map's standard coordinates.
type fitted struct {
	Map
	radii   []float64 // squared
	targets []float64 // the target's log density in those coordinates, without the affine part's Jacobian
	// score estimates minus the KL divergence from the target, up to a constant, less the penalty.
	score float64
}

func better(current, other fitted) fitted {
	if other.score > current.score {
		return other
	}
	return current
}

// fit keeps a map's nonlinear part and corrects its affine part, or makes one if it has none.
func (sample Sample) fit(m Map) fitted {
	inputs, logJacobians := m.invertDraws(sample.Draws)
	if m.Centre == nil {
		m.Affine = diagonalFit(inputs)
	}
	m.Affine = refit(m.Affine, inputs, sample.white)
	f := sample.standardise(m, inputs, logJacobians)
	return f.withTails(fitRadius(f.radii, len(inputs)))
}

func (sample Sample) measure(m Map) fitted {
	inputs, logJacobians := m.invertDraws(sample.Draws)
	return sample.standardise(m, inputs, logJacobians).withTails(m.Dof, 1)
}

func (sample Sample) standardise(m Map, inputs [][]float64, logJacobians []float64) fitted {
	vec.Add(logJacobians, logJacobians, sample.LogPs)
	return fitted{Map: m, radii: squaredRadii(m.whiten(sample.white, inputs)), targets: logJacobians}
}

// withTails sets the degrees of freedom and a factor on the scale, and scores the result.
//
// The score combines two estimates of the KL divergence. The mean log weight is biased
// low on the draws that the map was fitted to. Half the variance of the log weights
// has no such bias, but misses mass that the map puts where there are no draws.
// The score is one third of the first plus two thirds of the second.
func (f fitted) withTails(dof, scale float64) fitted {
	n := float64(len(f.radii))
	radii, ratios := make([]float64, len(f.radii)), make([]float64, len(f.radii))
	vec.MulScalar(radii, f.radii, 1/(scale*scale))
	f.Affine, f.Dof, f.radii = f.scaled(scale), dof, radii
	f.logRatios(ratios, dof, 1)
	mean := vec.Sum(ratios) / n
	f.WeightVariance = vec.SumSquaresAbout(ratios, mean) / n
	if f.score = -(mean+f.LogDet()+f.WeightVariance)/3 - f.penalty(); !finite(f.score) {
		f.score = -math.MaxFloat64
	}
	return f
}

func (f fitted) logRatios(dst []float64, dof, scale float64) {
	logStudent(dst, f.radii, f.dim(), dof, scale*scale)
	vec.Sub(dst, f.targets, dst)
}

// heavyTailSlack is how much the log of the mean weight may rise for the sake of heavier tails.
const heavyTailSlack = 0.06

// withSafeTails sets the degrees of freedom and the overall scale for a low mean importance
// weight. Maximum likelihood would fit the bulk, but an elliptical update stalls
// wherever the weight is high, which is mostly in tails that have few draws yet.
func (f fitted) withSafeTails() fitted {
	ratios, choices := make([]float64, len(f.radii)), dofChoices(f.dim())
	scales, means := make([]float64, len(choices)), make([]float64, len(choices))
	for k, dof := range choices {
		scales[k], means[k] = 1, math.Inf(1)
		for _, scale := range [...]float64{0.85, 0.92, 1, 1.05, 1.15} {
			f.logRatios(ratios, dof, scale)
			if mean := vec.LogSumExp(ratios); mean < means[k] {
				scales[k], means[k] = scale, mean
			}
		}
	}
	enough := slices.Min(means) + heavyTailSlack
	k := slices.IndexFunc(means, func(mean float64) bool { return mean <= enough })
	return f.withTails(choices[k], scales[k])
}
