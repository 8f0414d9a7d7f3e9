package geometry

// A Shape maps a standard Student t point to the target's coordinates: by the
// affine map, then by the margins and the warp, if there are any.
type Shape struct {
	Affine
	Margins Margins
	Warp    *Warp
	Dof     float64
	// Misfit is the variance of the log ratio of target to shape, over the last draws seen.
	Misfit float64
}

// Straight reports whether the shape is its affine map alone.
func (s *Shape) Straight() bool { return s.Margins == nil && s.Warp == nil }

// Bend takes an output of the affine map to the target's coordinates in place,
// and gives the log of the Jacobian.
func (s *Shape) Bend(point []float64) float64 {
	if s.Straight() {
		return 0
	}
	logJacobian := s.Margins.Bend(point)
	return logJacobian + s.Warp.Bend(point)
}

// Unbend undoes Bend in place, and gives the same Jacobian.
func (s *Shape) Unbend(point []float64) float64 {
	logJacobian := s.Warp.Unbend(point)
	return logJacobian + s.Margins.Unbend(point)
}

// BendWork is the rough cost of Bend, in nanoseconds.
func (s *Shape) BendWork() float64 { return s.Margins.Work() + s.Warp.Work() }

// straighten unbends every draw, and gives their log Jacobians.
func (s *Shape) straighten(draws [][]float64) ([][]float64, []float64) {
	straight, logJacobians := s.Warp.straighten(draws)
	return s.Margins.straighten(straight, logJacobians), logJacobians
}

// Risk runs from 0 to 1 with how wrong the shape may be beyond the draws that it
// was fitted to: far down a funnel's neck, or far out in a heavy tail.
func (s *Shape) Risk() float64 {
	risk := max(2*square(s.Warp.Narrowing()), square(s.Misfit/hopelessMisfit))
	if s.Dof <= heavyDof {
		risk = max(risk, 0.5)
	}
	for k := range s.Margins {
		risk = max(risk, square(max(s.Margins[k].tails-noisyTails, 0)/(cauchyTails-noisyTails)))
	}
	if !(risk < 1) {
		return 1
	}
	return risk
}

const heavyDof, hopelessMisfit = 3, 4
