package loop

import (
	"math"

	"slicer/internal/special"
	"slicer/internal/vec"
)

// forwardInLogs is the forward algorithm for a model in which a state can be out of reach, or nearly.
func (h *hmm) forwardInLogs() {
	states, times := h.states, h.times
	vec.Log(h.logTransitions, h.transitions)
	for j, chance := range h.first {
		h.alpha[j] = special.Log(chance) + h.logOutputs[j*times]
	}
	for t := 1; t < times; t++ {
		before, logChances := h.alpha[(t-1)*states:][:states], h.logTransitions[(t-1)*h.stride:]
		for j := range states {
			for i, alpha := range before {
				h.terms[i] = alpha + logChances[i*states+j]
			}
			h.alpha[t*states+j] = logSum(h.terms) + h.logOutputs[j*times+t]
		}
	}
	*h.logp = logSum(h.alpha[(times-1)*states:])
}

// logSum is log(sum(exp(terms))). It spends nothing on terms too small to count, which here are most.
func logSum(terms []float64) float64 {
	const negligible = -45
	top := terms[0]
	for _, term := range terms[1:] {
		top = max(top, term)
	}
	total := 0.0
	for _, term := range terms {
		if term == top {
			total++
		} else if term-top > negligible {
			total += special.Exp(term - top)
		}
	}
	if total == 1 {
		return top
	}
	return top + special.Log(total)
}

func (h *hmm) backwardInLogs(ofOutputs, ofTransitions, ofFirst, logBeta, logWeights []float64) {
	states, times := h.states, h.times
	vec.Fill(logBeta, -*h.logp)
	for t := times - 1; ; t-- {
		for j, alpha := range h.alpha[t*states:][:states] {
			ofOutputs[j*times+t], logWeights[j] = alpha+logBeta[j], h.logOutputs[j*times+t]+logBeta[j]
		}
		if t == 0 {
			break
		}
		for i, alpha := range h.alpha[(t-1)*states:][:states] {
			row := (t-1)*h.stride + i*states
			for j, weight := range logWeights {
				h.terms[j] = h.logTransitions[row+j] + weight
				ofTransitions[row+j] += slopeOfChance(h.transitions[row+j], alpha+weight)
			}
			logBeta[i] = logSum(h.terms)
		}
	}
	vec.Exp(ofOutputs, ofOutputs)
	for j, weight := range logWeights {
		ofFirst[j] = slopeOfChance(h.first[j], weight)
	}
}

// slopeOfChance is exp(logSlope). A chance of exactly 0 cannot move, and its slope may overflow, so it gets none.
func slopeOfChance(chance, logSlope float64) float64 {
	if chance == 0 || math.IsInf(logSlope, -1) {
		return 0
	}
	return special.Exp(logSlope)
}
