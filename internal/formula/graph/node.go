// Package graph is the form in which formulas are compiled: a graph without
// cycles, in which equal subexpressions are one node and whatever depends on
// data alone is already a constant.
//
// Values are flat. A node of length 1 is a scalar, and element-wise operations
// broadcast it. Every operation is total: bad operands give NaN, never a panic.
package graph

import (
	"math"
	"slices"
)

// Node is one value. It never changes once built.
type Node struct {
	Op   Op
	Args []*Node
	Len  int
	ID   int // above the ID of every argument

	Data   []float64 // Const: the elements
	Origin *Node     // Const: the operation it was folded from, if that may have left the range of floats
	Offset int       // Param, Slice: the first element. Other operations: see Op
	Index  []int32   // Gather: the elements taken. Scatter: where each goes

	Routine *Routine // Call

	Lower, Upper float64 // Param: the bounds of every element
	Integer      bool    // Param
}

// IsConst reports whether the node's elements are known.
func (n *Node) IsConst() bool { return n.Op == Const }

// IsScalar reports whether the node is one number.
func (n *Node) IsScalar() bool { return n.Len == 1 }

// Number returns the value of a constant scalar.
func (n *Node) Number() (float64, bool) {
	if n.Op != Const || n.Len != 1 {
		return 0, false
	}
	return n.Data[0], true
}

// Is reports whether the node is the scalar constant x.
func (n *Node) Is(x float64) bool {
	value, ok := n.Number()
	return ok && value == x
}

// All reports whether the node is a constant whose every element passes the test.
func (n *Node) All(test func(float64) bool) bool {
	return n.Op == Const && !slices.ContainsFunc(n.Data, func(x float64) bool { return !test(x) })
}

// Inside reports whether every element is surely strictly between low and
// high. A real parameter never touches its bounds.
func (n *Node) Inside(low, high float64) bool {
	switch n.Op {
	case Slice, Gather:
		return n.Args[0].Inside(low, high)
	case Param:
		return low <= n.Lower && n.Upper <= high && (!n.Integer || low < n.Lower && n.Upper < high)
	}
	return n.All(func(x float64) bool { return low < x && x < high })
}

// Positive reports whether every element is surely above 0, and finite.
func (n *Node) Positive() bool { return n.Inside(0, math.Inf(1)) }

// At is element i of a constant, which may be a broadcast scalar.
func (n *Node) At(i int) float64 { return n.Data[min(i, n.Len-1)] }

// Work estimates the nanoseconds that the node's own operation takes.
func (n *Node) Work() float64 {
	const call = 5 // to start a loop
	info, size := n.Op.Info(), float64(n.Len)
	switch {
	case n.Op == Const || n.Op == Param || n.Op == Slice:
		return 0
	case n.Op == Call:
		return call + n.Routine.Work
	case n.Op == CallAdjoint:
		return call + 1.5*n.Args[0].Routine.Work
	case n.Op == Combine:
		return call + size*float64(len(n.Args))*0.03
	case n.Op == Scatter:
		return 4*call + (size+float64(len(n.Index)))*info.Cost
	case n.Op == Dots:
		return size * (call + float64(n.Args[0].Len)*0.03)
	case n.Op == Cholesky:
		return size * (3 + math.Sqrt(size)/50)
	case n.Op == CholeskyAdjoint:
		return size * (3 + math.Sqrt(size)/20)
	case n.Op == DistancesAdjoint:
		return call + size*float64(n.Args[0].Len/n.Offset)
	case n.Op == SolveLower || n.Op == SolveUpper || n.Op == Distances:
		return call + size*(4+float64(n.Offset)/8)
	case n.Op.Elementwise() && n.Len == 1:
		return info.Cost
	case n.Op.isNormalTail() || n.Op == SummedLgamma || n.Op == Digamma:
		return 4*call + size*info.Cost/8
	case n.Op.Elementwise() && (info.Vector != nil || n.Op <= Select || n.Op == LogisticLoss || n.Op == Times || pairKernel(n.Op) != nil):
		return call + size*info.Cost/20
	case n.Op.Elementwise():
		return call + size*(info.Cost+0.5)
	case n.Op == Gather || n.Op == Pick:
		return call + size*info.Cost
	}
	return call + max(size, float64(n.Args[0].Len))*info.Cost
}

// Sorted lists the nodes that the roots need, arguments first.
func Sorted(roots ...*Node) []*Node {
	top := 0
	for _, root := range roots {
		top = max(top, root.ID)
	}
	byID := make([]*Node, top+1)
	for _, root := range roots {
		byID[root.ID] = root
	}
	for id := top; id >= 0; id-- {
		if n := byID[id]; n != nil {
			for _, arg := range n.Args {
				byID[arg.ID] = arg
			}
		}
	}
	return slices.DeleteFunc(byID, func(n *Node) bool { return n == nil })
}

// IsFinite reports whether x is neither infinite nor NaN.
func IsFinite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// IsWhole reports whether x is an integer.
func IsWhole(x float64) bool { return IsFinite(x) && x == math.Floor(x) }

// IsNormal reports whether x is finite and far enough from 0 to have all its digits.
func IsNormal(x float64) bool { return IsFinite(x) && math.Abs(x) >= 0x1p-1022 }
