package main

import "math"

// split writes x as mantissa * 2^exponent, with the mantissa in [1, 2).
// Where log x is infinite, so is the exponent; where it is NaN, so is one of the two.
func (e *emitter) split(x value) (mantissa, exponent value) {
	if e.set == avx512 {
		const nanIfNegative = 0b11_00
		return e.immediate(e.VGETMANTPD, nanIfNegative, x), e.unary(e.VGETEXPPD, x)
	}
	const lift = 54 // makes any subnormal normal
	subnormal := e.compare(x, less, e.constant(0x1p-1022))
	normal := e.choose(subnormal, e.mul(x, e.constant(1<<lift)), x)
	offset := e.choose(subnormal, e.constant(0x1p52+exponentBias+lift), e.constant(0x1p52+exponentBias))
	// AVX2 cannot convert 64-bit integers, but one placed in the low bits of 2^52 is added to it.
	exponent = e.sub(e.or(e.immediate(e.VPSRLQ, mantissaBits, normal), e.constant(0x1p52)), offset)
	mantissa = e.or(e.and(normal, e.bits(1<<mantissaBits-1)), e.constant(1))

	exponent = e.choose(e.compare(x, less, e.constant(math.Inf(1))), exponent, x)
	exponent = e.choose(e.compare(x, equal, e.constant(0)), e.constant(math.Inf(-1)), exponent)
	return mantissa, e.choose(e.compare(x, less, e.constant(0)), e.constant(math.NaN()), exponent)
}

// centre writes x as (1+f) * 2^exponent, with 1+f in [√½, √2].
func (e *emitter) centre(x value) (f, exponent value) {
	mantissa, exponent := e.split(x)
	high := e.compare(e.constant(math.Sqrt2), less, mantissa)
	mantissa = e.choose(high, e.mul(mantissa, e.constant(0.5)), mantissa)
	return e.sub(mantissa, e.constant(1)), e.choose(high, e.add(exponent, e.constant(1)), exponent)
}

// logCentred is log((1+f) * 2^exponent) + small, for what centre gives. small may be nil.
//
// With s = f/(2+f), log(1+f) = 2 atanh(s) = 2s + s*rest = f - s*(f - rest).
// The last form leaves the rounding of s in a term that is small beside f.
func (e *emitter) logCentred(f, exponent, small value) value {
	const largestS = (math.Sqrt2 - 1) / (math.Sqrt2 + 1)
	restOverSquare := series(func(power int) float64 { return 2 / float64(2*power+3) }).economise(6, 0, largestS*largestS)

	s := e.div(f, e.add(f, e.constant(2)))
	square := e.mul(s, s)
	restMinusF := e.sub(e.mul(e.horner(restOverSquare, square), square), f)
	low := e.mul(exponent, e.constant(ln2Low))
	if small != nil {
		low = e.add(low, small)
	}
	result := e.add(f, e.scaleAndAdd(restMinusF, s, low))
	e.addProduct(result, exponent, e.constant(ln2High))
	return result
}

func (e *emitter) log(x value) value {
	f, exponent := e.centre(x)
	return e.logCentred(f, exponent, nil)
}

func (e *emitter) log1p(x value) value {
	sum := e.add(x, e.constant(1))
	lost := e.div(e.sub(x, e.sub(sum, e.constant(1))), sum)
	// lost is NaN where the sum is 0 or +Inf; any finite number will do there.
	lost = e.max(lost, e.constant(-1))
	f, exponent := e.centre(sum)
	return e.logCentred(f, exponent, lost)
}

// log1pOfFraction is log(1+x) for x in [0, 1], where no special case can arise.
func (e *emitter) log1pOfFraction(x value) value {
	high := e.compare(e.constant(math.Sqrt2-1), less, x)
	f := e.choose(high, e.mulAdd(x, e.constant(0.5), e.constant(-0.5)), x)
	return e.logCentred(f, e.choose(high, e.constant(1), e.constant(0)), nil)
}
