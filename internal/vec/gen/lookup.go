package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These kernels move single elements, since the gather instructions are slower on many CPUs.

func lookupKernels() []kernel {
	return []kernel{
		{name: "gather", params: "dst, x []float64, index []int32", emit: gather},
		{name: "addGathered", params: "dst, x []float64, index []int32", emit: addGathered},
		{name: "gatheredSum", params: "x []float64, index []int32", results: "float64", emit: gatheredSum},
	}
}

// indexPairs is how many pairs of indices one turn of a loop reads.
const indexPairs = 4

// eachIndex walks over the index by pairs, each read in one load, and then singly.
// row is the position of the turn's first pair, or of the single index.
func (e *emitter) eachIndex(pair func(row reg.Register, way int, first, second reg.Register), single func(row, i reg.Register)) {
	const indexSize = 4
	index, turns, rest, row := e.base("index"), e.length("index"), e.length("index"), e.GP64()
	e.XORQ(row, row)
	e.SHRQ(operand.U8(3), turns)
	e.ANDQ(operand.U8(2*indexPairs-1), rest)
	at := operand.Mem{Base: index, Index: row, Scale: indexSize}
	e.repeat(turns, func() {
		for way := range indexPairs {
			first, second := e.GP64(), e.GP64()
			e.MOVQ(at.Offset(2*way*indexSize), second)
			e.MOVL(second.As32(), first.As32())
			e.SHRQ(operand.U8(32), second)
			pair(row, way, first, second)
		}
		e.step(row, 2*indexPairs)
	})
	e.repeat(rest, func() {
		i := e.GP64()
		e.MOVLQZX(at, i)
		single(row, i)
		e.INCQ(row)
	})
}

func (e *emitter) loadOne(from operand.Mem) reg.VecVirtual {
	v := e.XMM()
	e.VMOVSD(from, v)
	return v
}

func (e *emitter) loadTwo(x, first, second reg.Register) reg.VecVirtual {
	v := e.loadOne(element(x, first))
	e.VMOVHPD(element(x, second), v, v)
	return v
}

func gather(e *emitter) {
	dst, x := e.base("dst"), e.base("x")
	e.eachIndex(func(row reg.Register, way int, first, second reg.Register) {
		e.VMOVUPD(e.loadTwo(x, first, second), element(dst, row).Offset(2*way*floatSize))
	}, func(row, i reg.Register) {
		e.VMOVSD(e.loadOne(element(x, i)), element(dst, row))
	})
}

func addGathered(e *emitter) {
	dst, x := e.base("dst"), e.base("x")
	e.eachIndex(func(row reg.Register, way int, first, second reg.Register) {
		v, at := e.loadTwo(x, first, second), element(dst, row).Offset(2*way*floatSize)
		e.VADDPD(at, v, v)
		e.VMOVUPD(v, at)
	}, func(row, i reg.Register) {
		v := e.loadOne(element(x, i))
		e.VADDSD(element(dst, row), v, v)
		e.VMOVSD(v, element(dst, row))
	})
}

func gatheredSum(e *emitter) {
	x := e.base("x")
	var totals [indexPairs + 1]reg.VecVirtual
	for way := range totals {
		totals[way] = e.XMM()
		e.VXORPD(totals[way], totals[way], totals[way])
	}
	total := totals[indexPairs]
	e.eachIndex(func(_ reg.Register, way int, first, second reg.Register) {
		e.VADDPD(e.loadTwo(x, first, second), totals[way], totals[way])
	}, func(_, i reg.Register) { e.VADDSD(element(x, i), total, total) })
	for _, part := range totals[:indexPairs] {
		e.VADDPD(part, total, total)
	}
	e.VHADDPD(total, total, total)
	e.VMOVSD(total, address(e.ReturnIndex(0)))
}
