package main

// A polynomial lists its coefficients from the constant term up.
type polynomial []float64

// seriesTerms is enough for every series here to be exact in float64.
const seriesTerms = 16

func series(coefficient func(power int) float64) polynomial {
	p := make(polynomial, seriesTerms)
	for power := range p {
		p[power] = coefficient(power)
	}
	return p
}

// economise lowers p to the given degree by subtracting multiples of Chebyshev
// polynomials, which is within a small factor of the best fit on [low, high].
// Each float64 conversion forbids a fused multiply-add, so every CPU generates the same digits.
func (p polynomial) economise(degree int, low, high float64) polynomial {
	for top := len(p) - 1; top > degree; top-- {
		t := chebyshev(top, low, high)
		factor := p[top] / t[top]
		for power := range top {
			p[power] -= float64(factor * t[power])
		}
	}
	return p[:degree+1]
}

// chebyshev is the Chebyshev polynomial of a degree of at least 1, moved from [-1, 1] to [low, high].
func chebyshev(degree int, low, high float64) polynomial {
	offset, slope := -(high+low)/(high-low), 2/(high-low)
	previous, current := polynomial{1}, polynomial{offset, slope}
	for len(current) <= degree {
		next := make(polynomial, len(current)+1)
		for power, c := range current {
			next[power] += float64(2 * offset * c)
			next[power+1] += float64(2 * slope * c)
		}
		for power, c := range previous {
			next[power] -= c
		}
		previous, current = current, next
	}
	return current
}

func (e *emitter) horner(p polynomial, x value) value {
	top := len(p) - 1
	result := e.copy(e.constant(p[top]))
	for power := top - 1; power >= 0; power-- {
		e.scaleAndAdd(result, x, e.constant(p[power]))
	}
	return result
}
