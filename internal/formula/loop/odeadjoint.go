package loop

// Reverse differentiates the steps that Run took, with their lengths held fixed. The
// record of them grows only when a solution takes more steps than any before it.
func (s *solver) Reverse(args [][]float64, result []float64, guarded bool) func() {
	width, room := len(s.elements), 4*usualSteps+len(s.times)
	s.recording, s.reached = true, make([]int, len(s.times))
	s.taken, s.states = make([]span, 0, room), make([]float64, 0, room*stages*width)
	m := s.step.backward(guarded)
	a := &solverAdjoint{solver: s, reverse: m, ofState: m.Outputs[s.step.stateAt:], adjoints: make([]solverElement, width), totals: make([]float64, len(m.fixed))}
	ofTimes, ofStart, ofFixed := args[0], args[1], args[2:]
	return func() {
		if s.outcome != finished {
			return
		}
		m.begin(s.fixed)
		clear(a.totals)
		clear(a.adjoints)
		next := len(s.taken)
		for i := len(s.times) - 1; i >= 0; i-- {
			for ; next > s.reached[i]; next-- {
				a.undo(next - 1)
			}
			row := result[i*width:][:width]
			for j, adjoint := range row {
				a.adjoints[j].y += adjoint
			}
			if s.timesMove {
				ofTimes[i] = s.rateAlong(i, row)
			}
		}
		for ; next > 0; next-- {
			a.undo(next - 1)
		}
		for j := range ofStart {
			ofStart[j] = a.adjoints[j].y
		}
		split(ofFixed, a.totals)
	}
}

// rateAlong is the rate at time i, in a given direction.
func (s *solver) rateAlong(i int, direction []float64) (total float64) {
	copy(s.rate.state, s.rows[i*len(direction):])
	s.evaluate(stages, s.times[i])
	for j, weight := range direction {
		total += weight * s.elements[j].k[stages]
	}
	return total
}

type solverAdjoint struct {
	*solver
	reverse  *stepper
	ofState  []*float64
	adjoints []solverElement // of the state after a step, and of that at each of its stages
	totals   []float64       // of the fixed inputs
}

// undo turns the adjoint of the state after a step into that of the state before it.
func (a *solverAdjoint) undo(step int) {
	t, h, adjoints := a.taken[step].t, a.taken[step].h, a.adjoints
	ofRate, states := a.reverse.adjoint[:len(adjoints)], a.states[step*stages*len(adjoints):]
	for i := range adjoints {
		ofRate[i] = h * b6 * adjoints[i].y
	}
	a.pullBack(5, t+h, states)
	for i := range adjoints {
		e := &adjoints[i]
		ofRate[i] = h*b5*e.y + h*a65*e.k[5]
	}
	a.pullBack(4, t+c5*h, states)
	for i := range adjoints {
		e := &adjoints[i]
		ofRate[i] = h*(b4*e.y+a64*e.k[5]) + h*a54*e.k[4]
	}
	a.pullBack(3, t+c4*h, states)
	for i := range adjoints {
		e := &adjoints[i]
		ofRate[i] = h*(b3*e.y+a63*e.k[5]+a53*e.k[4]) + h*a43*e.k[3]
	}
	a.pullBack(2, t+c3*h, states)
	for i := range adjoints {
		e := &adjoints[i]
		ofRate[i] = h*(a62*e.k[5]+a52*e.k[4]+a42*e.k[3]) + h*a32*e.k[2]
	}
	a.pullBack(1, t+c2*h, states)
	for i := range adjoints {
		e := &adjoints[i]
		ofRate[i] = h*(b1*e.y+a61*e.k[5]+a51*e.k[4]+a41*e.k[3]+a31*e.k[2]) + h*a21*e.k[1]
	}
	a.pullBack(0, t, states)
	for i := range adjoints {
		e := &adjoints[i]
		e.y += e.k[5] + e.k[4] + e.k[3] + e.k[2] + e.k[1] + e.k[0]
	}
}

// pullBack takes the adjoint of one stage's rate to that stage's state, and to the fixed inputs.
func (a *solverAdjoint) pullBack(stage int, t float64, states []float64) {
	m := a.reverse
	if len(m.given) > 0 {
		m.given[0] = t
	}
	for i, x := range states[stage*len(m.state):][:len(m.state)] {
		m.state[i] = x
	}
	m.Step()
	for i, adjoint := range a.ofState[:len(a.adjoints)] {
		a.adjoints[i].k[stage] = *adjoint
	}
	m.addFixed(a.totals)
}
