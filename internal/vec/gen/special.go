package main

import (
	"math"

	"github.com/mmcloughlin/avo/reg"
)

// inStages is a kernel that makes several passes, each of which sets dst from x and what dst holds so far.
// Short loops need fewer registers, and overlap their turns better, than one long one.
func inStages(name string, stages ...func(e *emitter, x value, soFar func() value) value) kernel {
	return kernel{name: name, params: oneSlice, fewWays: 2, emit: func(e *emitter) {
		dst, x := e.base("dst"), e.base("x")
		for _, stage := range stages {
			e.sweep(e.length("dst"), sweep{body: func(index reg.Register) {
				e.store(element(dst, index), stage(e, e.load(element(x, index)), func() value { return e.load(element(dst, index)) }))
			}})
		}
	}}
}

func specialKernels() []kernel {
	return []kernel{
		costly(elementwise("tanh", oneSlice, ofOne((*emitter).tanh))),
		inStages("phi", scaledTail, func(e *emitter, z value, scaled func() value) value {
			tail := e.mul(e.bell(z), scaled())
			return e.choose(e.negative(z), tail, e.sub(e.constant(1), tail))
		}),
		inStages("logPhi", scaledTail, func(e *emitter, z value, scaled func() value) value {
			return e.mul(e.choose(e.negative(z), e.constant(1), e.bell(z)), scaled())
		}, logOfTail),
		inStages("lgamma", func(e *emitter, x value, _ func() value) value {
			u := e.outerFactors(x)
			return e.log(e.mul(e.mul(u, e.plus(u, 6)), e.mul(e.plus(u, 10), e.plus(u, 12))))
		}, func(e *emitter, x value, logProduct func() value) value {
			y := e.plus(x, gammaShift)
			main := e.sub(e.mul(e.log(y), e.plus(y, -0.5)), y)
			inverse := e.div(e.constant(1), y)
			series := e.horner(polynomial{1.0 / 12, -1.0 / 360, 1.0 / 1260, -1.0 / 1680, 1.0 / 1188, -691.0 / 360360, 1.0 / 156}, e.mul(inverse, inverse))
			return e.add(e.sub(main, logProduct()), e.scaleAndAdd(series, inverse, e.constant(math.Log(2*math.Pi)/2)))
		}),
		inStages("digamma", func(e *emitter, x value, _ func() value) value {
			// 1/u + 1/(u+12) and 1/(u+6) + 1/(u+10), each over a common denominator.
			u := e.outerFactors(x)
			first := e.div(e.plus(u, 6), e.mul(u, e.plus(u, 12)))
			second := e.div(e.plus(u, 8), e.mul(e.plus(u, 6), e.plus(u, 10)))
			return e.mul(e.add(first, second), e.mulAdd(x, e.constant(4), e.constant(14)))
		}, func(e *emitter, x value, steps func() value) value {
			y := e.plus(x, gammaShift)
			main := e.sub(e.log(y), steps())
			inverse := e.div(e.constant(1), y)
			series := e.horner(polynomial{1.0 / 12, -1.0 / 120, 1.0 / 252, -1.0 / 240, 1.0 / 132, -691.0 / 32760, 1.0 / 12}, e.mul(inverse, inverse))
			return e.sub(main, e.mul(e.scaleAndAdd(series, inverse, e.constant(0.5)), inverse))
		}),
	}
}

func (e *emitter) plus(x value, c float64) value { return e.add(x, e.constant(c)) }
func (e *emitter) negative(x value) condition    { return e.compare(x, less, e.constant(0)) }

func (e *emitter) tanh(x value) value {
	t := e.expm1(e.mul(e.abs(x), e.constant(-2)))
	return e.or(e.abs(e.div(t, e.plus(t, 2))), e.and(x, e.bits(signBit)))
}

// gammaShift moves an argument to where Stirling's series holds: Γ(x) = Γ(x+8) / (x (x+1) ... (x+7)).
const gammaShift = 8

// outerFactors is u = x(x+7). The other pairs of that product are u+6, u+10 and u+12.
func (e *emitter) outerFactors(x value) value { return e.mul(x, e.plus(x, 7)) }

// bell is exp(-z²/2).
func (e *emitter) bell(z value) value { return e.decay(e.mul(e.mul(z, e.constant(-0.5)), z)) }

// scaledTail is P(Z > |z|) exp(z²/2).
func scaledTail(e *emitter, z value, _ func() value) value {
	inverse := e.div(e.constant(1), e.plus(e.abs(z), tailCentre))
	scaled := e.mul(e.horner(tailPolynomial(), e.mulAdd(inverse, e.constant(-2*tailCentre), e.constant(1))), inverse)
	return e.choose(e.compare(z, equal, e.constant(0)), e.constant(0.5), scaled)
}

// logOfTail takes the scaled tail for a negative z, and else the upper tail itself.
func logOfTail(e *emitter, z value, given func() value) value {
	sum := e.choose(e.negative(z), given(), e.sub(e.constant(1), given()))
	// For a negative z, the factor exp(-z²/2). Otherwise what rounding took from 1 - tail.
	extra := e.choose(e.negative(z), e.mul(e.mul(z, e.constant(-0.5)), z), e.div(e.sub(e.sub(e.constant(1), sum), given()), sum))
	f, exponent := e.centre(sum)
	return e.logCentred(f, exponent, extra)
}
