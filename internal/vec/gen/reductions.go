package main

import "math"

var (
	sumTotal     = total{0, (*emitter).add}
	productTotal = total{1, (*emitter).mul}
	// excessTotal is a product of factors near 1, less 1.
	excessTotal = total{0, (*emitter).grow}
)

// grow is (1+a)(1+b) - 1.
func (e *emitter) grow(a, b value) value {
	result := e.add(a, b)
	e.addProduct(result, a, b)
	return result
}

// reducing is a kernel that returns the totals of a reduction over its parameters.
func reducing(name, params, results string, r reduction) kernel {
	names := paramNames(params)
	return kernel{name: name, params: params, results: results, short: "len(" + names[0] + ") < shortVector", emit: func(e *emitter) {
		e.storeResults(e.reduce(r, e.length(names[0]), e.parameters(names)))
	}}
}

func (e *emitter) storeResults(results []value) {
	for i, result := range results {
		e.storeFirstLane(address(e.ReturnIndex(i)), result)
	}
}

func sumOf(term func(e *emitter, in []value) value) reduction {
	return reduction{totals: []total{sumTotal}, step: func(e *emitter, running, in []value) {
		e.update(e.VADDPD, running[0], term(e, in))
	}}
}

func sumOfSquares(term func(e *emitter, in []value) value) reduction {
	return reduction{totals: []total{sumTotal}, step: func(e *emitter, running, in []value) {
		t := term(e, in)
		e.addProduct(running[0], t, t)
	}}
}

func extreme(t total) reduction {
	return reduction{totals: []total{t}, step: func(e *emitter, running, in []value) {
		e.assign(running[0], t.merge(e, running[0], in[0]))
	}}
}

func ignoringZeros(r reduction) reduction {
	r.ignoresZeros = true
	return r
}

var dotProduct = reduction{totals: []total{sumTotal}, ignoresZeros: true, step: func(e *emitter, running, in []value) {
	e.addProduct(running[0], in[0], in[1])
}}

func reductionKernels() []kernel {
	const result = "float64"
	difference := ofTwo((*emitter).sub)
	return []kernel{
		reducing("sum", "x []float64", result, ignoringZeros(sumOf(first))),
		reducing("dot", "x, y []float64", result, dotProduct),
		reducing("sumSquares", "x []float64", result, ignoringZeros(sumOfSquares(first))),
		reducing("sumSquaredDiffs", "x, y []float64", result, ignoringZeros(sumOfSquares(difference))),
		reducing("sumSquaresAbout", "x []float64, c float64", result, sumOfSquares(difference)),
		reducing("sumAbs", "x []float64", result, ignoringZeros(sumOf(ofOne((*emitter).abs)))),
		costly(reducing("minimum", "x []float64", result, extreme(total{math.Inf(1), (*emitter).strictMin}))),
		costly(reducing("maximum", "x []float64", result, extreme(total{math.Inf(-1), (*emitter).strictMax}))),
		costly(reducing("sumExp", "x []float64, shift float64", result,
			sumOf(func(e *emitter, in []value) value { return e.exp(difference(e, in)) }))),
	}
}

// logAddExpParts sums the larger of two terms, and multiplies up 1 + exp(-|their gap|).
// A NaN reaches the result through the larger term alone.
func logAddExpParts(name, params string, terms func(e *emitter, in []value) (larger, gap value)) kernel {
	step := func(e *emitter, running, in []value) {
		larger, gap := terms(e, in)
		e.update(e.VADDPD, running[0], larger)
		e.assign(running[1], e.grow(running[1], e.roughDecay(e.negAbs(gap))))
	}
	return costly(reducing(name, params, "(maxima, excess float64)", reduction{totals: []total{sumTotal, excessTotal}, step: step}))
}

func termsOfLog1pExp(e *emitter, in []value) (larger, gap value) { return e.positivePart(in[0]), in[0] }

func termsOfLogAddExp(e *emitter, in []value) (larger, gap value) {
	return e.strictMax(in[0], in[1]), e.sub(in[0], in[1])
}

func likelihoodKernels() []kernel {
	return []kernel{
		threeWays(logAddExpParts("log1pExpParts", "x []float64", termsOfLog1pExp)),
		logAddExpParts("logAddExpParts", "x, y []float64", termsOfLogAddExp),
		costly(reducing("splitProduct", "x []float64", "(exponent, mantissa float64)", reduction{
			totals: []total{sumTotal, productTotal},
			step: func(e *emitter, running, in []value) {
				mantissa, exponent := e.split(in[0])
				e.update(e.VADDPD, running[0], exponent)
				e.update(e.VMULPD, running[1], mantissa)
			},
		})),
	}
}
