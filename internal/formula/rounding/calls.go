package rounding

import (
	"math"

	"slicer/internal/formula/graph"
)

// call is the state of a step that runs a routine.
type call struct {
	plain graph.Runner
	perturbation
}

// bindCall lets a routine move each result inside its loop, if it can.
func (s *step) bindCall(plain, moved []graph.View) {
	s.call = &call{plain: graph.BindCall(s.node, &s.out.plain, plain, nil)}
	s.runPlain, s.runMoved = s.call.plain.Run, graph.BindCall(s.node, &s.out.moved, moved, s.call.round).Run
}

func (s *step) perturbCall(p perturbation) {
	switch s.call.perturbation = p; {
	case s.call.plain.Failure() != "": // which is no matter of rounding
		copy(s.out.moved, s.out.plain)
	case s.inputs != nil:
		s.perturbCompound(p)
	default:
		s.runMoved()
	}
}

func (c *call) round(op graph.Op, x [4]float64, arity int, y float64) float64 {
	a := operands(x)
	if arity == 1 {
		a[1] = a[0]
	}
	switch key := bitsOf(a[0]) + bitsOf(a[1]) + uint64(op); {
	case op.Info().Exact:
	case y == 0 || math.IsInf(y, 0):
		if leftRange(op, a, arity, y) {
			return c.intoRange(y, key)
		}
	case !isExact(op, &a, arity, y):
		return c.move(y, key)
	}
	return y
}
