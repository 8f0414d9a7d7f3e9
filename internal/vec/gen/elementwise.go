package main

import "github.com/mmcloughlin/avo/reg"

// elementwise is a kernel that sets dst from the other parameters, element by element.
func elementwise(name, params string, compute func(e *emitter, in []value) value) kernel {
	return kernel{name: name, params: params, short: "len(dst) < shortVector", emit: func(e *emitter) {
		dst, in := e.base("dst"), e.parameters(paramNames(params)[1:])
		e.sweep(e.length("dst"), sweep{body: func(index reg.Register) {
			e.store(element(dst, index), compute(e, in(index)))
		}})
	}}
}

// costly marks a kernel whose work on one element outweighs the call.
func costly(k kernel) kernel {
	k.short, k.fewWays = "", 2
	return k
}

// threeWays marks a costly kernel that has the registers for one more vector.
func threeWays(k kernel) kernel {
	k.fewWays = 3
	return k
}

func first(_ *emitter, in []value) value { return in[0] }

func ofOne(op func(*emitter, value) value) func(*emitter, []value) value {
	return func(e *emitter, in []value) value { return op(e, in[0]) }
}

func ofTwo(op func(*emitter, value, value) value) func(*emitter, []value) value {
	return func(e *emitter, in []value) value { return op(e, in[0], in[1]) }
}

const (
	oneSlice    = "dst, x []float64"
	twoSlices   = "dst, x, y []float64"
	sliceScalar = "dst, x []float64, c float64"
	scalarSlice = "dst []float64, c float64, x []float64"
)

func arithmeticKernels() []kernel {
	mulAdd := func(e *emitter, in []value) value { return e.mulAdd(in[0], in[1], in[2]) }
	return []kernel{
		elementwise("add", twoSlices, ofTwo((*emitter).add)),
		elementwise("sub", twoSlices, ofTwo((*emitter).sub)),
		elementwise("mul", twoSlices, ofTwo((*emitter).mul)),
		elementwise("div", twoSlices, ofTwo((*emitter).div)),
		elementwise("addScalar", sliceScalar, ofTwo((*emitter).add)),
		elementwise("mulScalar", sliceScalar, ofTwo((*emitter).mul)),
		elementwise("divScalar", sliceScalar, ofTwo((*emitter).div)),
		elementwise("scalarSub", scalarSlice, ofTwo((*emitter).sub)),
		elementwise("scalarDiv", scalarSlice, ofTwo((*emitter).div)),
		elementwise("affine", "dst []float64, a float64, x []float64, b float64", mulAdd),
		elementwise("addScaled", "dst []float64, a float64, x, y []float64", mulAdd),
		elementwise("mulAdd", "dst, x, y, z []float64", mulAdd),
		elementwise("axpby", "dst []float64, a float64, x []float64, b float64, y []float64",
			func(e *emitter, in []value) value { return e.mulAdd(in[0], in[1], e.mul(in[2], in[3])) }),
		elementwise("fill", "dst []float64, c float64", first),
		elementwise("sqrt", oneSlice, func(e *emitter, in []value) value { return e.unary(e.VSQRTPD, in[0]) }),
		elementwise("lesser", twoSlices, ofTwo((*emitter).strictMin)),
		elementwise("greater", twoSlices, ofTwo((*emitter).strictMax)),
		elementwise("polarity", oneSlice, func(e *emitter, in []value) value {
			return e.choose(e.compare(in[0], less, e.constant(0)), e.constant(-1), e.constant(1))
		}),
		elementwise("abs", oneSlice, ofOne((*emitter).abs)),
	}
}

func elementaryKernels() []kernel {
	return []kernel{
		threeWays(costly(elementwise("exp", oneSlice, ofOne((*emitter).exp)))),
		costly(elementwise("expm1", oneSlice, ofOne((*emitter).expm1))),
		threeWays(costly(elementwise("log", oneSlice, ofOne((*emitter).log)))),
		costly(elementwise("log1p", oneSlice, ofOne((*emitter).log1p))),
		costly(elementwise("log1pExp", oneSlice, ofOne((*emitter).log1pExp))),
		threeWays(costly(elementwise("invLogit", oneSlice, ofOne((*emitter).invLogit)))),
		costly(elementwise("logAddExp", twoSlices, ofTwo((*emitter).logAddExp))),
	}
}

// positivePart is max(x, 0), and NaN for NaN.
func (e *emitter) positivePart(x value) value { return e.max(e.constant(0), x) }

func (e *emitter) log1pExp(x value) value {
	return e.add(e.positivePart(x), e.log1pOfFraction(e.decay(e.negAbs(x))))
}

func (e *emitter) logAddExp(x, y value) value {
	return e.add(e.strictMax(x, y), e.log1pOfFraction(e.decay(e.negAbs(e.sub(x, y)))))
}

func (e *emitter) invLogit(x value) value { return e.chance(x, e.odds(x)) }

// odds is exp(-|x|), and NaN for NaN.
func (e *emitter) odds(x value) value {
	return e.expInRange(e.max(e.constant(expUnderflow), e.negAbs(x)))
}

// chance is inv_logit(x), given its odds.
func (e *emitter) chance(x, odds value) value {
	numerator := e.choose(e.compare(x, less, e.constant(0)), odds, e.constant(1))
	return e.div(numerator, e.add(odds, e.constant(1)))
}
