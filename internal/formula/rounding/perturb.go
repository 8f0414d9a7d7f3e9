package rounding

import (
	"math"
	"math/bits"

	"slicer/internal/formula/graph"
)

// perturbation says how one run moves inexact results.
type perturbation struct {
	ulps uint64 // the largest move: a power of two, or 0 for none
	seed uint64
}

func bitsOf(x float64) uint64 { return math.Float64bits(x) }

func (p perturbation) hash(key uint64) uint64 {
	high, low := bits.Mul64(key^(p.seed+1)*0xD1B54A32D192ED03, 0x9E3779B97F4A7C15)
	high, low = bits.Mul64(high^low, 0xBF58476D1CE4E5B9)
	return high ^ low
}

// move changes x by 1 to p.ulps ulps, up or down. It leaves 0, infinities and NaN alone.
func (p perturbation) move(x float64, key uint64) float64 {
	const sign, largest = 1 << 63, 0x7FEFFFFFFFFFFFFF
	size := bitsOf(x) &^ sign
	if p.ulps == 0 || size-1 >= largest {
		return x
	}
	h := p.hash(key)
	step := int64(h>>1&(p.ulps-1)+1) * (1 - 2*int64(h&1))
	return math.Float64frombits(bitsOf(x)&sign | uint64(min(max(int64(size)+step, 1), largest)))
}

// intoRange replaces a 0 that underflowed, or an infinity that overflowed, by a
// number at that end of the range. The result then shows whether the size mattered.
func (p perturbation) intoRange(x float64, key uint64) float64 {
	if p.ulps == 0 {
		return x
	}
	factor := float64(1 + p.hash(key)&3)
	if x == 0 {
		return math.Copysign(factor*math.SmallestNonzeroFloat64, x)
	}
	return math.Copysign(math.MaxFloat64/factor, x)
}

// operands are one element of each argument.
type operands [4]float64

func (a *operands) apply(info *graph.Info) float64 { return info.Scalar(a[0], a[1], a[2], a[3]) }

// perturbElements finishes an element-wise operation that has run on the moved arguments.
func (s *step) perturbElements(p perturbation) {
	op, info, out := s.node.Op, s.node.Op.Info(), s.out.moved
	discrete := info.Jumps || info.Counts > 0
	if info.Exact && !discrete {
		return
	}
	var args [4][]float64
	var masks [4]int // 0 for a scalar
	for j := range args {
		if args[j] = s.args[min(j, len(s.args)-1)].moved; len(args[j]) > 1 {
			masks[j] = -1
		}
	}
	for i, y := range out {
		a := operands{args[0][i&masks[0]], args[1][i&masks[1]], args[2][i&masks[2]], args[3][i&masks[3]]}
		if discrete && s.holdTies(&a, i) {
			y = a.apply(info)
		}
		if !graph.IsFinite(y) && op > graph.Times && (math.IsNaN(y) || !leftRange(op, a, len(s.args), y)) {
			y = s.mirror(&a, i, y)
		}
		// A sum of the operands' bits, so that a*b and b*a tie.
		key := bitsOf(a[0]) + bitsOf(a[1]) + uint64(op)
		if len(s.args) > 2 {
			key += 3*bitsOf(a[2]) + 5*bitsOf(a[3])
		}
		switch {
		case info.Exact:
		case y == 0 || math.IsInf(y, 0):
			if leftRange(op, a, len(s.args), y) {
				y = p.intoRange(y, key)
			}
		case !isExact(op, &a, len(s.args), y):
			y = p.move(y, key)
		}
		out[i] = y
	}
}

// holdTies puts back the arguments of a comparison, a floor or a count that have
// moved only in their last digits, and reports whether there were any. Which way
// such a tie falls is the formula's own business, and no loss of precision.
func (s *step) holdTies(a *operands, i int) (held bool) {
	info := s.node.Op.Info()
	for j, arg := range s.args {
		plain := arg.plain[min(i, len(arg.plain)-1)]
		if (info.Jumps || j < info.Counts) && a[j] != plain && math.Abs(a[j]-plain) <= min(1e-9*math.Abs(plain), 1e-4) {
			a[j], held = plain, true
		}
	}
	return held
}

// mirror tries the opposite moves where these left a function's domain, as a
// probability of 1 does when moved up. It returns y unless that gives a number.
func (s *step) mirror(a *operands, i int, y float64) float64 {
	opposite := *a
	for j, arg := range s.args {
		if plain := arg.plain[min(i, len(arg.plain)-1)]; graph.IsFinite(plain) {
			opposite[j] = plain - (a[j] - plain)
		}
	}
	if other := opposite.apply(s.node.Op.Info()); graph.IsFinite(other) {
		*a = opposite
		return other
	}
	return y
}

// isShort reports whether x has so few digits, at so moderate a size, that sums of such numbers are exact.
func isShort(x float64) bool {
	const grid, limit = 1 << 10, 1 << 40
	return math.Abs(x) < limit && x*grid == math.Floor(x*grid)
}

// isExact reports whether the finite result y, which is not 0, needed no rounding.
func isExact(op graph.Op, a *operands, arity int, y float64) bool {
	switch op {
	case graph.Add:
		return y-a[0] == a[1] && y-a[1] == a[0]
	case graph.Sub:
		return a[0]-y == a[1] && y+a[1] == a[0]
	case graph.Mul, graph.Times, graph.Square:
		return math.FMA(a[0], a[1], -y) == 0 && math.Abs(y) > 1e-290
	case graph.Div:
		return math.FMA(y, a[1], -a[0]) == 0 && math.Abs(y) > 1e-290
	}
	// Such as sqrt(4) and exp(0), but not tanh(30).
	return isShort(y) && allShort(a[:arity]) && !isFlat(op, *a, arity, y)
}

// leftRange reports whether y, which is 0 or infinite, stands for a number that is neither.
func leftRange(op graph.Op, a operands, arity int, y float64) bool {
	switch op {
	case graph.Add, graph.Sub:
		return y != 0 && allFinite(a[:2])
	case graph.Mul, graph.Times, graph.Square, graph.Div:
		return a[0] != 0 && a[1] != 0 && allFinite(a[:2])
	}
	// A zero or a pole is one point, but underflow and overflow hold all around.
	// Where a logarithm is -Inf, the two cases come to the same.
	return !(y < 0 && op.Info().LogProbability) && allFinite(a[:arity]) && isFlat(op, a, arity, y)
}

// isFlat reports whether a function stays at y when each argument in turn grows a little.
func isFlat(op graph.Op, a operands, arity int, y float64) bool {
	smallest := 1.0
	for _, x := range a[:arity] {
		if x != 0 {
			smallest = min(smallest, math.Abs(x))
		}
	}
	for j := range arity {
		near := a
		if near[j] *= 1 + 0x1p-10; a[j] == 0 {
			near[j] = smallest * 0x1p-10
		}
		if other := near.apply(op.Info()); other != y && !(math.Abs(other-y) <= 1e-12*math.Abs(y) && graph.IsFinite(y)) {
			return false
		}
	}
	return true
}
