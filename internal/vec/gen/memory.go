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

// load reads the vectors in flight.
func (e *emitter) load(from operand.Mem) value {
	return e.each(func(way int, dst reg.VecVirtual) {
		if e.tail != nil {
			e.loadTail(from, dst)
		} else {
			e.VMOVUPD(from.Offset(way*e.set.lanes*floatSize), dst)
		}
	})
}

// addProductFrom is addProduct with a factor in memory, which then needs no registers.
func (e *emitter) addProductFrom(total, a value, from operand.Mem) {
	if e.tail != nil {
		e.addProduct(total, a, e.load(from))
		return
	}
	for way := range e.ways {
		e.VFMADD231PD(from.Offset(way*e.set.lanes*floatSize), a.way(way), total[way])
	}
}

func (e *emitter) store(to operand.Mem, v value) {
	if e.tail != nil {
		e.storeTail(to, v[0])
		return
	}
	for way := range e.ways {
		e.VMOVUPD(v.way(way), to.Offset(way*e.set.lanes*floatSize))
	}
}

func (e *emitter) storeFirstLane(to operand.Mem, v value) { e.VMOVSD(v[0].AsX(), to) }

const cacheLine, prefetchDistance = 64, 8192

// prefetch asks, in the widest loop, for the lines that it will load later. Data
// too large for the cache otherwise arrives at a third of the memory's speed.
// A prefetch past the end of a slice cannot fault.
func (e *emitter) prefetch(from operand.Mem) {
	for line := 0; e.ways > 1 && line < e.ways*e.set.lanes*floatSize; line += cacheLine {
		e.PREFETCHT1(from.Offset(prefetchDistance + line))
	}
}
