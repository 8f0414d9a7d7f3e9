package geometry

import (
	"math"
	"slices"

	"slicer/internal/vec"
)

// A Sample is what a shape is learnt from.
type Sample struct {
	Draws [][]float64
	LogPs []float64 // the target's log density at each
	// Bends allows margins, and a warp whose drivers are among the Candidates.
	Bends      bool
	Candidates []int
}

// The nats a draw that bends must gain to be worth their work and their risk.
const marginsToll, warpToll, driverToll = 0.02, 0.15, 0.05

func (s *Shape) toll() (nats float64) {
	if s.Margins != nil {
		nats += marginsToll
	}
	if s.Warp != nil {
		nats += warpToll + driverToll*float64(len(s.Warp.Drivers))
	}
	return nats
}

// Refit gives the shape that suits the sample best, which may be s with other
// tails, and how much better than s it fits, in nats a draw.
func (s Shape) Refit(sample Sample) (Shape, float64) {
	present := sample.measure(s)
	// A fresh start sheds the errors of a poor fit, which shrinkage would keep.
	best := sample.fit(Shape{})
	if s.Straight() {
		best = better(best, sample.fit(s))
	}
	if sample.Bends {
		warped := sample.withWarp(best)
		if best = sample.withMargins(best); warped.Warp != nil {
			best = better(best, sample.withMargins(warped))
		}
	}
	if !s.Straight() {
		best = better(best, sample.fit(s))
	}
	kept := present.covering()
	best = better(kept, best.covering())
	// With so few draws flattery has no bound, and only the misfit is honest.
	if len(sample.LogPs) < 2*len(sample.Draws) && !(best.Misfit < kept.Misfit) {
		best = kept
	}
	return best.Shape, best.score - kept.score
}

// A fitted is a shape with the draws in its coordinates.
type fitted struct {
	Shape
	white   [][]float64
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
func (sample Sample) fit(s Shape) fitted {
	straight, logJacobians := s.straighten(sample.Draws)
	if s.Centre == nil {
		s.Affine = rough(straight)
	}
	s.Affine = refit(s.Affine, straight)
	f := sample.place(s, straight, logJacobians)
	return f.withTails(fitRadius(f.radii, len(straight)))
}

func (sample Sample) measure(s Shape) fitted {
	straight, logJacobians := s.straighten(sample.Draws)
	return sample.place(s, straight, logJacobians).withTails(s.Dof, 1)
}

func (sample Sample) place(s Shape, straight [][]float64, logJacobians []float64) fitted {
	white := s.whiten(straight)
	vec.Add(logJacobians, logJacobians, sample.LogPs)
	return fitted{Shape: s, white: white, radii: squaredRadii(white), targets: logJacobians}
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
	f.Misfit = vec.SumSquaresAbout(ratios, mean) / n
	if f.score = -(mean+f.logDet()+f.Misfit)/3 - f.toll(); !finite(f.score) {
		f.score = -math.MaxFloat64
	}
	return f
}

func (f fitted) logRatios(dst []float64, dof, scale float64) {
	logStudent(dst, f.radii, len(f.white), dof, scale*scale)
	vec.Sub(dst, f.targets, dst)
}

// coverSlack is how much slower, in logs, a t may be for the sake of heavier tails.
const coverSlack = 0.06

// covering sets the tails and the overall scale for a low mean ratio of target
// to reference. The likelihood would favour the bulk, but an elliptical update
// stalls wherever that ratio is high, and most such places have no draws yet.
func (f fitted) covering() fitted {
	ratios, choices := make([]float64, len(f.radii)), dofChoices(len(f.white))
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

func (sample Sample) withMargins(best fitted) fitted {
	straight, _ := best.Warp.straighten(sample.Draws)
	bent := best.Shape
	if bent.Margins = fitMargins(straight); bent.Margins == nil {
		return best
	}
	return better(best, better(sample.fit(Shape{Margins: bent.Margins, Warp: bent.Warp}), sample.fit(bent)))
}
