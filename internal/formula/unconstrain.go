package formula

import (
	"fmt"
	"math"
	"slices"

	"slicer/internal/formula/distribution"
	"slicer/internal/formula/graph"
	"slicer/internal/formula/machine"
)

// constraints converts between a point and the declared values of the parameters.
type constraints struct {
	parameters          []*parameter
	logJacobian, values *machine.Plan
}

// planConstraints returns nil if every parameter is its own coordinates.
func (l *lowerer) planConstraints() *constraints {
	if len(l.constrained) == 0 {
		return nil
	}
	values := make([]*graph.Node, len(l.parameters))
	for i, p := range l.parameters {
		if values[i] = p.node; p.node == nil {
			values[i] = p.free[0]
		}
	}
	return &constraints{l.parameters, machine.NewPlan(l.dimension, l.logJacobian()), machine.NewPlan(l.dimension, values...)}
}

// NewConstrainer returns a machine whose Derive writes the declared values of all the parameters, and whose
// Eval is the log Jacobian that the program's density includes. It is nil if no parameter is constrained.
func (p *Program) NewConstrainer() *Machine {
	if p.constraints == nil {
		return nil
	}
	return machine.New(p.constraints.logJacobian, p.constraints.values, nil)
}

// A StartError says why a parameter cannot have the values given. Its text follows the parameter's name.
type StartError struct {
	Param  string
	Reason string
}

func (e *StartError) Error() string { return e.Param + " " + e.Reason }

// Unconstrain returns the point at which the parameters have these declared values.
// NaN stands for a value that is not given, and for a coordinate that then stays open.
func (p *Program) Unconstrain(values []float64) ([]float64, *StartError) {
	if p.constraints == nil {
		return values, nil
	}
	x := slices.Repeat([]float64{math.NaN()}, p.dimension)
	given := map[*parameter][]float64{}
	var waiting []*parameter
	for _, param := range p.constraints.parameters {
		own := values[:elements(param.Shape)]
		if values = values[len(own):]; param.node == nil {
			copy(x[param.first:], own)
		} else if slices.ContainsFunc(own, graph.IsFinite) {
			given[param], waiting = own, append(waiting, param)
		}
	}
	// A parameter waits until its bounds are known.
	for len(waiting) > 0 {
		var later []*parameter
		for _, param := range waiting {
			lower, upper := p.boundAt(x, param.lower, math.Inf(-1)), p.boundAt(x, param.upper, math.Inf(1))
			if param.Integer {
				lower, upper = []float64{math.Inf(-1)}, []float64{math.Inf(1)} // the density tests them
			} else if slices.ContainsFunc(slices.Concat(lower, upper), math.IsNaN) {
				later = append(later, param)
				continue
			}
			free, reason := param.unconstrain(given[param], lower, upper)
			if reason != "" {
				return nil, &StartError{param.Name, reason}
			}
			copy(x[param.first:], free)
		}
		if len(later) == len(waiting) {
			return nil, &StartError{later[0].Name, "has a bound that depends on other parameters, so those need a start too; give each an --init"}
		}
		waiting = later
	}
	return x, nil
}

func (p *Program) boundAt(x []float64, bound *graph.Node, absent float64) []float64 {
	switch {
	case bound == nil:
		return []float64{absent}
	case bound.IsConst():
		return bound.Data
	}
	values := make([]float64, bound.Len)
	machine.New(p.constraints.logJacobian, machine.NewPlan(p.dimension, bound), nil).Derive(x, values)
	return values
}

func (p *parameter) unconstrain(values, lower, upper []float64) (free []float64, reason string) {
	if p.Constraint != Unconstrained {
		if reason = p.breach(values); reason != "" {
			return nil, reason
		}
	}
	switch p.Constraint {
	case Simplex:
		for row := range slices.Chunk(values, lastOf(p.Shape)) {
			free = append(free, distribution.FreeOfSimplex(row)...)
		}
		return free, ""
	case SumToZero:
		return distribution.FreeOfZeroSum(values), ""
	case Correlation:
		return distribution.FreeOfCorrelation(values), ""
	}
	for i, x := range values {
		low, high := lower[i%len(lower)], upper[i%len(upper)]
		switch {
		case x <= low:
			return nil, fmt.Sprintf("cannot start at %v: that is not above its lower bound, %.9g", x, low)
		case x >= high:
			return nil, fmt.Sprintf("cannot start at %v: that is not below its upper bound, %.9g", x, high)
		case !p.hasMovingBound() || p.Integer:
		case p.lower == nil:
			x -= high
		case p.upper == nil:
			x -= low
		default:
			x = (x - low) / (high - low)
		}
		free = append(free, x)
	}
	if p.Constraint == Ordered {
		free = append(free[:1], distribution.StepsOfIncreasing(values, upper[0])...)
	}
	return free, ""
}

func (p *parameter) breach(values []float64) string {
	declared := "is declared `" + Keywords[p.Constraint] + "`, so "
	if slices.ContainsFunc(values, math.IsNaN) {
		return declared + "its start needs every element; give them all at once"
	}
	width, subject := len(values), "its start"
	if p.Constraint == Simplex && len(p.Shape) == 2 {
		width, subject = p.Shape[1], "each row of its start"
	}
	for row := range slices.Chunk(values, width) {
		if breach := p.Constraint.Breach(row); breach != "" {
			return declared + subject + " must " + breach
		}
	}
	return ""
}
