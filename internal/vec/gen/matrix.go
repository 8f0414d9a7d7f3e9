package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func matrixKernels() []kernel {
	return []kernel{
		{name: "combine", params: "dst []float64, intercept float64, weights []float64, columns [][]float64, start int", emit: combine},
		{name: "matVec", params: "dst, m, x []float64", short: "len(x) < shortRow", emit: matVec},
		{name: "matTVec", params: "dst, m, x []float64", emit: matTVec},
		{name: "addMatTVec", params: "dst, m, x []float64", emit: addMatTVec},
		{name: "fourDots", params: "x, a, b, c, d []float64", results: "(xa, xb, xc, xd float64)", fewWays: 2, emit: fourDots},
		{name: "lowerMatVec", params: "dst, l, x []float64", short: "len(x) < shortRow", emit: lowerMatVec},
	}
}

func (e *emitter) step(pointer reg.Register, bytes uint8) { e.ADDQ(operand.U8(bytes), pointer) }

// weightedSum sets dst = intercept + Σ weights[j] * vector j, holding each piece of dst in registers until it is done.
// With no intercept it adds to dst. For the piece at an index,
// vectors returns a function that locates that piece of each vector in turn.
func (e *emitter) weightedSum(intercept value, weights string, vectors func(index reg.Register) (next func() operand.Mem)) {
	dst, firstWeight, count := e.base("dst"), e.base(weights), e.length(weights)
	e.sweep(e.length("dst"), sweep{doubled: e.set == avx2, body: func(index reg.Register) {
		var total value
		if intercept == nil {
			total = e.load(element(dst, index))
		} else {
			total = e.copy(intercept)
		}
		weight, next := e.clone(firstWeight), vectors(index)
		e.repeat(count, func() {
			e.addProductFrom(total, e.broadcast(operand.Mem{Base: weight}), next())
			e.step(weight, floatSize)
		})
		e.store(element(dst, index), total)
	}})
}

func combine(e *emitter) {
	const sliceHeaderSize = 24
	columns, start := e.base("columns"), e.Load(e.Param("start"), e.GP64())
	e.weightedSum(e.scalar("intercept"), "weights", func(index reg.Register) func() operand.Mem {
		header, row := e.clone(columns), e.clone(start)
		e.ADDQ(index, row)
		return func() operand.Mem {
			column := e.GP64()
			e.MOVQ(operand.Mem{Base: header}, column)
			e.step(header, sliceHeaderSize)
			return element(column, row)
		}
	})
}

// fourDots loads each piece of x once for four products.
func fourDots(e *emitter) {
	x, others := e.base("x"), []reg.Register{e.base("a"), e.base("b"), e.base("c"), e.base("d")}
	var at reg.Register
	products := reduction{totals: []total{sumTotal, sumTotal, sumTotal, sumTotal}, ignoresZeros: true, step: func(e *emitter, running, in []value) {
		for i, other := range others {
			e.addProduct(running[i], in[0], e.load(element(other, at)))
		}
	}}
	e.storeResults(e.reduce(products, e.length("x"), func(index reg.Register) []value {
		at = index
		return []value{e.load(element(x, index))}
	}))
}

func matTVec(e *emitter)    { e.weightedRows(e.constant(0)) }
func addMatTVec(e *emitter) { e.weightedRows(nil) }

func (e *emitter) weightedRows(intercept value) {
	m, width := e.base("m"), e.length("dst")
	e.weightedSum(intercept, "x", func(index reg.Register) func() operand.Mem {
		piece := e.clone(m)
		e.advance(piece, index)
		return func() operand.Mem {
			current := e.clone(piece)
			e.advance(piece, width)
			return operand.Mem{Base: current}
		}
	})
}

// rowProducts sets each dst[i] to the product of x with the first used elements of row i.
func (e *emitter) rowProducts(matrix string, used func() reg.Register) {
	dst, row, x, width := e.base("dst"), e.base(matrix), e.base("x"), e.length("x")
	e.repeat(e.length("dst"), func() {
		product := e.reduce(dotProduct, used(), func(index reg.Register) []value {
			return []value{e.load(element(row, index)), e.load(element(x, index))}
		})
		e.storeFirstLane(operand.Mem{Base: dst}, product[0])
		e.step(dst, floatSize)
		e.advance(row, width)
	})
}

func matVec(e *emitter) {
	width := e.length("x")
	e.rowProducts("m", func() reg.Register { return width })
}

func lowerMatVec(e *emitter) {
	used := e.GP64()
	e.XORQ(used, used)
	e.rowProducts("l", func() reg.Register {
		e.INCQ(used)
		return used
	})
}
