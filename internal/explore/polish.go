package explore

import (
	"slices"

	"slicer/internal/kernel"
	"slicer/internal/target"
	"slicer/internal/tuning/geometry"
	"slicer/internal/vec"
)

const (
	// In fewer coordinates than this, pilots seldom stall.
	fewestToPolish = 5
	// A climb costs a fraction of a pilot. Of those on the Lotka-Volterra equations, about two in five reach the main mode.
	extraClimbs = 8
)

// raisePilots takes each pilot to its mode by Newton's method, if the target has a gradient. It gives the
// one whose mode has most mass, if that is clearly not the chosen one's. Pilots that agree prove nothing: with an
// ode or hidden states, all may stall on one plateau, where the data are taken for noise.
func (s *searcher) raisePilots(chosen Pilot, pilots []Pilot) Pilot {
	if d := len(s.Z); d < fewestToPolish || !s.canFit() || s.Target.Work() <= cheapWork ||
		slices.ContainsFunc(s.Coords, func(c target.Coordinate) bool { return c.Integer }) || s.Target.NoGradient() != nil {
		return chosen
	}
	dense, concave := geometry.DenseStructure(len(s.Z)), true
	climb := func(z, widths []float64) (geometry.Peak, bool) {
		scales := make([]float64, len(z))
		vec.DivScalar(scales, widths, SliceDeviations)
		peak, ok := geometry.FindPeak(dense, s.Gradient, geometry.Start{Point: z, Scales: scales})
		concave = concave && peak.Concave
		return peak, ok
	}
	// A hierarchy has no mode to speak of, and its pilots stand as they are.
	best, ok := climb(chosen.Z, chosen.Widths)
	if !ok {
		return chosen
	}
	try := func(z, widths []float64) {
		if peak, ok := climb(z, widths); ok && peak.LogMass > best.LogMass+pilotMargin {
			if logp := s.At(peak.Point); kernel.IsFinite(logp) {
				chosen, best = s.PilotFrom(peak.Point, logp, 0, widths), peak
			}
		}
	}
	first := chosen
	for _, p := range pilots {
		if !slices.Equal(p.Z, first.Z) {
			try(p.Z, p.Widths)
		}
	}
	// A concave log density has only one mode.
	for start := 0; start < extraClimbs && !concave && !s.AllGiven() && !s.Halted(); start++ {
		s.nearby()
		try(s.point, first.Widths)
	}
	return chosen
}
