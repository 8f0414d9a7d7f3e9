package main

import "github.com/mmcloughlin/avo/reg"

// The kernels here give a function and its slope from one exponential, odds = exp(-|x|).

// withSlope is a kernel that sets dst and slope from the other parameters, element by element.
func withSlope(name, params string, compute func(e *emitter, in []value, setSlope func(value)) value) kernel {
	return kernel{name: name, params: "dst, slope, " + params, fewWays: 2, emit: func(e *emitter) {
		dst, slope, in := e.base("dst"), e.base("slope"), e.parameters(paramNames(params))
		e.sweep(e.length("dst"), sweep{body: func(index reg.Register) {
			e.store(element(dst, index), compute(e, in(index), func(v value) { e.store(element(slope, index), v) }))
		}})
	}}
}

// partsWithSlope is logAddExpParts that also sets slope to inv_logit of the gap, times the second parameter if signed.
func partsWithSlope(name, params string, terms func(e *emitter, in []value) (larger, gap value), signed bool) kernel {
	return kernel{name: name, params: "slope, " + params, results: "(maxima, excess float64)", fewWays: 2, emit: func(e *emitter) {
		slope, read := e.base("slope"), e.parameters(paramNames(params))
		var at reg.Register
		step := func(e *emitter, running, in []value) {
			larger, gap := terms(e, in)
			e.update(e.VADDPD, running[0], larger)
			odds := e.roughDecay(e.negAbs(gap))
			in = read(at) // again, to spare registers
			_, gap = terms(e, in)
			if chance := e.chance(gap, odds); signed {
				e.store(element(slope, at), e.mul(chance, in[1]))
			} else {
				e.store(element(slope, at), chance)
			}
			e.assign(running[1], e.grow(running[1], odds))
		}
		e.storeResults(e.reduce(reduction{totals: []total{sumTotal, excessTotal}, step: step}, e.length("slope"), func(index reg.Register) []value {
			at = index
			return read(index)
		}))
	}}
}

// logisticLoss first leaves the odds in dst. Two short loops overlap their turns better than one long one.
func logisticLoss(name, outputs string, hasSlope bool) kernel {
	return kernel{name: name, params: outputs + ", x, hits, misses []float64", fewWays: 2, emit: func(e *emitter) {
		dst, xs, allHits, allMisses := e.base("dst"), e.base("x"), e.base("hits"), e.base("misses")
		var slope reg.Register
		if hasSlope {
			slope = e.base("slope")
		}
		e.sweep(e.length("dst"), sweep{body: func(index reg.Register) {
			e.store(element(dst, index), e.odds(e.load(element(xs, index))))
		}})
		e.sweep(e.length("dst"), sweep{body: func(index reg.Register) {
			x, odds := e.load(element(xs, index)), e.load(element(dst, index))
			hits, misses, negative := e.load(element(allHits, index)), e.load(element(allMisses, index)), e.compare(x, less, e.constant(0))
			unlikely, likely := e.choose(negative, hits, misses), e.choose(negative, misses, hits)
			if hasSlope {
				size := e.div(e.sub(unlikely, e.mul(likely, odds)), e.add(odds, e.constant(1)))
				e.store(element(slope, index), e.choose(e.compare(x, less, e.constant(0)), e.sub(e.constant(0), size), size))
			}
			trials := e.add(unlikely, likely)
			loss := e.choose(e.compare(unlikely, equal, e.constant(0)), unlikely, e.mul(unlikely, e.abs(x)))
			e.addProduct(loss, trials, e.log1pOfFraction(odds))
			e.store(element(dst, index), loss)
		}})
	}}
}

func termsOfBinaryLoss(e *emitter, in []value) (larger, gap value) {
	return termsOfLog1pExp(e, []value{e.mul(in[0], in[1])})
}

func logisticKernels() []kernel {
	return []kernel{
		withSlope("log1pExpAndSlope", "x []float64", func(e *emitter, in []value, setSlope func(value)) value {
			odds := e.odds(in[0])
			setSlope(e.chance(in[0], odds))
			return e.add(e.positivePart(in[0]), e.log1pOfFraction(odds))
		}),
		withSlope("logAddExpAndSlope", "x, y []float64", func(e *emitter, in []value, setSlope func(value)) value {
			larger, gap := termsOfLogAddExp(e, in)
			odds := e.decay(e.negAbs(gap))
			setSlope(e.chance(gap, odds))
			return e.add(larger, e.log1pOfFraction(odds))
		}),
		threeWays(partsWithSlope("log1pExpPartsAndSlope", "x []float64", termsOfLog1pExp, false)),
		partsWithSlope("logAddExpPartsAndSlope", "x, y []float64", termsOfLogAddExp, false),
		partsWithSlope("binaryLossPartsAndSlope", "x, signs []float64", termsOfBinaryLoss, true),
		threeWays(logAddExpParts("binaryLossParts", "x, signs []float64", termsOfBinaryLoss)),
		logisticLoss("logisticLoss", "dst", false),
		logisticLoss("logisticLossAndSlope", "dst, slope", true),
	}
}
