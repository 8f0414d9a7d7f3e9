package formula

import (
	"math/rand/v2"
	"slices"

	"slicer/internal/formula/distribution"
	"slicer/internal/formula/graph"
	"slicer/internal/formula/machine"
)

// Predictor computes a row of output from one draw. It belongs to one goroutine.
type Predictor struct {
	Outputs  []Predicted
	Inputs   []Input // one for each element of the model's parameters, in order
	Notes    []string
	Warnings []string

	point   []float64
	effects []*effect // in the order in which they must be drawn
	values  *evaluator
	copies  []*simulator // one for each output; nil if the values are the output
}

// Predicted is one variable of the output.
type Predicted struct {
	Output
	Statement  Source    // that it is a copy of, if any
	IsPart     bool      // it is a run of a column's rows, such as y[5:] or y[0], and shares that column's name
	First      int       // the position of such a run in its column
	Observed   []float64 // nil if there is nothing to compare it with
	Discrete   bool
	Censored   bool     // some observed values are lower bounds
	IsBound    []bool   // which of the observed values are; nil if that is not known
	Categories []string // the labels that its values stand for, if they are text

	start   []float64 // what a simulator needs to find in its place, such as a multinomial's totals
	numbers []float64 // what its values stand for, if they are labels that are numbers
	shift   float64   // what its left side takes from the column, as in rating - 1
}

// Input is one element of a parameter.
type Input struct {
	Needed bool
	at     int // in the point, which also holds the effects of new labels
}

// evaluator computes some nodes into one stretch of memory.
type evaluator struct {
	machine *machine.Machine
	memory  []float64
}

func (l *lowerer) newEvaluator(roots []*graph.Node) *evaluator {
	plan, size := machine.NewPlan(l.dimension, roots...), 0
	for _, root := range roots {
		size += root.Len
	}
	if l.b.Err() != nil || plan.Elements() > l.b.ElementLimit() || plan.Work() > maxWork {
		l.failTooLarge(0)
	}
	return &evaluator{machine.New(machine.NewPlan(l.dimension, l.b.Number(0)), plan, nil), make([]float64, size)}
}

// effect draws the elements of a vector whose labels the fit did not have, or a drawnValue.
type effect struct {
	arguments    *evaluator
	simulator    *simulator
	drawn        distribution.Array // the statement's left side
	coordinates  []int              // of each of its elements
	fresh        []int              // those of its elements that are new
	lower, upper float64
}

func (e *effect) draw(r *rand.Rand, point []float64) {
	e.arguments.machine.Derive(point, e.arguments.memory)
	univariate := e.simulator.isUnivariate()
	if !univariate {
		e.simulator.fill(r, e.drawn)
	}
	for _, i := range e.fresh {
		if univariate {
			e.drawn.Data[i] = e.simulator.draw(r, i, e.lower, e.upper)
		}
		point[e.coordinates[i]] = e.drawn.Data[i]
	}
}

// IsRandom reports whether a row depends on the seed.
func (p *Predictor) IsRandom() bool { return len(p.copies)+len(p.effects) > 0 }

// Row fills row with the outputs, end to end, for a draw that has a value for each Input.
func (p *Predictor) Row(r *rand.Rand, draw, row []float64) {
	for i, input := range p.Inputs {
		p.point[input.at] = draw[i]
	}
	for _, e := range p.effects {
		e.draw(r, p.point)
	}
	if p.copies == nil {
		p.values.machine.Derive(p.point, row)
		return
	}
	p.values.machine.Derive(p.point, p.values.memory)
	for i, s := range p.copies {
		out := &p.Outputs[i]
		y := row[:elements(out.Shape)]
		copy(y, out.start)
		s.fill(r, distribution.Array{Shape: out.Shape, Data: y})
		out.decode(y)
		row = row[len(y):]
	}
}

// decode turns values of the left side back into those that the data has.
func (p *Predicted) decode(y []float64) {
	if p.numbers == nil && p.shift == 0 {
		return
	}
	for i, x := range y {
		if y[i] += p.shift; x >= 0 && x < float64(len(p.numbers)) {
			y[i] = p.numbers[int(x)]
		}
	}
}

// OnLeft turns a simulated value into that of its statement's left side.
func (p *Predicted) OnLeft(x float64) float64 {
	if p.numbers != nil {
		return float64(slices.Index(p.numbers, x))
	}
	return x - p.shift
}
