package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func (e *emitter) newLabel(name string) string {
	e.labels++
	return fmt.Sprintf("%s%d", name, e.labels)
}

func (e *emitter) clone(r reg.Register) reg.Register {
	dst := e.GP64()
	e.MOVQ(r, dst)
	return dst
}

func (e *emitter) advance(pointer, floats reg.Register) { e.LEAQ(element(pointer, floats), pointer) }

// repeat runs body count times, which may be none.
func (e *emitter) repeat(count reg.Register, body func()) {
	top, done := e.newLabel("repeat"), e.newLabel("repeated")
	left := e.clone(count)
	e.TESTQ(left, left)
	e.JZ(operand.LabelRef(done))
	e.Label(top)
	body()
	e.DECQ(left)
	e.JNZ(operand.LabelRef(top))
	e.Label(done)
}

// A sweep walks over a length: by several vectors, then by one, then by one partial vector.
type sweep struct {
	body func(index reg.Register)
	// widen and narrow, if set, run before and after the widest loop, and only if it runs.
	widen, narrow func()
	// doubled puts a loop of twice the width first, for a body that needs few registers.
	doubled bool
}

func (e *emitter) sweep(length reg.Register, s sweep) {
	index, left := e.GP64(), e.clone(length)
	e.XORQ(index, index)
	stage := func(ways int, before, after func()) {
		top, done := e.newLabel("loop"), e.newLabel("looped")
		stride := operand.U8(ways * e.set.lanes)
		e.CMPQ(left, stride)
		e.JL(operand.LabelRef(done))
		if before != nil {
			before()
		}
		e.Label(top)
		e.ways = ways
		s.body(index)
		e.ways = 1
		e.ADDQ(stride, index)
		e.SUBQ(stride, left)
		e.CMPQ(left, stride)
		e.JGE(operand.LabelRef(top))
		if after != nil {
			after()
		}
		e.Label(done)
	}
	if s.doubled {
		stage(2*e.unroll, nil, nil)
	}
	stage(e.unroll, s.widen, s.narrow)
	stage(1, nil, nil)

	done := e.newLabel("swept")
	e.TESTQ(left, left)
	e.JZ(operand.LabelRef(done))
	e.tail = e.newTail(left)
	s.body(index)
	e.tail = nil
	e.Label(done)
}

// operands gives the elements in flight of each slice, and each scalar, in the order declared.
type operands func(index reg.Register) []value

// parameters reads the named parameters; scalars are told apart by their type.
func (e *emitter) parameters(names []string) operands {
	bases, scalars := map[string]reg.Register{}, map[string]value{}
	for _, name := range names {
		if _, err := e.Param(name).Resolve(); err == nil {
			scalars[name] = e.scalar(name)
		} else {
			bases[name] = e.base(name)
		}
	}
	return func(index reg.Register) []value {
		values := make([]value, len(names))
		for i, name := range names {
			if values[i] = scalars[name]; values[i] == nil {
				e.prefetch(element(bases[name], index))
				values[i] = e.load(element(bases[name], index))
			}
		}
		return values
	}
}

// A total is one running result of a reduction.
type total struct {
	start float64
	merge func(e *emitter, a, b value) value
}

// A reduction folds its operands into totals, lane by lane, and merges the lanes at the end.
type reduction struct {
	totals []total
	// step updates the running totals in place.
	step func(e *emitter, running, in []value)
	// ignoresZeros says that the tail's empty lanes change nothing, so they need no masking.
	ignoresZeros bool
}

// reduce returns each total in the first lane of a value.
func (e *emitter) reduce(r reduction, length reg.Register, in operands) []value {
	running := make([]value, len(r.totals))
	for i, t := range r.totals {
		running[i] = e.constant(t.start)
	}
	e.sweep(length, sweep{
		widen: func() {
			for i, t := range r.totals {
				for range e.unroll - 1 {
					running[i] = append(running[i], e.constant(t.start)...)
				}
			}
		},
		body: func(index reg.Register) { e.fold(r, running, in(index)) },
		narrow: func() {
			for i, t := range r.totals {
				e.assign(running[i], e.mergeWays(t, running[i]))
				running[i] = running[i][:1]
			}
		},
	})
	for i, t := range r.totals {
		running[i] = e.mergeLanes(t, running[i])
	}
	return running
}

func (e *emitter) fold(r reduction, running, in []value) {
	if e.tail == nil || r.ignoresZeros {
		r.step(e, running, in)
		return
	}
	next := make([]value, len(running))
	for i := range running {
		next[i] = e.copy(running[i])
	}
	r.step(e, next, in)
	for i := range running {
		e.assign(running[i], e.choose(condition{e.tail.mask}, next[i], running[i]))
	}
}

func (e *emitter) mergeWays(t total, v value) value {
	if len(v) == 1 {
		return v
	}
	return t.merge(e, e.mergeWays(t, v[:len(v)/2]), e.mergeWays(t, v[len(v)/2:]))
}

func (e *emitter) mergeLanes(t total, v value) value {
	const swapHalves, swapNeighbours = 0b01_00_11_10, 0b01010101
	if e.set == avx512 {
		v = t.merge(e, v, e.each(func(_ int, dst reg.VecVirtual) { e.VSHUFF64X2(operand.U8(swapHalves), v[0], v[0], dst) }))
	}
	v = t.merge(e, v, e.immediate(e.VPERMPD, swapHalves, v))
	return t.merge(e, v, e.immediate(e.VPERMILPD, swapNeighbours, v))
}
