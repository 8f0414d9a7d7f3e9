package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A tail is a last vector that is not full. Its empty lanes load as zero, and no memory past its end is touched.
//
// AVX-512 masks the access. AVX2's masked moves can fault on the empty lanes under
// emulation, so its one to three elements are moved singly, from 0, middle and last.
// Where there are fewer than three, those positions coincide, which saves branches.
type tail struct {
	mask         operand.Op
	middle, last reg.Register
}

func (e *emitter) newTail(count reg.Register) *tail {
	scratch := e.GP64()
	if e.set == avx512 {
		t := &tail{mask: e.K()}
		e.MOVQ(operand.I32(-1), scratch)
		e.BZHIQ(count, scratch, scratch)
		e.KMOVB(scratch.As32(), t.mask)
		return t
	}
	const on = 1<<64 - 1
	t := &tail{mask: e.YMM(), middle: e.clone(count), last: e.clone(count)}
	e.SHRQ(operand.U8(1), t.middle)
	e.DECQ(t.last)
	back := e.clone(count)
	e.NEGQ(back)
	e.LEAQ(e.table("laneMasks", on, on, on, on, 0, 0, 0, 0), scratch)
	e.VMOVUPD(element(scratch, back).Offset(e.set.lanes*floatSize), t.mask)
	return t
}

func (e *emitter) loadTail(from operand.Mem, dst reg.VecVirtual) {
	if e.set == avx512 {
		e.VMOVUPD_Z(from, e.tail.mask, dst)
		return
	}
	const upperPair = 0b1100
	start, pair, third := e.GP64(), e.YMM(), e.YMM()
	e.LEAQ(from, start)
	e.VBROADCASTSD(operand.Mem{Base: start}, pair)
	e.VMOVHPD(element(start, e.tail.middle), pair.AsX(), pair.AsX())
	e.VBROADCASTSD(element(start, e.tail.last), third)
	e.VBLENDPD(operand.U8(upperPair), third, pair, dst)
	e.VANDPD(e.tail.mask, dst, dst)
}

func (e *emitter) storeTail(to operand.Mem, src reg.VecVirtual) {
	if e.set == avx512 {
		e.VMOVUPD(src, e.tail.mask, to)
		return
	}
	// In this order, an empty lane is overwritten by the one that belongs there.
	start, third := e.GP64(), e.XMM()
	e.LEAQ(to, start)
	e.VEXTRACTF128(operand.U8(1), src, third)
	e.VMOVSD(third, element(start, e.tail.last))
	e.VMOVHPD(src.AsX(), element(start, e.tail.middle))
	e.VMOVSD(src.AsX(), operand.Mem{Base: start})
}
