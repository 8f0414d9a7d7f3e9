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
	mulMul     // a*b * c
	choose     // a != 0 ? b : c
	chooseLess // a < b ? c : d
	times
	less
	lessEqual
	and
	abs
	sqrt
	exp
	log
	logScale
	inverseScale
	overVariance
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
	case graph.LessEqual:
		in.code = lessEqual
	case graph.And:
		in.code = and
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
	case graph.OverVariance:
		in.code = overVariance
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

// linked is an instruction tied to one frame. Its addresses need no bounds checks.
type linked struct {
	code            opcode
	op              graph.Op
	step            int32
	dst, a, b, c, d *float64
}

func (f *frame) link(tape []instruction) []linked {
	m, out := f.memory, make([]linked, len(tape))
	for i, in := range tape {
		if in.code == runStep {
			out[i] = linked{code: runStep, step: in.a}
		} else {
			out[i] = linked{in.code, in.op, 0, &m[in.dst], &m[in.a], &m[in.b], &m[in.c], &m[in.d]}
		}
	}
	return out
}

// run executes a tape.
func (f *frame) run(tape []linked) {
	for i := range tape {
		in := &tape[i]
		switch in.code {
		case add:
			*in.dst = *in.a + *in.b
		case sub:
			*in.dst = *in.a - *in.b
		case mul:
			*in.dst = *in.a * *in.b
		case div:
			*in.dst = *in.a / *in.b
		case neg:
			*in.dst = -*in.a
		case mulAdd:
			*in.dst = *in.a**in.b + *in.c
		case mulSub:
			*in.dst = *in.c - *in.a**in.b
		case mulMul:
			*in.dst = *in.a * *in.b * *in.c
		case choose:
			from := in.c
			if *in.a != 0 {
				from = in.b
			}
			*in.dst = *from
		case chooseLess:
			from := in.d
			if *in.a < *in.b {
				from = in.c
			}
			*in.dst = *from
		case times:
			product := 0.0
			if *in.a != 0 {
				product = *in.a * *in.b
			}
			*in.dst = product
		case less:
			*in.dst = graph.Truth(*in.a < *in.b)
		case lessEqual:
			*in.dst = graph.Truth(*in.a <= *in.b)
		case and:
			*in.dst = graph.Truth(*in.a != 0 && *in.b != 0)
		case abs:
			*in.dst = math.Abs(*in.a)
		case sqrt:
			*in.dst = math.Sqrt(*in.a)
		case exp:
			*in.dst = special.Exp(*in.a)
		case log:
			*in.dst = special.Log(*in.a)
		case logScale:
			*in.dst = graph.LogOfScale(*in.a)
		case inverseScale:
			*in.dst = graph.InverseOfScale(*in.a)
		case overVariance:
			*in.dst = graph.PerVariance(*in.a, *in.b)
		case call1:
			*in.dst = in.op.Info().F1(*in.a)
		case call:
			*in.dst = in.op.Info().Scalar(*in.a, *in.b, *in.c, *in.d)
		case runStep:
			if s := &f.steps[in.step]; s.reads&f.changed != 0 {
				s.run()
			}
		}
	}
}
