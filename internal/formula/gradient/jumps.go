package gradient

import "slicer/internal/formula/graph"

// continuity says how a value can change when a real parameter crosses a threshold.
type continuity uint8

const (
	fixed      continuity = iota // it reads no real parameter
	continuous                   // kinks are allowed
	gated                        // continuous, except that it may drop to 0
	walled                       // continuous, except that it may stop being finite
	broken
)

// verdict is the continuity of a node, and the operation that is to blame for it.
type verdict struct {
	continuity
	cause node
}

// Jump returns an operation at which a log density jumps between finite values as a
// real parameter moves, or nil. The edge of the support is no such jump.
// meets reports whether the branches of a Select are equal wherever its condition changes.
func Jump(root *graph.Node, meets func(choice *graph.Node) bool) *graph.Node {
	verdicts := make([]verdict, root.ID+1)
	for _, n := range graph.Sorted(root) {
		verdicts[n.ID] = judge(n, verdicts, meets)
	}
	if v := verdicts[root.ID]; v.continuity == gated || v.continuity == broken {
		return v.cause
	}
	return nil
}

func worse(a, b verdict) verdict {
	switch {
	case a.continuity == gated && b.continuity == walled:
		return verdict{broken, a.cause}
	case a.continuity == walled && b.continuity == gated:
		return verdict{broken, b.cause}
	case b.continuity > a.continuity:
		return b
	}
	return a
}

func judge(n node, verdicts []verdict, meets func(node) bool) verdict {
	var v verdict
	for i, arg := range n.Args {
		if n.Op != graph.Select || i > 0 {
			v = worse(v, verdicts[arg.ID])
		}
	}
	switch {
	case n.Op == graph.Param && !n.Integer:
		return verdict{continuity: continuous}
	case n.Op == graph.Select && verdicts[n.Args[0].ID].continuity > continuous:
		return worse(v, judgeChoice(n, meets))
	case v.continuity == fixed:
		return v
	}
	switch n.Op {
	case graph.Polarity, graph.GammaPolarity, graph.SumPolarity: // only ever beside a size that is 0 where they change
		return verdict{continuity: continuous}
	case graph.Less, graph.LessEqual, graph.And, graph.Or:
		return verdict{gated, n}
	case graph.Equal, graph.NotEqual: // a continuous value is almost never on the threshold
		if v.continuity == continuous {
			return v
		}
		return verdict{gated, n}
	case graph.Pick:
		if index := verdicts[n.Args[1].ID]; index.continuity > continuous {
			return verdict{broken, index.cause}
		}
	}
	if n.Op.Info().Jumps || n.Op == graph.Call && n.Routine.Jumps {
		return verdict{broken, n}
	}
	if v.continuity == continuous && hasWalls(n, verdicts) {
		return verdict{walled, n}
	}
	v.continuity = carry(n.Op, v.continuity)
	return v
}

// hasWalls reports whether n is a density whose support moves with a real parameter.
func hasWalls(n node, verdicts []verdict) bool {
	for _, arg := range n.Args[:n.Op.Info().Counts] {
		if n.Op.Info().LogProbability && verdicts[arg.ID].continuity != fixed {
			return true
		}
	}
	return false
}

func judgeChoice(n node, meets func(node) bool) verdict {
	either := func(test func(float64) bool) bool { return n.Args[1].All(test) || n.Args[2].All(test) }
	switch {
	case either(func(x float64) bool { return !graph.IsFinite(x) }):
		return verdict{walled, n}
	case meets(n):
		return verdict{continuity: continuous}
	case either(func(x float64) bool { return x == 0 }):
		return verdict{gated, n}
	}
	return verdict{broken, n}
}

// carry returns the continuity of an operation whose worst argument has the given one.
func carry(op graph.Op, c continuity) continuity {
	switch c {
	case gated:
		switch op {
		case graph.Log:
			return walled
		case graph.Mul, graph.Times, graph.Div, graph.Neg, graph.Abs, graph.Square, graph.Sqrt, graph.Prod,
			graph.Select, graph.Slice, graph.Gather, graph.Concat:
			return gated
		}
		return broken
	case walled:
		switch op {
		case graph.Exp:
			return gated
		case graph.LogAddExp, graph.LogSumExp, graph.LogAbsSum, graph.Log1pExp, graph.Max, graph.Greatest:
			return broken
		}
	}
	return c
}
