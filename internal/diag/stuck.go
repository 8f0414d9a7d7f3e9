package diag

import (
	"math"
	"slices"

	"slicer/internal/vec"
)

// minStay is the shortest run of equal draws that can be suspect.
const minStay = 10

// examineValues looks for what needs no statistics of mixing: draws that are
// not finite, and chains that stay put. It also settles a constant variable,
// which is healthy: a sharp integer parameter has one right value.
func (j judge) examineValues(chains [][]float64) (finding Finding, settled bool) {
	draws := Variable{Chains: chains}.Len()
	finding = Finding{Chains: len(chains), Draws: draws}
	var longest stay
	for _, chain := range chains {
		if movesFreely(chain) {
			continue
		}
		stay, finite := longestStay(chain)
		if !finite {
			finding.Fault = NotFinite
			finding.Count, finding.Value = countNotFinite(chains)
			return finding, true
		}
		if stay.length > longest.length {
			longest = stay
		}
	}
	if longest.length < minStay {
		return finding, draws == 0
	}
	elsewhere := draws
	for _, chain := range chains {
		for _, x := range chain {
			elsewhere -= count(x == longest.value)
		}
	}
	if elsewhere == 0 {
		return finding, true
	}
	if j.staysTooLong(longest, elsewhere, draws) {
		finding.Fault, finding.Count, finding.Value = Stuck, longest.length, longest.value
	}
	return finding, finding.Fault == Stuck
}

// movesFreely is a quick proof that a chain is finite and has no stay of
// minStay, which would cover two neighbouring multiples of half that.
func movesFreely(chain []float64) bool {
	const step = minStay / 2
	for i := step; i < len(chain); i += step {
		if chain[i] == chain[i-step] {
			return false
		}
	}
	sum := vec.Sum(chain)
	return sum-sum == 0
}

// stay is a run of equal draws.
type stay struct {
	value       float64
	length      int
	chainLength int
}

func longestStay(chain []float64) (longest stay, finite bool) {
	longest.chainLength = len(chain)
	length, previous := 0, math.NaN()
	for _, x := range chain {
		if x-x != 0 {
			return longest, false
		}
		length = length*count(x == previous) + 1
		if length > longest.length {
			longest.value, longest.length = x, length
		}
		previous = x
	}
	return longest, true
}

// staysTooLong weighs a stay against the draws that have other values. Where
// those are rare, as for a sharp discrete variable, long stays are expected.
func (j judge) staysTooLong(s stay, elsewhere, draws int) bool {
	if s.length == s.chainLength && elsewhere == draws-s.length {
		return true // a whole chain sits on a value that no other chain visits
	}
	if 100*s.length < s.chainLength {
		return false
	}
	// The chance that so many independent visits elsewhere leave so wide a gap.
	visits := float64(elsewhere) / healthyTailTime
	return (visits+1)*math.Pow(1-float64(s.length)/float64(draws), visits) < j.chance
}

func countNotFinite(chains [][]float64) (n int, first float64) {
	for _, chain := range slices.Backward(chains) {
		for _, x := range slices.Backward(chain) {
			if x-x != 0 {
				n, first = n+1, x
			}
		}
	}
	return n, first
}
