package geometry

// A Map takes a standard Student t point to the target's coordinates: by the affine
// map, then by the margins, and then by at most one of NonCentring and Conditional.
// The distribution that this gives, with Dof degrees of freedom, approximates the target.
type Map struct {
	Affine
	Margins     Margins
	NonCentring *NonCentring
	Conditional *Conditional
	Dof         float64
	// WeightVariance is the variance of the log importance weights (target over
	// approximation) at the last draws seen. It is 0 for a perfect fit.
	WeightVariance float64
}

// IsAffine reports whether the map has no nonlinear part.
func (m *Map) IsAffine() bool {
	return m.Margins == nil && m.NonCentring == nil && m.Conditional == nil
}

// ForwardNonlinear takes an output of the affine map to the target's coordinates in place,
// and gives the log of the Jacobian.
func (m *Map) ForwardNonlinear(point []float64) float64 {
	if m.IsAffine() {
		return 0
	}
	logJacobian := m.Margins.Forward(point)
	return logJacobian + m.NonCentring.Forward(point) + m.Conditional.Forward(point)
}

// InverseNonlinear undoes ForwardNonlinear in place, and gives the same Jacobian.
func (m *Map) InverseNonlinear(point []float64) float64 {
	logJacobian := m.NonCentring.Inverse(point) + m.Conditional.Inverse(point)
	return logJacobian + m.Margins.Inverse(point)
}

// PullBack turns the gradient of a log density at the output of the last ForwardNonlinear into
// that at its input, in place. It passes over NonCentring, which is fitted only where no kernel uses gradients.
func (m *Map) PullBack(gradient, input []float64) {
	m.Conditional.pullBack(gradient)
	m.Margins.pullBack(gradient, input)
}

// Parents lists the coordinates that set the scale of others.
func (m *Map) Parents() []int {
	switch {
	case m.NonCentring != nil:
		return m.NonCentring.Parents
	case m.Conditional != nil:
		return m.Conditional.Parents
	}
	return nil
}

// NonlinearWork is the rough cost of ForwardNonlinear, in nanoseconds.
func (m *Map) NonlinearWork() float64 {
	return m.Margins.Work() + m.NonCentring.Work() + m.Conditional.Work()
}

// invertDraws takes every draw back through NonCentring and Margins, and gives their log Jacobians.
func (m *Map) invertDraws(draws [][]float64) ([][]float64, []float64) {
	inputs, logJacobians := m.NonCentring.invertDraws(draws)
	return m.Margins.invertDraws(inputs, logJacobians), logJacobians
}

// Risk says, from 0 to 1, how wrong the map may be outside the range of the draws
// that it was fitted to: deep in a funnel, or far out in a heavy tail.
func (m *Map) Risk() float64 {
	risk := max(2*square(m.NonCentring.Narrowing()), square(m.WeightVariance/hopelessWeightVariance))
	if m.Dof <= heavyDof {
		risk = max(risk, 0.5)
	}
	for k := range m.Margins {
		risk = max(risk, square(max(m.Margins[k].tails-noisyTails, 0)/(cauchyTails-noisyTails)))
	}
	if !(risk < 1) {
		return 1
	}
	return risk
}

const heavyDof, hopelessWeightVariance = 3, 4
