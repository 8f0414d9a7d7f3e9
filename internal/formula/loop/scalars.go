package loop

import (
	"math"

	"slicer/internal/formula/graph"
)

// element is one element of a node.
type element struct {
	node  node
	index int
}

// scalarOperations estimates what a node takes in scalars, and is infinite if at has no rule for it.
func (y *Body) scalarOperations(n node) float64 {
	size := float64(n.Len)
	switch n.Op {
	case graph.Slice, graph.Gather, graph.Concat, graph.Diag:
		return 0
	case graph.Pick:
		if y.varies(n.Args[0]) {
			return size + float64(n.Args[0].Len)
		}
		return 3 * size
	case graph.Sum, graph.Prod, graph.Least, graph.Greatest, graph.LogSumExp, graph.CumSum:
		return float64(n.Args[0].Len)
	case graph.MatVec:
		return 2 * float64(n.Args[0].Len)
	case graph.Cholesky, graph.SolveLower:
		return size * float64(n.Offset)
	}
	if n.Op.Elementwise() {
		return size
	}
	return math.Inf(1)
}

func (y *Body) elements(n node) []node {
	scalars := make([]node, n.Len)
	for i := range scalars {
		scalars[i] = y.at(n, i)
	}
	return scalars
}

// at returns element i of n. All that varies in it is Locals, element-wise operations on scalars, and Picks of one.
func (y *Body) at(n node, i int) node {
	if n.IsScalar() {
		i = 0
	}
	if !y.varies(n) {
		return y.b.Slice(n, i, 1)
	}
	x := y.scalars[element{n, i}]
	if x == nil {
		x = y.spell(n, i)
		y.scalars[element{n, i}] = x
	}
	return x
}

func (y *Body) spell(n node, i int) node {
	b := y.b
	switch n.Op {
	case graph.Local:
		return n
	case graph.Slice:
		return y.at(n.Args[0], n.Offset+i)
	case graph.Gather:
		return y.at(n.Args[0], int(n.Index[i]))
	case graph.Concat:
		return y.spellConcat(n, i)
	case graph.Diag:
		if stride := n.Args[0].Len + 1; i%stride == 0 {
			return y.at(n.Args[0], i/stride)
		}
		return b.Number(0)
	case graph.Pick:
		source, width := n.Args[0], n.Offset
		if y.varies(source) {
			source = b.Concat(y.elements(source)...)
		}
		row := b.Apply(graph.Mul, y.at(n.Args[1], i/width), b.Number(float64(width)))
		index := b.Apply(graph.Add, row, b.Number(float64(i%width)))
		if known, ok := index.Number(); ok && graph.IsWhole(known) && known >= 0 && known < float64(source.Len) {
			return b.Slice(source, int(known), 1)
		}
		return b.Make(graph.Pick, 1, 1, source, index)
	case graph.Sum, graph.Prod, graph.Least, graph.Greatest, graph.LogSumExp:
		total := y.at(n.Args[0], 0)
		for j := 1; j < n.Args[0].Len; j++ {
			total = b.Apply(n.Op.Pairwise(), total, y.at(n.Args[0], j))
		}
		return total
	case graph.CumSum:
		if i == 0 {
			return y.at(n.Args[0], 0)
		}
		return b.Apply(graph.Add, y.at(n, i-1), y.at(n.Args[0], i))
	case graph.MatVec:
		return y.dot(n.Args[0], i*n.Args[1].Len, n.Args[1], 0, n.Args[1].Len)
	case graph.Cholesky:
		return y.spellCholesky(n, i/n.Offset, i%n.Offset)
	case graph.SolveLower:
		side, row := n.Offset, i%n.Offset
		rest := b.Apply(graph.Sub, y.at(n.Args[1], i), y.dot(n.Args[0], row*side, n, i-row, row))
		return b.Apply(graph.Div, rest, y.at(n.Args[0], row*side+row))
	}
	args := make([]node, len(n.Args))
	for j, arg := range n.Args {
		args[j] = y.at(arg, i)
	}
	return b.Apply(n.Op, args...)
}

func (y *Body) spellConcat(n node, i int) node {
	parts := n.Args
	for ; i >= parts[0].Len; parts = parts[1:] {
		i -= parts[0].Len
	}
	return y.at(parts[0], i)
}

// dot is the product of count elements of u from i with those of v from j.
// It leaves out known zeros, of which the matrix of a state-space model is mostly made.
func (y *Body) dot(u node, i int, v node, j, count int) node {
	total := y.b.Number(0)
	for k := range count {
		if a, c := y.at(u, i+k), y.at(v, j+k); !a.Is(0) && !c.Is(0) {
			total = y.b.Apply(graph.Add, total, y.b.Apply(graph.Mul, a, c))
		}
	}
	return total
}

func (y *Body) spellCholesky(n node, row, column int) node {
	b, side := y.b, n.Offset
	if column > row {
		return b.Number(0)
	}
	rest := b.Apply(graph.Sub, y.at(n.Args[0], row*side+column), y.dot(n, row*side, n, column*side, column))
	if column == row {
		return b.Apply(graph.Sqrt, rest)
	}
	return b.Apply(graph.Div, rest, y.at(n, column*side+column))
}
