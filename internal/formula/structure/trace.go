package structure

import (
	"slices"

	"slicer/internal/formula/graph"
)

// source says where one element of a node comes from.
type source struct {
	reads  set // the real coordinates that it varies with
	scales set // those of them that may set its size: bounded ones, and exponents
}

// sources has one entry for each element of a node, or one for all, or none if it reads nothing.
type sources []source

func (s sources) at(i int) source {
	if len(s) == 0 {
		return source{}
	}
	return s[min(i, len(s)-1)]
}

// tracer follows the coordinates through a graph, element by element.
type tracer struct {
	*sets
	known    []sources // by node ID
	hessian  relation  // symmetric
	scaling  relation  // from scales to their dependants
	products relation  // from a lone coordinate of either sign to what it multiplies
	sums     []int32   // the groups that are reductions of a vector
	siblings []int     // by coordinate: the length of its parameter
}

func trace(root *graph.Node, dimension int) *tracer {
	t := &tracer{sets: newSets(dimension), known: make([]sources, root.ID+1), hessian: relation{}, scaling: relation{}, products: relation{}, siblings: make([]int, dimension)}
	nodes := graph.Sorted(root)
	// Nothing need be known of the sums and multiples that lead straight to the root.
	needed, lastUser := make([]bool, root.ID+1), make([]*graph.Node, root.ID+1)
	for _, n := range slices.Backward(nodes) {
		needed[n.ID] = needed[n.ID] || !linear(n)
		for _, arg := range n.Args {
			needed[arg.ID] = needed[arg.ID] || needed[n.ID]
			if lastUser[arg.ID] == nil {
				lastUser[arg.ID] = n
			}
		}
	}
	for _, n := range nodes {
		if needed[n.ID] {
			t.known[n.ID] = t.follow(n)
		}
		for _, arg := range n.Args {
			if lastUser[arg.ID] == n {
				t.known[arg.ID] = nil
			}
		}
	}
	return t
}

// linear reports whether n has no second derivatives by its arguments.
func linear(n *graph.Node) bool {
	switch n.Op {
	case graph.Add, graph.Sub, graph.Neg, graph.Select, graph.UnlessFailed, graph.Sum, graph.CumSum,
		graph.Slice, graph.Gather, graph.Pick, graph.Concat, graph.Diag:
		return true
	case graph.Mul, graph.Times, graph.MatVec:
		return n.Args[0].IsConst() || n.Args[1].IsConst()
	case graph.Div:
		return n.Args[1].IsConst()
	}
	return false
}

func generate(length int, f func(i int) source) sources {
	out := make(sources, length)
	for i := range out {
		out[i] = f(i)
	}
	return out
}

func (t *tracer) follow(n *graph.Node) sources {
	switch {
	case n.Op == graph.Param && !n.Integer:
		return generate(n.Len, func(i int) source {
			c := n.Offset + i
			t.siblings[c] = max(t.siblings[c], n.Len)
			if graph.IsFinite(n.Lower) || graph.IsFinite(n.Upper) {
				return source{single(c), single(c)}
			}
			return source{reads: single(c)}
		})
	case n.Op.Info().Jumps && n.Op != graph.Mod || !slices.ContainsFunc(n.Args, func(arg *graph.Node) bool { return t.known[arg.ID] != nil }):
		return nil
	case n.Op.Elementwise():
		return t.followElements(n)
	}
	return t.followWhole(n)
}

func (t *tracer) join(a, b source) source {
	return source{t.union(a.reads, b.reads), t.union(a.scales, b.scales)}
}

func (t *tracer) joinAll(all sources) source {
	reads, scales := make([]set, len(all)), make([]set, len(all))
	for i, s := range all {
		reads[i], scales[i] = s.reads, s.scales
	}
	return source{t.unionOf(reads), t.unionOf(scales)}
}

// multiply records a product, and returns its source.
func (t *tracer) multiply(a, b source) source {
	t.hessian.add(a.reads, b.reads)
	t.hessian.add(b.reads, a.reads)
	t.scaling.add(a.scales, b.reads)
	t.scaling.add(b.scales, a.reads)
	t.products.add(t.lone(a.reads), b.reads)
	t.products.add(t.lone(b.reads), a.reads)
	return t.join(a, b)
}

// curve records a nonlinear function of a, and returns a.
func (t *tracer) curve(a source) source {
	t.hessian.add(a.reads, a.reads)
	return a
}

// lone gives a set if it is one coordinate, and otherwise the empty set.
func (t *tracer) lone(a set) set {
	if a <= single(t.dimension-1) {
		return a
	}
	return 0
}

// asScale is for a divisor, an exponent or a deviation. One coordinate alone there is a scale
// or its log. Several that have no bounds are a linear predictor, and none of them is.
func (t *tracer) asScale(a source) source {
	if t.lone(a.reads) == a.reads {
		a.scales = a.reads
	}
	return a
}

func (t *tracer) followElements(n *graph.Node) sources {
	// Where every argument is the same in all rows, one row stands for the rest.
	length := 1
	for _, arg := range n.Args {
		if len(t.known[arg.ID]) > 1 || arg.IsConst() && !arg.IsScalar() && (n.Op == graph.Mul || n.Op == graph.Times || n.Op == graph.Select) {
			length = n.Len
		}
	}
	args := make(sources, len(n.Args))
	return generate(length, func(row int) source {
		for i, arg := range n.Args {
			args[i] = t.known[arg.ID].at(row)
		}
		return t.followElement(n, row, args)
	})
}

func (t *tracer) followElement(n *graph.Node, row int, args sources) source {
	zero := func(i int) bool { return n.Args[i].IsConst() && n.Args[i].At(row) == 0 }
	switch n.Op {
	case graph.Neg, graph.UnlessFailed:
		return args[0]
	case graph.Add:
		return t.join(args[0], args[1])
	case graph.Sub:
		// 1 - rho may be a scale, but a residual is none.
		if _, fromNumber := n.Args[0].Number(); fromNumber || n.Args[1].IsConst() && n.Args[1].IsScalar() {
			return t.join(args[0], args[1])
		}
		return source{reads: t.union(args[0].reads, args[1].reads)}
	case graph.Select:
		if zero(0) {
			return args[2]
		} else if n.Args[0].IsConst() {
			return args[1]
		}
		return t.join(args[1], args[2])
	case graph.Mul, graph.Times:
		if zero(0) || zero(1) {
			return source{}
		}
		return t.multiply(args[0], args[1])
	case graph.Div:
		return t.multiply(args[0], t.curve(t.asScale(args[1])))
	case graph.Exp, graph.Expm1, graph.InvLogit, graph.Log1pExp:
		return t.curve(t.asScale(args[0]))
	case graph.Pow:
		args[1] = t.asScale(args[1])
	}
	var all source
	for _, arg := range args {
		all = t.join(all, arg)
	}
	// A parameter of a distribution whose domain has an edge is a scale, a rate or a shape.
	if info := n.Op.Info(); info.LogProbability || n.Op == graph.NormalCDF {
		for i := 1; i < len(args); i++ {
			if info.Edges&(1<<i) != 0 {
				t.scaleOthers(args, i, t.asScale(args[i]).scales)
			} else if i < info.Counts { // a bound of the support
				t.scaleOthers(args, i, args[i].scales)
			}
		}
		all.scales = 0
	}
	return t.curve(all)
}

func (t *tracer) scaleOthers(args sources, i int, scales set) {
	for j, other := range args {
		if j != i {
			t.scaling.add(scales, other.reads)
		}
	}
}
