package geometry

import (
	"math"
	"slices"

	"slicer/internal/vec"
)

// A fitted is a shape with the draws in its coordinates.
type fitted struct {
	Map
	radii   []float64 // squared
	targets []float64 // the target's log density in those coordinates, less logDet
	// score estimates minus the divergence from the target, up to a constant, less the tolls.
	score float64
}

func better(holder, rival fitted) fitted {
	if rival.score > holder.score {
		return rival
	}
	return holder
}

// fit keeps a shape's bends, and corrects its affine map, or makes one if it has none.
func (sample Sample) fit(s Map) fitted {
	straight, logJacobians := s.straighten(sample.Draws)
	if s.Centre == nil {
		s.Affine = rough(straight)
	}
	s.Affine = refit(s.Affine, straight, sample.white)
	f := sample.place(s, straight, logJacobians)
	return f.withTails(fitRadius(f.radii, len(straight)))
}

func (sample Sample) measure(s Map) fitted {
	straight, logJacobians := s.straighten(sample.Draws)
	return sample.place(s, straight, logJacobians).withTails(s.Dof, 1)
}

func (sample Sample) place(s Map, straight [][]float64, logJacobians []float64) fitted {
	vec.Add(logJacobians, logJacobians, sample.LogPs)
	return fitted{Map: s, radii: squaredRadii(s.whiten(sample.white, straight)), targets: logJacobians}
}

// withTails sets the t and a factor on its scale, and scores the result.
//
// The mean log ratio of target to reference is the divergence, but flatters a fit
// to these same draws by its own error. Half the variance of the log ratio is
// the divergence too, and is not flattered, but is blind to where no draws went.
// One part of the first to two of the second sees both faults.
func (f fitted) withTails(dof, scale float64) fitted {
	n := float64(len(f.radii))
	radii, ratios := make([]float64, len(f.radii)), make([]float64, len(f.radii))
	vec.MulScalar(radii, f.radii, 1/(scale*scale))
	f.Affine, f.Dof, f.radii = f.scaled(scale), dof, radii
	f.logRatios(ratios, dof, 1)
	mean := vec.Sum(ratios) / n
	f.WeightVariance = vec.SumSquaresAbout(ratios, mean) / n
	if f.score = -(mean+f.LogDet()+f.WeightVariance)/3 - f.toll(); !finite(f.score) {
		f.score = -math.MaxFloat64
	}
	return f
}

func (f fitted) logRatios(dst []float64, dof, scale float64) {
	logStudent(dst, f.radii, f.dim(), dof, scale*scale)
	vec.Sub(dst, f.targets, dst)
}

// coverSlack is how much slower, in logs, a t may be for the sake of heavier tails.
const coverSlack = 0.06

// covering sets the tails and the overall scale for a low mean ratio of target
// to reference. The likelihood would favour the bulk, but an elliptical update
// stalls wherever that ratio is high, and most such places have no draws yet.
func (f fitted) covering() fitted {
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
	enough := slices.Min(means) + coverSlack
	k := slices.IndexFunc(means, func(mean float64) bool { return mean <= enough })
	return f.withTails(choices[k], scales[k])
}
