package loop

import (
	"fmt"
	"math"
	"slices"

	"slicer/internal/formula/graph"
	"slicer/internal/vec"
)

const (
	// Tolerance bounds the estimated error of one step in each element, relative to that element's size.
	Tolerance = 1e-6
	// leastSize, times the largest that any element has been, is added to each size.
	// No absolute size comes into it, so the units do not matter.
	leastSize = 1e-10
	// A solution may try MaxSteps steps, and StepsPerTime more for each time that is asked for.
	MaxSteps, StepsPerTime = 20_000, 10
	// paceWindow is the number of steps over which progress is judged.
	paceWindow = 500
	// usualSteps is a guess at the steps that are not forced by the times.
	usualSteps = 50
)

// The pair of orders 5 and 4 of Dormand and Prince, "A family of embedded Runge-Kutta formulae", 1980.
// gonum has no solver, and this one shares the compiled rate with its gradient.
// The seventh stage is the rate at the new state, and so the first stage of the next step.
const (
	stages = 6

	c2, c3, c4, c5          = 1.0 / 5, 3.0 / 10, 4.0 / 5, 8.0 / 9
	a21                     = 1.0 / 5
	a31, a32                = 3.0 / 40, 9.0 / 40
	a41, a42, a43           = 44.0 / 45, -56.0 / 15, 32.0 / 9
	a51, a52, a53, a54      = 19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729
	a61, a62, a63, a64, a65 = 9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656
	b1, b3, b4, b5, b6      = 35.0 / 384, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84
	e1, e3, e4, e5, e6, e7  = 71.0 / 57600, -71.0 / 16695, 71.0 / 1920, -17253.0 / 339200, 22.0 / 525, -1.0 / 40
)

// ODE solves d state/d time = rate from time 0. time and state come from State.
// The result has a row for each of the times, and then a status.
func (y *Body) ODE(time, state, rate, times, start node) node {
	s := y.compile(y.elements(rate), y.elements(state), func(n node) bool { return n == time }, func(node) bool { return true })
	bind := func(dst []float64, args [][]float64, round graph.Rounder) graph.Runner {
		return &solver{
			step: s, rate: s.forward(round), times: args[0], start: args[1], fixed: args[2:], rows: dst,
			elements: make([]solverElement, state.Len), timesMove: !times.IsConst(),
		}
	}
	routine := s.routine(float64(usualSteps+times.Len)*(20+stages*s.work()), bind)
	routine.HasStatus = true
	return y.b.Call(routine, times.Len*state.Len+1, slices.Concat([]node{times, start}, s.fixed)...)
}

// solverElement is one element of the state, and its rate at each stage of a step.
type solverElement struct {
	y float64
	k [stages + 1]float64
}

type outcome uint8

const (
	finished outcome = iota
	undefinedInput
	badTimes
	badStart
	stepTooShort
	tooManySteps
)

// solver integrates with steps that end exactly at each time. All that it does follows from its arguments.
type solver struct {
	step               *step
	rate               *stepper
	times, start, rows []float64
	fixed              [][]float64
	timesMove          bool

	elements []solverElement
	t, h     float64 // the time reached, and the step to try next
	largest  float64
	attempts int
	outcome  outcome

	windowStart, lastGain float64 // in time
	windowEnd             int     // in attempts

	// For Reverse: each accepted step, the state at each of its stages, and the count of steps at each time.
	recording bool
	taken     []span
	states    []float64
	record    []float64 // the part of states for the step in hand
	reached   []int
}

type span struct{ t, h float64 }

func (s *solver) Run() {
	if s.outcome = s.solve(); s.outcome == finished {
		s.rows[len(s.rows)-1] = 0
	} else {
		vec.Fill(s.rows, math.NaN())
	}
}

func (s *solver) Failure() string {
	switch s.outcome {
	case badTimes:
		i := OutOfOrder(s.times)
		return fmt.Sprintf("its times must be finite, and run upwards from 0, but element %d is %.6g", i, s.times[i])
	case badStart:
		return "its state or rate is not finite at time 0"
	case stepTooShort:
		return fmt.Sprintf("its solution explodes, or its rate stops being a number, at time %.6g", s.t)
	case tooManySteps:
		return fmt.Sprintf("%d steps reached only time %.6g of %.6g, as happens if the system is stiff or oscillates very fast", s.attempts, s.t, s.times[len(s.times)-1])
	}
	return ""
}

// OutOfOrder returns the position of the first time that is not finite, or is below 0 or the one before it. It is -1 if there is none.
func OutOfOrder(times []float64) int {
	last := 0.0
	for i, t := range times {
		if !(t >= last && t <= math.MaxFloat64) {
			return i
		}
		last = t
	}
	return -1
}

func (s *solver) solve() outcome {
	if o := s.begin(); o != finished {
		return o
	}
	for i, end := range s.times {
		if o := s.advance(end); o != finished {
			return o
		}
		s.windowEnd++ // a step that a time cuts short says nothing of the pace
		for j := range s.elements {
			s.rows[i*len(s.elements)+j] = s.elements[j].y
		}
		if s.recording {
			s.reached[i] = len(s.taken)
		}
	}
	return finished
}

func (s *solver) begin() outcome {
	s.rate.begin(s.fixed)
	s.t, s.attempts, s.taken = 0, 0, s.taken[:0]
	s.windowStart, s.lastGain, s.windowEnd = 0, 0, paceWindow
	if slices.ContainsFunc(s.start, math.IsNaN) || slices.ContainsFunc(s.times, math.IsNaN) {
		return undefinedInput
	}
	if OutOfOrder(s.times) >= 0 {
		return badTimes
	}
	copy(s.rate.state, s.start)
	s.evaluate(0, 0)
	size, speed := 0.0, 0.0
	for i, y := range s.start {
		s.elements[i].y = y
		size, speed = max(size, math.Abs(y)), max(speed, math.Abs(s.elements[i].k[0]))
	}
	if !graph.IsFinite(size) || !graph.IsFinite(speed) {
		return badStart
	}
	const share = 0.02 // of the whole span, and of the time in which the state would double
	if s.largest, s.h = size, share*s.times[len(s.times)-1]; size > 0 {
		s.h = min(s.h, share*size/speed)
	}
	return finished
}

// evaluate sets a stage to the rate at time t and the stepper's state.
func (s *solver) evaluate(stage int, t float64) {
	m := s.rate
	if len(m.given) > 0 {
		m.given[0] = t
	}
	m.run()
	for i, rate := range m.Outputs[:len(s.elements)] {
		s.elements[i].k[stage] = *rate
	}
	if s.recording && stage > 0 && stage < stages {
		record := s.record[stage*len(m.state):][:len(m.state)]
		for i, x := range m.state { //nolint:staticcheck // for a few numbers a loop beats a call to copy
			record[i] = x
		}
	}
}

// advance takes steps until the time is end.
func (s *solver) advance(end float64) outcome {
	const safety, leastFactor, mostFactor = 0.85, 0.2, 5.0
	const shortest = 0x1p-48 // of the time reached: a few floats
	most := mostFactor
	for s.t < end {
		if s.attempts >= s.windowEnd && s.isHopeless() {
			return tooManySteps
		}
		// Two equal steps do better than a long one and a short one.
		h, arrival := s.h, end
		if rest := end - s.t; rest <= 1.05*h {
			h = rest
		} else if h <= shortest*s.t {
			return stepTooShort
		} else {
			arrival = s.t + min(h, rest/2)
			h = arrival - s.t
		}
		s.attempts++
		err := s.attempt(h, h <= leastSize*end)
		factor := safety * inverseFifthRoot(err)
		if err > 1 {
			s.h, most = h*max(factor, leastFactor), 1
			continue
		}
		s.accept(h)
		// A step that was cut short does not hold back the next.
		s.t, s.h, most = arrival, min(h*factor, max(h*most, s.h)), mostFactor
	}
	return finished
}

// isHopeless is asked after each window of steps. Most points that a sampler tries and that cannot
// be finished are far from it, so it also gives up if a steady pace would take ten times the limit.
func (s *solver) isHopeless() bool {
	limit, gain := MaxSteps+StepsPerTime*len(s.times), s.t-s.windowStart
	isSteady := gain < 2*s.lastGain
	s.windowStart, s.lastGain, s.windowEnd = s.t, gain, s.attempts+paceWindow
	return s.attempts >= limit || isSteady && s.times[len(s.times)-1]-s.t > 10*float64(limit)*gain/paceWindow
}

// inverseFifthRoot is within 7% of x^(-1/5), and falls steadily. The bits of a float are nearly its logarithm.
func inverseFifthRoot(x float64) float64 {
	const one = 0x3FF << 52
	return math.Float64frombits(one + one/5 - math.Float64bits(x)/5)
}

// attempt leaves the state after a step of h in the stepper, and returns the error as a share of what is allowed.
func (s *solver) attempt(h float64, isTiny bool) (worst float64) {
	elements, t := s.elements, s.t
	x := s.rate.state[:len(elements)]
	if s.recording {
		used, size := len(s.taken)*stages*len(x), stages*len(x)
		s.states = slices.Grow(s.states[:used], size)[:used+size]
		s.record = s.states[used:]
		for i := range elements {
			s.record[i] = elements[i].y
		}
	}
	for i := range elements {
		e := &elements[i]
		x[i] = e.y + h*a21*e.k[0]
	}
	s.evaluate(1, t+c2*h)
	for i := range elements {
		e := &elements[i]
		x[i] = e.y + h*a31*e.k[0] + h*a32*e.k[1]
	}
	s.evaluate(2, t+c3*h)
	for i := range elements {
		e := &elements[i]
		x[i] = e.y + h*(a41*e.k[0]+a42*e.k[1]) + h*a43*e.k[2]
	}
	s.evaluate(3, t+c4*h)
	for i := range elements {
		e := &elements[i]
		x[i] = e.y + h*(a51*e.k[0]+a52*e.k[1]+a53*e.k[2]) + h*a54*e.k[3]
	}
	s.evaluate(4, t+c5*h)
	for i := range elements {
		e := &elements[i]
		x[i] = e.y + h*(a61*e.k[0]+a62*e.k[1]+a63*e.k[2]+a64*e.k[3]) + h*a65*e.k[4]
	}
	s.evaluate(5, t+h)
	for i := range elements {
		e := &elements[i]
		x[i] = e.y + h*(b1*e.k[0]+b3*e.k[2]+b4*e.k[3]+b5*e.k[4]) + h*b6*e.k[5]
	}
	s.evaluate(6, t+h)
	least := leastSize*s.largest + 1e-290
	for i := range elements {
		e := &elements[i]
		err := math.Abs(h * (e1*e.k[0] + e3*e.k[2] + e4*e.k[3] + e5*e.k[4] + e6*e.k[5] + e7*e.k[6]))
		switch {
		case !graph.IsFinite(x[i] + err):
			return math.Inf(1)
		// As an element leaves 0, no step may be short enough for its relative error. A tiny one does no harm.
		case e.y != 0 || !isTiny:
			if share := err / (Tolerance * ((math.Abs(e.y)+math.Abs(x[i]))/2 + least)); share > worst {
				worst = share
			}
		}
	}
	return worst
}

func (s *solver) accept(h float64) {
	for i, y := range s.rate.state {
		e := &s.elements[i]
		if e.y, e.k[0] = y, e.k[stages]; math.Abs(y) > s.largest {
			s.largest = math.Abs(y)
		}
	}
	if s.recording {
		s.taken = append(s.taken, span{s.t, h})
	}
}
