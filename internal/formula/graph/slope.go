package graph

import (
	"slicer/internal/special"
	"slicer/internal/vec"
)

// Slope returns the operation that takes the arguments of op and gives its derivative by
// the first, if the two cost little more together than op alone.
func (op Op) Slope() (slope Op, ok bool) {
	switch op {
	case Log1pExp:
		return InvLogit, true
	case LogAddExp:
		return FirstShare, true
	case BinaryLoss:
		return BinarySlope, true
	case LogisticLoss:
		return LogisticSlope, true
	}
	return 0, false
}

// BindWithSlope is Bind for an operation on vectors that has a Slope, which it computes too.
func BindWithSlope(n *Node, dst, slope View, args []View) func() {
	switch n.Op {
	case Log1pExp:
		return func() { vec.Log1pExpAndSlope(*dst, *slope, *args[0]) }
	case BinaryLoss:
		return func() {
			vec.Mul(*dst, *args[0], *args[1])
			vec.Log1pExpAndSlope(*dst, *slope, *dst)
			vec.Mul(*slope, *slope, *args[1])
		}
	case LogAddExp:
		return func() { vec.LogAddExpAndSlope(*dst, *slope, *args[0], *args[1]) }
	}
	return func() { vec.LogisticLossAndSlope(*dst, *slope, *args[0], *args[1], *args[2]) }
}

func firstShare(a, b float64) float64 { return special.InvLogit(a - b) }

func binaryLoss(x, sign float64) float64  { return special.Log1pExp(sign * x) }
func binarySlope(x, sign float64) float64 { return sign * special.InvLogit(sign*x) }

func logisticLoss(x, hits, misses float64) float64 {
	loss, _ := vec.LogisticLossOf(x, hits, misses)
	return loss
}

func logisticSlope(x, hits, misses float64) float64 {
	_, slope := vec.LogisticLossOf(x, hits, misses)
	return slope
}

func shift(x float64) float64 {
	if IsFinite(x) {
		return x
	}
	return 0
}

func shifts(dst, x []float64) {
	if copy(dst, x); !IsFinite(vec.Sum(dst)) {
		each1(shift, dst, x)
	}
}
