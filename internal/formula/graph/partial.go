package graph

import (
	"math"
	"sync"
)

// Derivatives are registered on first use, so that a run without gradients pays nothing.
var partials struct {
	sync.Mutex
	known map[[2]int]Op
}

// Partial returns the operation that takes the arguments of op, a registered
// operation, and gives its derivative by argument i.
func (op Op) Partial(i int) Op {
	partials.Lock()
	defer partials.Unlock()
	key := [2]int{int(op), i}
	if derivative, ok := partials.known[key]; ok {
		return derivative
	}
	info := op.Info()
	partial, derivative := info.Partial, Info{Cost: info.Cost / 2}
	if partial == nil {
		partial, derivative.Cost = info.difference, 8*info.Cost
	}
	derivative.F4 = func(a, b, c, d float64) float64 { return partial(i, a, b, c, d) }
	if partials.known == nil {
		partials.known = map[[2]int]Op{}
	}
	partials.known[key] = Register(derivative)
	return partials.known[key]
}

func (info *Info) difference(i int, a, b, c, d float64) float64 {
	x := [4]float64{a, b, c, d}
	size := math.Abs(x[i])
	if info.Edges&(1<<i) == 0 {
		size = max(size, 1)
	}
	return extrapolate(func(v float64) float64 {
		x[i] = v
		return info.Scalar(x[0], x[1], x[2], x[3])
	}, x[i], size)
}

// Difference is the derivative of f at x, a shape or other positive number, to about nine digits.
func Difference(f func(x float64) float64, x float64) float64 { return extrapolate(f, x, math.Abs(x)) }

// extrapolate shrinks the step of central differences until two successive
// Richardson extrapolations agree, and returns the best that it met.
func extrapolate(f func(x float64) float64, x, size float64) float64 {
	const shrink, tolerance = 4, 1e-9
	best, least := math.NaN(), math.Inf(1)
	last, lastExtrapolated := math.NaN(), math.NaN()
	for h := size / 256; h > size*1e-14; h /= shrink {
		up, down := f(x+h), f(x-h)
		slope := (up - down) / ((x + h) - (x - h))
		extrapolated := slope + (slope-last)/(shrink*shrink-1)
		rounding := 0x1p-52 * math.Abs(up) / h
		if gap := math.Abs(extrapolated-lastExtrapolated) + rounding; gap < least {
			best, least = extrapolated, gap
		}
		if least <= 100*tolerance*math.Abs(best) || IsFinite(rounding) && rounding > least/shrink {
			break
		}
		last, lastExtrapolated = slope, extrapolated
	}
	return best
}
