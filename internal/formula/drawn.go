package formula

import (
	"math"
	"slices"

	"slicer/internal/formula/distribution"
	"slicer/internal/formula/graph"
)

// drawnValue is a value that a prediction simulates afresh for each draw, such as the next state of a series.
// It has coordinates of its own, after those of the model's parameters.
type drawnValue struct {
	value
	law *law
}

// lowerDrawn gives a value the shape of its distribution's arguments.
func (l *lowerer) lowerDrawn(d *derivation) value {
	from := l.lowerLaw(l.readLaw(d.tree, true), asTyped)
	rows, one := l.lawShape(from)
	p := Param{Name: d.Name, Shape: slices.Concat(rows.shape, one.shape), Lower: math.Inf(-1), Upper: math.Inf(1), Integer: from.discrete(), Declared: d.Formula}
	switch {
	case from.form == censored:
		l.fail(0, "only data can be censored; draw from the distribution inside")
	case from.rank() > 0 && (one.shape == nil || from.discrete()):
		l.fail(0, "the arguments of %s do not give the size or the total of a draw, so it can be simulated only as a statement of the model", from.first().syntax.Text)
	case len(p.Shape) > 2 || elements(p.Shape) == 0:
		l.fail(0, "a drawn value is a scalar, a vector or a matrix with some elements, and this would be %s; check the arguments", describe(p.Shape))
	}
	from.walk(func(part *law) {
		if fault := l.argumentFault(part, variate{syntax: d.tree}); fault != nil {
			refuse(fault)
		}
	})
	if p.Labels = rows.labels; one.shape != nil {
		p.Labels[len(rows.shape)] = one.labels[0]
	}
	v := value{node: l.allocate(p), shape: p.Shape, labels: p.Labels}
	l.params, l.drawn = append(l.params, p), append(l.drawn, drawnValue{v, from})
	return v
}

// modelParams leaves out the drawn values.
func (l *lowerer) modelParams() []Param { return l.params[:len(l.model.Params)] }

// drawnArguments lists what the drawn values read.
func (l *lowerer) drawnArguments() (roots []*graph.Node) {
	for _, d := range l.drawn {
		roots = append(roots, argumentsOf(d.law)...)
	}
	return roots
}

// planDrawnValues must come after the effects of new labels are planned, which they may read.
func (pr *prediction) planDrawnValues() {
	for _, d := range pr.l.drawn {
		e := &effect{coordinates: coordinatesOf(d.node), lower: math.Inf(-1), upper: math.Inf(1)}
		for i := range e.coordinates {
			e.fresh = append(e.fresh, i)
		}
		e.prepare(pr.l, d.law, d.value)
		pr.effects = append(pr.effects, e)
	}
}

// prepare compiles the simulation of y.
func (e *effect) prepare(l *lowerer, d *law, y value) {
	e.arguments = l.newEvaluator(argumentsOf(d))
	e.simulator, _ = newSimulator(d, e.arguments.memory)
	e.drawn = distribution.Array{Shape: y.shape, Data: make([]float64, y.node.Len)}
}
