package explore

import (
	"slices"

	"slicer/internal/kernel"
	"slicer/internal/target"
	"slicer/internal/tuning/geometry"
	"slicer/internal/vec"
)

const (
	// Pilots whose log masses are this many nats apart may be in different modes, or may only have stalled.
	disagreement = 10
	// In fewer coordinates than this, pilots seldom stall.
	fewestToPolish = 5
)

// raisePilots takes each pilot to its mode by Newton's method, if they disagree and the
// target has a gradient. It gives the one whose mode has most mass, if that is clearly not the chosen one's.
func (e *Explorer) raisePilots(chosen Pilot, pilots []Pilot) Pilot {
	// With an ode or hidden states, all may stall on one plateau, where the data are taken for noise.
	disagree := e.Target.MayFail() || slices.ContainsFunc(pilots, func(p Pilot) bool { return !p.isWithin(chosen.LogMass, disagreement) })
	if d := len(e.Z); !disagree || d < fewestToPolish || !e.canFit() || e.Target.Work() <= cheapWork ||
		slices.ContainsFunc(e.Coords, func(c target.Coordinate) bool { return c.Integer }) || e.Target.NoGradient() != nil {
		return chosen
	}
	dense := geometry.DenseStructure(len(e.Z))
	mode := func(p Pilot) (geometry.Peak, bool) {
		scales := make([]float64, len(p.Z))
		vec.DivScalar(scales, p.Widths, SliceDeviations)
		return geometry.FindPeak(dense, e.Gradient, geometry.Start{Point: p.Z, Scales: scales})
	}
	// A hierarchy has no mode to speak of, and its pilots stand as they are.
	best, ok := mode(chosen)
	if !ok {
		return chosen
	}
	for _, p := range pilots {
		if slices.Equal(p.Z, chosen.Z) {
			continue
		}
		if peak, ok := mode(p); ok && peak.LogMass > best.LogMass+pilotMargin {
			if logp := e.At(peak.Point); kernel.IsFinite(logp) {
				chosen, best = e.PilotFrom(peak.Point, logp, 0, p.Widths), peak
			}
		}
	}
	return chosen
}
