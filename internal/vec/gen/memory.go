package main

import (
	"log"

	"github.com/mmcloughlin/avo/gotypes"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const floatSize = 8

func (e *emitter) base(slice string) reg.Register   { return e.Load(e.Param(slice).Base(), e.GP64()) }
func (e *emitter) length(slice string) reg.Register { return e.Load(e.Param(slice).Len(), e.GP64()) }

// scalar is a float64 parameter in every lane.
func (e *emitter) scalar(name string) value { return e.broadcast(address(e.Param(name))) }

func address(component gotypes.Component) operand.Mem {
	resolved, err := component.Resolve()
	if err != nil {
		log.Fatal(err)
	}
	return resolved.Addr
}

func element(base, index reg.Register) operand.Mem {
	return operand.Mem{Base: base, Index: index, Scale: floatSize}
}

// load reads the vectors in flight. In the tail, lanes past the end are zero and their memory is not touched.
func (e *emitter) load(from operand.Mem) value {
	return e.each(func(way int, dst reg.VecVirtual) {
		switch {
		case e.tail == nil:
			e.VMOVUPD(from.Offset(way*e.set.lanes*floatSize), dst)
		case e.set == avx512:
			e.VMOVUPD_Z(from, e.tail, dst)
		default:
			e.VMASKMOVPD(from, e.tail, dst)
		}
	})
}

func (e *emitter) store(to operand.Mem, v value) {
	for way := range e.ways {
		switch {
		case e.tail == nil:
			e.VMOVUPD(v.way(way), to.Offset(way*e.set.lanes*floatSize))
		case e.set == avx512:
			e.VMOVUPD(v.way(way), e.tail, to)
		default:
			e.VMASKMOVPD(v.way(way), e.tail, to)
		}
	}
}

func (e *emitter) storeFirstLane(to operand.Mem, v value) { e.VMOVSD(v[0].AsX(), to) }

// firstLanes is a mask of the first count lanes, where count is less than a whole vector.
func (e *emitter) firstLanes(count reg.Register) operand.Op {
	scratch := e.GP64()
	if e.set == avx512 {
		mask := e.K()
		e.MOVQ(operand.I32(-1), scratch)
		e.BZHIQ(count, scratch, scratch)
		e.KMOVB(scratch.As32(), mask)
		return mask
	}
	const on = 1<<64 - 1
	mask, back := e.YMM(), e.GP64()
	e.LEAQ(e.table("laneMasks", on, on, on, on, 0, 0, 0, 0), scratch)
	e.MOVQ(count, back)
	e.NEGQ(back)
	e.VMOVUPD(element(scratch, back).Offset(e.set.lanes*floatSize), mask)
	return mask
}
