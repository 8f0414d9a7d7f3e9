package machine

import (
	"math"

	"slicer/internal/formula/graph"
	"slicer/internal/special"
)

// opcode is a scalar instruction. The commonest operations have their own;
// the rest go through their function in the graph's table.
type opcode uint8

const (
	add opcode = iota
	sub
	mul
	div
	neg
	mulAdd     // a*b + c
	mulSub     // c - a*b
	choose     // a != 0 ? b : c
	chooseLess // a < b ? c : d
	times
	less
	abs
	sqrt
	exp
	log
	logScale
	inverseScale
	call1
	call
	runStep // a numbers the step
)

// instruction reads and writes cells of a frame's memory.
type instruction struct {
	code            opcode
	op              graph.Op
	dst, a, b, c, d int32
}

// encode returns the instruction for an element-wise operation on the given cells.
func encode(op graph.Op, dst int32, cells []int32) instruction {
	var x [4]int32
	copy(x[:], cells)
	in := instruction{code: call, op: op, dst: dst, a: x[0], b: x[1], c: x[2], d: x[3]}
	switch op {
	case graph.Add:
		in.code = add
	case graph.Sub:
		in.code = sub
	case graph.Mul:
		in.code = mul
	case graph.Square:
		in.code, in.b = mul, in.a
	case graph.Div:
		in.code = div
	case graph.Neg:
		in.code = neg
	case graph.Select:
		in.code = choose
	case graph.Times:
		in.code = times
	case graph.Less:
		in.code = less
	case graph.Abs:
		in.code = abs
	case graph.Sqrt:
		in.code = sqrt
	case graph.Exp:
		in.code = exp
	case graph.Log:
		in.code = log
	case graph.LogScale:
		in.code = logScale
	case graph.InverseScale:
		in.code = inverseScale
	default:
		if op.Info().F1 != nil {
			in.code = call1
		}
	}
	return in
}

// appendScalar adds the instructions for one element of an element-wise node.
func appendScalar(tape []instruction, op graph.Op, dst int32, cells []int32) []instruction {
	if op != graph.Combine {
		return append(tape, encode(op, dst, cells))
	}
	k, total := len(cells)/2, cells[0]
	for j := 1; j <= k; j++ {
		tape = append(tape, instruction{code: mulAdd, dst: dst, a: cells[j], b: cells[k+j], c: total})
		total = dst
	}
	return tape
}

// run executes a tape.
func (f *frame) run(tape []instruction) {
	m := f.memory
	for i := range tape {
		in := &tape[i]
		switch in.code {
		case add:
			m[in.dst] = m[in.a] + m[in.b]
		case sub:
			m[in.dst] = m[in.a] - m[in.b]
		case mul:
			m[in.dst] = m[in.a] * m[in.b]
		case div:
			m[in.dst] = m[in.a] / m[in.b]
		case neg:
			m[in.dst] = -m[in.a]
		case mulAdd:
			m[in.dst] = m[in.a]*m[in.b] + m[in.c]
		case mulSub:
			m[in.dst] = m[in.c] - m[in.a]*m[in.b]
		case choose:
			from := in.c
			if m[in.a] != 0 {
				from = in.b
			}
			m[in.dst] = m[from]
		case chooseLess:
			from := in.d
			if m[in.a] < m[in.b] {
				from = in.c
			}
			m[in.dst] = m[from]
		case times:
			product := 0.0
			if m[in.a] != 0 {
				product = m[in.a] * m[in.b]
			}
			m[in.dst] = product
		case less:
			m[in.dst] = graph.Truth(m[in.a] < m[in.b])
		case abs:
			m[in.dst] = math.Abs(m[in.a])
		case sqrt:
			m[in.dst] = math.Sqrt(m[in.a])
		case exp:
			m[in.dst] = special.Exp(m[in.a])
		case log:
			m[in.dst] = special.Log(m[in.a])
		case logScale:
			m[in.dst] = graph.LogOfScale(m[in.a])
		case inverseScale:
			m[in.dst] = graph.InverseOfScale(m[in.a])
		case call1:
			m[in.dst] = in.op.Info().F1(m[in.a])
		case call:
			m[in.dst] = in.op.Info().Scalar(m[in.a], m[in.b], m[in.c], m[in.d])
		case runStep:
			if s := &f.steps[in.a]; s.reads&f.changed != 0 {
				s.run()
			}
		}
	}
}
