package geometry

// A Map maps a standard Student t point to the target's coordinates: by the affine
// map, then by the margins, and then by at most one of NonCentring and Conditional.
type Map struct {
	Affine
	Margins     Margins
	NonCentring *NonCentring
	Conditional *Conditional
	Dof         float64
	// WeightVariance is the variance of the log ratio of target to shape, over the last draws seen.
	WeightVariance float64
}

// IsAffine reports whether the shape is its affine map alone.
func (s *Map) IsAffine() bool {
	return s.Margins == nil && s.NonCentring == nil && s.Conditional == nil
}

// ForwardNonlinear takes an output of the affine map to the target's coordinates in place,
// and gives the log of the Jacobian.
func (s *Map) ForwardNonlinear(point []float64) float64 {
	if s.IsAffine() {
		return 0
	}
	logJacobian := s.Margins.Forward(point)
	return logJacobian + s.NonCentring.Forward(point) + s.Conditional.Forward(point)
}

// InverseNonlinear undoes ForwardNonlinear in place, and gives the same Jacobian.
func (s *Map) InverseNonlinear(point []float64) float64 {
	logJacobian := s.NonCentring.Inverse(point) + s.Conditional.Inverse(point)
	return logJacobian + s.Margins.Inverse(point)
}

// PullBack turns the gradient of a log density at the output of the last ForwardNonlinear into
// that at its input, in place. It passes over NonCentring, which is fitted only where no kernel uses gradients.
func (s *Map) PullBack(gradient, input []float64) {
	s.Conditional.pullBack(gradient)
	s.Margins.pullBack(gradient, input)
}

// Parents lists the coordinates that set the scale of others.
func (s *Map) Parents() []int {
	switch {
	case s.NonCentring != nil:
		return s.NonCentring.Parents
	case s.Conditional != nil:
		return s.Conditional.Parents
	}
	return nil
}

// NonlinearWork is the rough cost of Forward, in nanoseconds.
func (s *Map) NonlinearWork() float64 {
	return s.Margins.Work() + s.NonCentring.Work() + s.Conditional.Work()
}

// straighten unbends every draw, and gives their log Jacobians.
func (s *Map) straighten(draws [][]float64) ([][]float64, []float64) {
	straight, logJacobians := s.NonCentring.straighten(draws)
	return s.Margins.straighten(straight, logJacobians), logJacobians
}

// Risk runs from 0 to 1 with how wrong the shape may be beyond the draws that it
// was fitted to: far down a funnel's neck, or far out in a heavy tail.
func (s *Map) Risk() float64 {
	risk := max(2*square(s.NonCentring.Narrowing()), square(s.WeightVariance/hopelessMisfit))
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
