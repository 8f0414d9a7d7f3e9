package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A value has one register for each vector in flight, or a single one that they all share.
// An operation is emitted for each in turn, which interleaves their chains of dependencies.
type value []reg.VecVirtual

func (v value) way(i int) reg.VecVirtual { return v[i%len(v)] }

// An emitter writes one kernel for one instruction set.
type emitter struct {
	*build.Context
	set    instructionSet
	tables constantTables
	unroll int   // vectors in flight in the widest loop
	ways   int   // vectors in flight now
	tail   *tail // set while the vector in flight is a last, partial one
	labels int
}

// constantTables keeps one copy of each table in a file.
type constantTables map[string]operand.Mem

const signBit = 1 << 63

func (e *emitter) register() reg.VecVirtual {
	if e.set == avx512 {
		return e.ZMM()
	}
	return e.YMM()
}

// each makes a new value, whose registers emit fills.
func (e *emitter) each(emit func(way int, dst reg.VecVirtual)) value {
	result := make(value, e.ways)
	for way := range result {
		result[way] = e.register()
		emit(way, result[way])
	}
	return result
}

func (e *emitter) table(name string, words ...uint64) operand.Mem {
	if _, ok := e.tables[name]; !ok {
		e.tables[name] = e.StaticGlobal(name)
		e.DataAttributes(build.RODATA | build.NOPTR)
		for _, word := range words {
			e.AppendDatum(operand.U64(word))
		}
	}
	return e.tables[name]
}

func (e *emitter) broadcast(from operand.Op) value {
	dst := e.register()
	e.VBROADCASTSD(from, dst)
	return value{dst}
}

// Constants are loaded where they are used: the load ports are idle, and registers are not.
func (e *emitter) bits(word uint64) value {
	return e.broadcast(e.table(fmt.Sprintf("bits%016x", word), word))
}

func (e *emitter) constant(x float64) value { return e.bits(math.Float64bits(x)) }

// binary emits an instruction that computes a op b. Go's assembler lists operands in reverse.
func (e *emitter) binary(instruction func(...operand.Op), a, b value) value {
	return e.each(func(way int, dst reg.VecVirtual) { instruction(b.way(way), a.way(way), dst) })
}

func (e *emitter) unary(instruction func(...operand.Op), a value) value {
	return e.each(func(way int, dst reg.VecVirtual) { instruction(a.way(way), dst) })
}

func (e *emitter) immediate(instruction func(...operand.Op), control uint8, a value) value {
	return e.each(func(way int, dst reg.VecVirtual) { instruction(operand.U8(control), a.way(way), dst) })
}

// update sets a = a op b in place.
func (e *emitter) update(instruction func(...operand.Op), a, b value) {
	for way := range e.ways {
		instruction(b.way(way), a[way], a[way])
	}
}

func (e *emitter) assign(dst, src value) {
	for way := range e.ways {
		e.VMOVAPD(src.way(way), dst[way])
	}
}

func (e *emitter) copy(a value) value   { return e.unary(e.VMOVAPD, a) }
func (e *emitter) add(a, b value) value { return e.binary(e.VADDPD, a, b) }
func (e *emitter) sub(a, b value) value { return e.binary(e.VSUBPD, a, b) }
func (e *emitter) mul(a, b value) value { return e.binary(e.VMULPD, a, b) }
func (e *emitter) div(a, b value) value { return e.binary(e.VDIVPD, a, b) }
func (e *emitter) or(a, b value) value  { return e.binary(e.VORPD, a, b) }
func (e *emitter) and(a, b value) value { return e.binary(e.VANDPD, a, b) }
func (e *emitter) abs(a value) value    { return e.and(a, e.bits(signBit-1)) }
func (e *emitter) negAbs(a value) value { return e.or(a, e.bits(signBit)) }

// max and min give b if either operand is NaN.
func (e *emitter) max(a, b value) value { return e.binary(e.VMAXPD, a, b) }
func (e *emitter) min(a, b value) value { return e.binary(e.VMINPD, a, b) }

// strictMax and strictMin give NaN if either operand is NaN.
func (e *emitter) strictMax(a, b value) value { return e.nanIfEither(a, b, e.max(a, b)) }
func (e *emitter) strictMin(a, b value) value { return e.nanIfEither(a, b, e.min(a, b)) }

func (e *emitter) nanIfEither(a, b, otherwise value) value {
	return e.choose(e.compare(a, unordered, b), e.constant(math.NaN()), otherwise)
}

// addProduct adds a*b to total in place, with one rounding.
func (e *emitter) addProduct(total, a, b value) {
	for way := range e.ways {
		e.VFMADD231PD(b.way(way), a.way(way), total[way])
	}
}

// scaleAndAdd sets a = a*b + c in place, with one rounding.
func (e *emitter) scaleAndAdd(a, b, c value) value {
	for way := range e.ways {
		e.VFMADD213PD(c.way(way), b.way(way), a[way])
	}
	return a
}

// mulAdd is a*b + c, with one rounding.
func (e *emitter) mulAdd(a, b, c value) value { return e.scaleAndAdd(e.copy(a), b, c) }

// Predicates of VCMPPD. Only unordered is true for NaN.
const (
	equal     operand.U8 = 0x00
	unordered operand.U8 = 0x03
	less      operand.U8 = 0x11
	lessEqual operand.U8 = 0x12
)

// A condition has one mask for each vector in flight.
type condition []operand.Op

func (e *emitter) compare(a value, predicate operand.U8, b value) condition {
	masks := make(condition, e.ways)
	for way := range masks {
		if e.set == avx512 {
			masks[way] = e.K()
		} else {
			masks[way] = e.YMM()
		}
		e.VCMPPD(predicate, b.way(way), a.way(way), masks[way])
	}
	return masks
}

func (e *emitter) choose(when condition, then, otherwise value) value {
	return e.each(func(way int, dst reg.VecVirtual) {
		if e.set == avx512 {
			e.VMOVAPD(otherwise.way(way), dst)
			e.VMOVAPD(then.way(way), when[way], dst)
		} else {
			e.VBLENDVPD(when[way], then.way(way), otherwise.way(way), dst)
		}
	})
}
