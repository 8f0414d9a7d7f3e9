package loop

import (
	"math"
	"slices"
	"sync"

	"slicer/internal/formula/gradient"
	"slicer/internal/formula/graph"
	"slicer/internal/formula/machine"
	"slicer/internal/formula/optimize"
)

// step is the compiled part of a body that runs in the loop. It is immutable.
//
// Its inputs are, end to end: the values that stay fixed, the scalars that are given
// for each step, and the state. Its reverse also takes the adjoint of each result.
type step struct {
	fixed, given []node // in the graph that holds the loop
	isData       []bool // for each of given
	givenAt      int    // where each kind of input starts
	stateAt      int
	adjointAt    int
	jumps, ties  bool

	builder *graph.Builder
	point   node // all the inputs
	results []node
	plan    machine.BodyPlan
	reverse [2]func() machine.BodyPlan // plain and guarded, compiled on first use
}

// compile makes a step of the scalars in results. isGiven picks the parts that are not computed
// in the loop though they vary, and isData says which of those no parameter can change.
func (y *Body) compile(results, state []node, isGiven, isData func(n node) bool) *step {
	s := &step{builder: graph.NewBuilder()}
	y.findInputs(s, results, isGiven)
	for _, input := range s.given {
		s.isData = append(s.isData, isData(input))
	}
	offsets, count := map[node]int{}, 0
	for _, input := range slices.Concat(s.fixed, s.given, state) {
		offsets[input], count = count, count+input.Len
	}
	s.adjointAt, s.stateAt, s.givenAt = count, count-len(state), count-len(state)-len(s.given)
	s.point = s.builder.Param(0, count+len(results), math.Inf(-1), math.Inf(1), false)

	copies, moves := map[node]node{}, map[node]bool{}
	var copyOf func(n node) node
	copyOf = func(n node) node {
		if copies[n] != nil {
			return copies[n]
		}
		switch offset, isInput := offsets[n]; {
		case isInput:
			copies[n], moves[n] = s.builder.Slice(s.point, offset, n.Len), offset < s.givenAt || offset >= s.stateAt || !s.isData[offset-s.givenAt]
		case n.IsConst():
			copies[n] = s.builder.Datum(n.Data)
		default:
			args := make([]node, len(n.Args))
			for i, arg := range n.Args {
				args[i] = copyOf(arg)
				moves[n] = moves[n] || moves[arg]
				s.noteUse(n.Op, i, moves[arg])
			}
			copies[n] = s.builder.With(n, args)
		}
		return copies[n]
	}
	for _, result := range results {
		s.results = append(s.results, copyOf(result))
	}
	s.finish()
	return s
}

func (y *Body) findInputs(s *step, results []node, isGiven func(n node) bool) {
	seen := map[node]bool{}
	noteFixed := func(nodes []node) {
		for _, n := range nodes {
			if !y.varies(n) && !n.IsConst() && !seen[n] {
				seen[n], s.fixed = true, append(s.fixed, n)
			}
		}
	}
	noteFixed(results)
	y.walk(func(n node) bool {
		if n.IsScalar() && isGiven(n) {
			s.given = append(s.given, n)
			return false
		}
		noteFixed(n.Args)
		return true
	}, results...)
}

// noteUse records what argument i of an operation means for the gradient and for rewriting.
func (s *step) noteUse(op graph.Op, i int, moves bool) {
	info := op.Info()
	isSign := op == graph.Polarity || op == graph.GammaPolarity || op == graph.SumPolarity // beside a size that is 0 where it changes
	s.jumps = s.jumps || moves && info.Jumps && !isSign
	s.ties = s.ties || moves && (info.Jumps || i < info.Counts || info.Edges&(1<<i) != 0 || op == graph.Pick && i == 1)
}

func (s *step) finish() {
	// Each result is the state of the next step, and so stands under any comparison in the body.
	if !s.jumps {
		for k, result := range s.results {
			s.results[k] = optimize.Careful(s.builder, result)
		}
	}
	s.plan = machine.NewBodyPlan(s.adjointAt, s.givenAt, s.results...)
	for i := range s.reverse {
		s.reverse[i] = sync.OnceValue(func() machine.BodyPlan { return s.differentiate(i == 1) })
	}
}

// work estimates the nanoseconds of one step, with its inputs and results.
func (s *step) work() float64 { return 3 + s.plan.Work() + float64(len(s.given)+2*len(s.results)) }

// routine describes a loop round the step.
func (s *step) routine(work float64, bind func(dst []float64, args [][]float64, round graph.Rounder) graph.Runner) *graph.Routine {
	return &graph.Routine{Bind: bind, Work: work, Jumps: s.jumps, Ties: s.ties, Rounds: true}
}

// differentiate plans the adjoint of each input, with 0 for data.
func (s *step) differentiate(guarded bool) machine.BodyPlan {
	b := s.builder.Unlimited()
	total := b.Number(0)
	for k, result := range s.results {
		total = b.Apply(graph.Add, total, b.Apply(graph.Mul, b.Slice(s.point, s.adjointAt+k, 1), result))
	}
	adjoints := slices.Repeat([]node{b.Number(0)}, s.point.Len)
	for _, part := range gradient.Of(b, total, guarded) {
		for i := range part.Node.Len {
			adjoints[part.Offset+i] = b.Apply(graph.Add, adjoints[part.Offset+i], b.Slice(part.Node, i, 1))
		}
	}
	for j, isData := range s.isData {
		if isData {
			adjoints[s.givenAt+j] = b.Number(0)
		}
	}
	return machine.NewBodyPlan(s.point.Len, s.givenAt, adjoints[:s.adjointAt]...)
}

// stepper is a step, or its reverse, tied to memory.
type stepper struct {
	*machine.Body
	rounded func() // if set, it stands in for the machine
	fixed   []float64
	given   []float64
	state   []float64
	adjoint []float64 // only in reverse
}

func (s *step) newStepper(body *machine.Body) *stepper {
	in := body.Inputs
	return &stepper{Body: body, fixed: in[:s.givenAt], given: in[s.givenAt:s.stateAt], state: in[s.stateAt:s.adjointAt], adjoint: in[s.adjointAt:]}
}

func (s *step) forward(round graph.Rounder) *stepper {
	m := s.newStepper(machine.NewBody(s.plan))
	if round != nil {
		m.rounded = s.interpret(m.Body, round)
	}
	return m
}

// backward's outputs are the adjoints of the forward inputs, in their order.
func (s *step) backward(guarded bool) *stepper {
	return s.newStepper(machine.NewBody(s.reverse[int(graph.Truth(guarded))]()))
}

// begin loads the fixed inputs.
func (m *stepper) begin(fixed [][]float64) {
	rest := m.fixed
	for _, values := range fixed {
		rest = rest[copy(rest, values):]
	}
	m.Prepare()
}

func (m *stepper) run() {
	if m.rounded != nil {
		m.rounded()
	} else {
		m.Step()
	}
}

// addFixed adds the adjoints of the fixed inputs to their totals.
func (m *stepper) addFixed(totals []float64) {
	for i, adjoint := range m.Outputs[:len(totals)] {
		totals[i] += *adjoint
	}
}

// split copies the start of values to the parts, end to end.
func split(parts [][]float64, values []float64) {
	for _, part := range parts {
		values = values[copy(part, values):]
	}
}

// interpret returns a function that runs the step node by node, with each result
// passed through round. It points the body's outputs at its own.
func (s *step) interpret(body *machine.Body, round graph.Rounder) func() {
	values := map[node]graph.View{}
	var ops []func()
	for _, n := range graph.Sorted(s.results...) {
		out := n.Data
		if n.Op == graph.Param {
			out = body.Inputs[n.Offset:][:n.Len]
		} else if !n.IsConst() {
			out = make([]float64, n.Len)
		}
		values[n] = &out
		args := make([]graph.View, len(n.Args))
		for i, arg := range n.Args {
			args[i] = values[arg]
		}
		switch {
		case len(args) == 0:
		case n.IsScalar() && n.Op.Elementwise() && n.Op != graph.Combine:
			ops = append(ops, func() {
				var x [4]float64
				for i, arg := range args {
					x[i] = (*arg)[0]
				}
				out[0] = round(n.Op, x, len(args), n.Op.Info().Scalar(x[0], x[1], x[2], x[3]))
			})
		default:
			ops = append(ops, graph.Bind(n, &out, args))
		}
	}
	for k, result := range s.results {
		body.Outputs[k] = &(*values[result])[0]
	}
	return func() {
		for _, op := range ops {
			op()
		}
	}
}
