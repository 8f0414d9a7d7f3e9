package main

import (
	"math"
	"math/big"
)

const (
	// log 2 in two parts; the first has so few bits that its product with an exponent is exact.
	ln2High = 0x1.62e42fep-1
	ln2Low  = math.Ln2 - ln2High

	// Past these, exp is 0 and +Inf.
	expUnderflow = -746
	expOverflow  = 710

	mantissaBits = 52
	exponentBias = 1023

	// A sum with this rounds to a whole number, and leaves it, biased, in the low bits.
	roundToWhole = 0x1.8p52 + exponentBias
	// A sum with this rounds to sixteenths, and leaves their count in the low bits.
	roundToSixteenth = 0x1.8p48
)

// exp is exp(x) for any x.
func (e *emitter) exp(x value) value {
	return e.expInRange(e.min(e.constant(expOverflow), e.max(e.constant(expUnderflow), x)))
}

// expm1 is exp(x) - 1, by a polynomial where the subtraction would cancel.
func (e *emitter) expm1(x value) value {
	const reach = math.Ln2
	far := e.sub(e.exp(x), e.constant(1))
	return e.choose(e.compare(e.abs(x), less, e.constant(reach)), e.mul(e.horner(expm1OverX(13, reach), x), x), far)
}

// decay is exp(x) for x <= 0, and 0 for NaN.
func (e *emitter) decay(x value) value {
	return e.expInRange(e.max(x, e.constant(expUnderflow)))
}

// roughDecay is decay, but may give 0 in place of a subnormal.
func (e *emitter) roughDecay(x value) value {
	if e.set == avx512 {
		return e.decay(x)
	}
	// At this floor the biased exponent is 0, so the power of two reads as 0.
	rounded, _, r := e.reduceByLn2(e.max(x, e.constant(-exponentBias*math.Ln2)), roundToWhole)
	return e.mul(e.expNearZero(r), e.powerOfTwo(rounded))
}

func (e *emitter) expInRange(x value) value {
	if e.set == avx512 {
		return e.expByTable(x)
	}
	rounded, n, r := e.reduceByLn2(x, roundToWhole)
	// 2^n is applied in two halves, since it may not be a normal number itself.
	half := e.scaleAndAdd(n, e.constant(0.5), e.constant(roundToWhole))
	rest := e.sub(rounded, e.sub(half, e.constant(roundToWhole)))
	return e.mul(e.mul(e.expNearZero(r), e.powerOfTwo(half)), e.powerOfTwo(rest))
}

// reduceByLn2 writes x as n log 2 + r, and gives rounded = n + rounder too.
func (e *emitter) reduceByLn2(x value, rounder float64) (rounded, n, r value) {
	rounded = e.mulAdd(x, e.constant(math.Log2E), e.constant(rounder))
	n = e.sub(rounded, e.constant(rounder))
	r = e.copy(x)
	e.addProduct(r, n, e.constant(-ln2High))
	e.addProduct(r, n, e.constant(-ln2Low))
	return rounded, n, r
}

func (e *emitter) powerOfTwo(rounded value) value {
	return e.immediate(e.VPSLLQ, mantissaBits, rounded)
}

// expm1OverX approximates (exp(x)-1)/x for |x| <= reach.
func expm1OverX(degree int, reach float64) polynomial {
	return series(func(power int) float64 { return 1 / math.Gamma(float64(power+2)) }).economise(degree, -reach, reach)
}

func (e *emitter) expNearZero(r value) value {
	return e.scaleAndAdd(e.horner(expm1OverX(10, math.Ln2/2), r), r, e.constant(1))
}

// expByTable looks up 2^(j/16) in two registers, which halves the polynomial's degree.
func (e *emitter) expByTable(x value) value {
	rounded, n, r := e.reduceByLn2(x, roundToSixteenth)
	table := e.table("sixteenthPowersOfTwo", sixteenthPowersOfTwo()...)
	low, high := e.register(), e.register()
	e.VMOVUPD(table, low)
	e.VMOVUPD(table.Offset(e.set.lanes*floatSize), high)
	power := rounded
	for _, index := range power {
		e.VPERMI2PD(high, low, index)
	}
	expm1 := e.mul(e.horner(expm1OverX(6, math.Ln2/32), r), r)
	// VSCALEFPD multiplies by 2^floor(n), and handles overflow and subnormals.
	return e.binary(e.VSCALEFPD, e.scaleAndAdd(expm1, power, power), n)
}

func sixteenthPowersOfTwo() []uint64 {
	const precision = 200
	root := big.NewFloat(2).SetPrec(precision)
	for range 4 {
		root.Sqrt(root)
	}
	words := make([]uint64, 16)
	power := big.NewFloat(1).SetPrec(precision)
	for i := range words {
		nearest, _ := power.Float64()
		words[i] = math.Float64bits(nearest)
		power.Mul(power, root)
	}
	return words
}
