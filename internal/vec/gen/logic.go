package main

// A number is true unless it is 0. A true result is 1.

func logicKernels() []kernel {
	isZero := func(e *emitter, x value) condition { return e.compare(x, equal, e.constant(0)) }
	truth := func(e *emitter, x value) value { return e.choose(isZero(e, x), e.constant(0), e.constant(1)) }
	kernels := []kernel{
		elementwise("isLess", twoSlices, func(e *emitter, in []value) value {
			return e.choose(e.compare(in[0], less, in[1]), e.constant(1), e.constant(0))
		}),
		elementwise("isAtMost", twoSlices, func(e *emitter, in []value) value {
			return e.choose(e.compare(in[0], lessEqual, in[1]), e.constant(1), e.constant(0))
		}),
		elementwise("both", twoSlices, func(e *emitter, in []value) value { return e.and(truth(e, in[0]), truth(e, in[1])) }),
		elementwise("either", twoSlices, func(e *emitter, in []value) value { return e.or(truth(e, in[0]), truth(e, in[1])) }),
		elementwise("choose", "dst, condition, x, y []float64", func(e *emitter, in []value) value {
			return e.choose(isZero(e, in[0]), in[2], in[1])
		}),
	}
	for i := range kernels {
		kernels[i].fewWays = 2
	}
	return kernels
}
