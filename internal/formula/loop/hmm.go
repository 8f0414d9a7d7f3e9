package loop

import (
	"fmt"
	"math"
	"slices"

	"slicer/internal/formula/distribution"
	"slicer/internal/formula/graph"
	"slicer/internal/special"
	"slicer/internal/vec"
)

// HMM returns the log likelihood of a hidden Markov model. logOutputs holds the series of each state, end to end.
// transitions is one matrix, with a row for the state that is left, or one for each time after the first.
func HMM(b *graph.Builder, logOutputs, transitions, first node) node {
	states := first.Len
	bind := func(dst []float64, args [][]float64, _ graph.Rounder) graph.Runner {
		h := &hmm{logp: &dst[0], logOutputs: args[0], transitions: args[1], first: args[2], states: states, times: logOutputs.Len / states}
		h.outputs, h.alpha, h.shifts, h.terms = make([]float64, logOutputs.Len), make([]float64, logOutputs.Len), make([]float64, h.times), make([]float64, states)
		h.logTransitions = make([]float64, transitions.Len)
		if transitions.Len > states*states {
			h.stride = states * states
		}
		return h
	}
	return b.Call(&graph.Routine{Bind: bind, Work: 20 + float64(logOutputs.Len)*(2+0.7*float64(states))}, 1, logOutputs, transitions, first)
}

const (
	// The forward probabilities are scaled up when their sum falls below this.
	rescaleBelow = 1e-30
	// If no state is less likely than this before its output is seen, nothing that underflows can matter later.
	leastChance = 1e-140
)

// hmm runs the forward algorithm on scaled probabilities, or where those could underflow, on their logarithms.
type hmm struct {
	logp                           *float64
	logOutputs, transitions, first []float64
	states, times                  int
	stride                         int // from one time's transitions to the next

	inLogs         bool
	outputs        []float64 // scaled, and laid out like logOutputs
	alpha          []float64 // the forward probabilities, scaled or in logs, with a row for each time
	shifts, terms  []float64
	logTransitions []float64
}

func (h *hmm) Run() {
	if row, _ := h.badRow(); row != nil {
		*h.logp = math.NaN()
		return
	}
	if h.inLogs = !h.forward(); h.inLogs {
		h.forwardInLogs()
	}
}

// badRow returns a row that is no distribution, and its number among the transitions, or -1 for first.
func (h *hmm) badRow() (row []float64, number int) {
	for row, number = h.first, -1; distribution.IsProbabilities(row); row = h.transitions[number*h.states:][:h.states] {
		if number++; number*h.states == len(h.transitions) {
			return nil, 0
		}
	}
	return row, number
}

func (h *hmm) Failure() string {
	row, number := h.badRow()
	switch {
	case row == nil || slices.ContainsFunc(row, math.IsNaN):
		return ""
	case number < 0:
		return "first must " + distribution.Probabilities.Breach(row)
	}
	return fmt.Sprintf("%s must %s", NameRow(number, h.states, h.stride > 0), distribution.Probabilities.Breach(row))
}

// NameRow words a row of the transitions, which are several matrices or one.
func NameRow(number, states int, several bool) string {
	if several {
		return fmt.Sprintf("row %d of matrix %d of transitions", number%states, number/states)
	}
	return fmt.Sprintf("row %d of transitions", number)
}

// scaleOutputs makes the likeliest output of each time 1, and returns the log of all that it has divided by.
func (h *hmm) scaleOutputs() float64 {
	copy(h.shifts, h.logOutputs)
	for at := h.times; at < len(h.outputs); at += h.times {
		vec.Greater(h.shifts, h.shifts, h.logOutputs[at:])
	}
	for at := 0; at < len(h.outputs); at += h.times {
		vec.Sub(h.outputs[at:][:h.times], h.logOutputs[at:], h.shifts)
	}
	vec.Exp(h.outputs, h.outputs)
	return vec.Sum(h.shifts)
}

// forward reports false if its result may be wrong.
func (h *hmm) forward() bool {
	logp, total := h.scaleOutputs(), 0.0
	states, times, outputs := h.states, h.times, h.outputs
	for j, chance := range h.first {
		h.alpha[j] = chance * outputs[j*times]
		total += h.alpha[j]
	}
	if !(total >= leastChance) {
		return false
	}
	for t := 1; t < times; t++ {
		if total < rescaleBelow {
			logp += h.rescale(t-1, total)
		}
		before, now, chances := h.alpha[(t-1)*states:][:states], h.alpha[t*states:][:states], h.transitions[(t-1)*h.stride:]
		total = 0
		for j := range now {
			chance := 0.0
			for i, alpha := range before {
				chance += alpha * chances[i*states+j]
			}
			if !(chance >= leastChance) {
				return false
			}
			now[j] = chance * outputs[j*times+t]
			total += now[j]
		}
	}
	*h.logp = logp + special.Log(total)
	return graph.IsFinite(*h.logp)
}

// rescale divides the outputs of time t, and so its forward probabilities, by total.
func (h *hmm) rescale(t int, total float64) float64 {
	for j := range h.states {
		h.alpha[t*h.states+j] /= total
		h.outputs[j*h.times+t] /= total
	}
	return special.Log(total)
}

func (h *hmm) Reverse(args [][]float64, result []float64, _ bool) func() {
	beta, weights := make([]float64, h.states), make([]float64, h.states)
	return func() {
		clear(args[1])
		switch {
		case !graph.IsFinite(*h.logp):
		case h.inLogs:
			h.backwardInLogs(args[0], args[1], args[2], beta, weights)
		default:
			h.backward(args[0], args[1], args[2], beta, weights)
		}
		if result[0] != 1 {
			for _, adjoint := range args {
				vec.MulScalar(adjoint, adjoint, result[0])
			}
		}
	}
}

// backward carries beta, the adjoint of the forward probabilities, from the last time to the first.
func (h *hmm) backward(ofOutputs, ofTransitions, ofFirst, beta, weights []float64) {
	states, times := h.states, h.times
	vec.Fill(beta, 1/vec.Sum(h.alpha[(times-1)*states:]))
	for t := times - 1; ; t-- {
		for j, alpha := range h.alpha[t*states:][:states] {
			ofOutputs[j*times+t], weights[j] = alpha*beta[j], h.outputs[j*times+t]*beta[j]
		}
		if t == 0 {
			break
		}
		at := (t - 1) * h.stride
		for i, alpha := range h.alpha[(t-1)*states:][:states] {
			chances, adjoints, total := h.transitions[at+i*states:][:len(weights)], ofTransitions[at+i*states:][:len(weights)], 0.0
			for j, weight := range weights {
				total += chances[j] * weight
				adjoints[j] += alpha * weight
			}
			beta[i] = total
		}
	}
	copy(ofFirst, weights)
}
