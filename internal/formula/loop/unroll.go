package loop

import (
	"math"

	"slicer/internal/formula/graph"
	"slicer/internal/formula/machine"
)

const (
	// A short step takes less time than passing its state on does, so several run as one.
	unrolledSteps = 16
	shortStep     = 100 // nodes
)

// unroll plans unrolledSteps steps in a row, or returns nil for a long step. The inputs are the fixed
// ones, the series of each given one, and the state. The results are the series of each element.
func (s *step) unroll() *machine.BodyPlan {
	nodes, b := graph.Sorted(s.results...), graph.NewBuilder()
	if len(nodes) > shortStep {
		return nil
	}
	stateAt := s.givenAt + unrolledSteps*len(s.given)
	point := b.Param(0, stateAt+len(s.results), math.Inf(-1), math.Inf(1), false)
	state, series := make([]node, len(s.results)), make([]node, unrolledSteps*len(s.results))
	for k := range state {
		state[k] = b.Slice(point, stateAt+k, 1)
	}
	copies := map[node]node{}
	for t := range unrolledSteps {
		for _, n := range nodes {
			switch {
			case n.IsConst():
				copies[n] = b.Datum(n.Data)
			case n.Op != graph.Param:
				args := make([]node, len(n.Args))
				for i, arg := range n.Args {
					args[i] = copies[arg]
				}
				copies[n] = b.With(n, args)
			case n.Offset+n.Len <= s.givenAt:
				copies[n] = b.Slice(point, n.Offset, n.Len)
			case !n.IsScalar(): // rewriting has joined neighbours, which are no longer that
				return nil
			case n.Offset < s.stateAt:
				copies[n] = b.Slice(point, s.givenAt+(n.Offset-s.givenAt)*unrolledSteps+t, 1)
			default:
				copies[n] = state[n.Offset-s.stateAt]
			}
		}
		for k, result := range s.results {
			state[k], series[k*unrolledSteps+t] = copies[result], copies[result]
		}
	}
	return new(machine.NewBodyPlan(point.Len, s.givenAt, series...))
}

// runUnrolled takes as many steps as fill whole runs of the unrolled body, and returns their number.
// It moves state on with them.
func (s *scanner) runUnrolled(state []float64, steps int) (done int) {
	m, fixed := s.unrolled, s.forward.fixed
	copy(m.Inputs, fixed)
	m.Prepare()
	inputs, own := m.Inputs[len(fixed):], m.Inputs[len(m.Inputs)-len(state):]
	for ; done+unrolledSteps <= steps; done += unrolledSteps {
		for j, given := range s.given {
			copy(inputs[j*unrolledSteps:], given[done:][:unrolledSteps])
		}
		copy(own, state)
		m.Step()
		for k := range state {
			series := s.series[k*steps+done:][:unrolledSteps]
			for t, result := range m.Outputs[k*unrolledSteps:][:unrolledSteps] {
				series[t] = *result
			}
			state[k] = series[unrolledSteps-1]
		}
	}
	return done
}
