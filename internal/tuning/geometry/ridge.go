package geometry

import (
	"math"
	"slices"

	"slicer/internal/vec"
)

const (
	// An effect whose deviation is this many times that with the others held may lie on a ridge without end.
	looseRatio = 500
	// Such a ridge is followed in strides that grow by this factor, up to so many of those held deviations.
	ridgeStride, ridgeLength = 30, 3e13
	// It has ended where the mode is this many nats lower.
	ridgeFall = 3
)

// loosest gives the effect whose deviation is the most times that with all others held, and that ratio.
func (s *Structure) loosest(g *normal) (at int, ratio float64) {
	_, logScales, _ := s.split(g.regressions)
	for i, logScale := range logScales {
		if r := math.Exp(logScale) * math.Sqrt(g.precision[i]); r > ratio {
			at, ratio = i, r
		}
	}
	return at, ratio
}

// followRidge goes along the loosest direction of a normal, and back to the crest
// after each stride. It gives the far end, over all coordinates, if the density never fell.
func (f *effectFitter) followRidge(g *normal) []float64 {
	mode, logScales, coefficients := f.split(g.regressions)
	loosest, ratio := f.loosest(g)
	if ratio < looseRatio {
		return nil
	}
	offset := make([]float64, len(mode))
	offset[loosest] = math.Exp(logScales[loosest])
	f.pattern.Propagate(coefficients, offset)
	far := g.clone()
	end := far.regressions[:len(mode)]
	for length := ratio; length < ridgeLength; {
		stride := min(ridgeStride, 1.01*ridgeLength/length)
		length *= stride
		vec.AddScaled(end, stride, offset, mode)
		far.logp = f.gradientAt(f.gradient, far.parents, end)
		for range chordSteps {
			if far.logp > g.logp-modeGain || f.advance(far, f.aim(far), 2) == 0 {
				break
			}
		}
		if !(far.logp > g.logp-ridgeFall) {
			return nil
		}
		vec.Sub(offset, end, mode)
	}
	f.gradientAt(f.gradient, far.parents, end)
	return slices.Clone(f.point)
}
