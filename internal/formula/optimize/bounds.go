package optimize

import (
	"math"

	"slicer/internal/formula/graph"
	"slicer/internal/vec"
)

// interval holds every element of a node, NaN aside, while the parameters keep to their bounds.
type interval struct{ low, high float64 }

// intervals remembers the interval of each node asked about.
type intervals map[*graph.Node]interval

func (known intervals) of(n *graph.Node) interval {
	r, ok := known[n]
	if !ok {
		if r = known.derive(n); !(r.low <= r.high) {
			r = interval{math.Inf(-1), math.Inf(1)}
		}
		known[n] = r
	}
	return r
}

func (known intervals) nonNegative(n *graph.Node) bool { return known.of(n).low >= 0 }

func (known intervals) derive(n *graph.Node) interval {
	arg := func(i int) interval { return known.of(n.Args[i]) }
	switch n.Op {
	case graph.Const:
		return interval{vec.Min(n.Data), vec.Max(n.Data)}
	case graph.Param:
		return interval{n.Lower, n.Upper}
	case graph.Slice, graph.Gather, graph.Pick, graph.Moderate:
		return arg(0)
	case graph.Add:
		return interval{arg(0).low + arg(1).low, arg(0).high + arg(1).high}
	case graph.Sub:
		return interval{arg(0).low - arg(1).high, arg(0).high - arg(1).low}
	case graph.Neg:
		return interval{-arg(0).high, -arg(0).low}
	case graph.Select:
		return interval{min(arg(1).low, arg(2).low), max(arg(1).high, arg(2).high)}
	case graph.Less, graph.LessEqual, graph.Equal, graph.NotEqual, graph.And, graph.Or, graph.InvLogit, graph.NormalCDF:
		return interval{0, 1}
	case graph.Square, graph.Abs, graph.Sqrt, graph.Exp, graph.Cosh, graph.Erfc, graph.Log1pExp:
		return interval{0, math.Inf(1)}
	case graph.Mul:
		if a, b := arg(0), arg(1); a.low >= 0 && b.low >= 0 {
			return interval{a.low * b.low, a.high * b.high}
		}
	case graph.Div:
		if known.nonNegative(n.Args[0]) && known.nonNegative(n.Args[1]) {
			return interval{0, math.Inf(1)}
		}
	case graph.Pow, graph.Sum, graph.Gamma:
		if known.nonNegative(n.Args[0]) {
			return interval{0, math.Inf(1)}
		}
	}
	return interval{math.Inf(-1), math.Inf(1)}
}

// Bounds holds every element of x.
func (r *rewriter) Bounds(x node) (low, high float64) {
	bounds := r.intervals.of(x)
	return bounds.low, bounds.high
}
