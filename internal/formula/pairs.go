package formula

import (
	"slices"

	"slicer/internal/formula/graph"
	"slicer/internal/formula/syntax"
)

// pair lowers M[i, j].
func (l *lowerer) pair(n *syntax.Node) value {
	m := l.indexed(n)
	switch {
	case len(m.shape) == 1:
		l.fail(n.At, "a vector takes one index; write v[[i, j]] for two of its elements")
	case len(m.shape) < len(n.Args)-1:
		l.fail(n.At, "a matrix takes at most two indices, as in M[i, j]; remove one")
	case len(m.shape) == maxRank:
		return l.subarray(n, m)
	}
	var index [2]value
	for axis, typed := range n.Args[1:] {
		if typed.Kind == syntax.Range {
			index[axis] = l.rangeAlong(m, axis, typed)
		} else {
			index[axis] = l.positions(m, axis, typed)
		}
	}
	if n.Args[1].Kind == syntax.Range || n.Args[2].Kind == syntax.Range {
		if !index[0].node.IsConst() || !index[1].node.IsConst() {
			return l.subarray(n, m)
		}
		return l.block(n.At, m, index)
	}
	result, b := l.broadcast(n.At, index[0], index[1]), l.b
	width, column := b.Number(float64(m.shape[1])), index[1].node
	flat := b.Apply(graph.Add, b.Apply(graph.Mul, index[0].node, width), column)
	if !flat.IsConst() {
		inside := b.Apply(graph.And, b.Apply(graph.LessEqual, b.Number(0), column), b.Apply(graph.Less, column, width))
		result.node, result.origin = b.Make(graph.Pick, flat.Len, 1, m.node, b.Apply(graph.Select, inside, flat, b.Number(-1))), nil
		return result
	}
	result.node, result.origin = b.Gather(m.node, flat), m.origin.moved(func(i int) int { return int(flat.Data[i]) })
	return l.keepHard(m, result)
}

// rangeAlong returns the positions that from:to stands for along an axis.
func (l *lowerer) rangeAlong(m value, axis int, n *syntax.Node) value {
	first, count := l.sliceEnds(m, axis, n.At, n.Args)
	v := l.everyPosition(m, axis)
	if count < m.shape[axis] {
		v.node, v.shape = l.b.Slice(v.node, first, count), []int{count}
	}
	return v
}

func (l *lowerer) everyPosition(m value, axis int) value {
	return value{
		node:  l.b.Generate(m.shape[axis], func(i int) float64 { return float64(i) }),
		shape: m.shape[axis : axis+1], labels: Axes{m.labels[axis]}, byRow: axis == 0 && m.byRow,
	}
}

// block returns each of the given rows of a matrix at each of the given columns.
func (l *lowerer) block(at int, m value, index [2]value) value {
	rows, columns := index[0], index[1]
	result := value{shape: slices.Concat(rows.shape, columns.shape), byRow: rows.byRow && rows.shape != nil}
	switch {
	case rows.lane != 0 || columns.lane != 0:
		refuse(errNeedsElements)
	case len(rows.shape) > 1 || len(columns.shape) > 1:
		l.fail(at, "the rows and columns of a matrix are chosen by a number or a vector, not by a matrix")
	case !rows.node.IsConst() || !columns.node.IsConst():
		l.fail(at, "beside a range, an index cannot depend on a parameter; write M[k] for a row")
	case len(result.shape) == 0:
		result.shape = nil
	}
	if result.labels = (Axes{rows.labels[0], columns.labels[0]}); rows.shape == nil {
		result.labels = Axes{columns.labels[0]}
	}
	width := columns.node.Len
	l.checkSize(at, float64(rows.node.Len)*float64(width))
	element := func(i int) int { return int(rows.node.Data[i/width])*m.shape[1] + int(columns.node.Data[i%width]) }
	result.node, result.origin = l.b.Take(m.node, rows.node.Len*width, element), m.origin.moved(element)
	return l.keepHard(m, result)
}

// take is Gather, but a run of neighbours becomes a slice, which costs nothing.
func (l *lowerer) take(x, index *graph.Node) *graph.Node {
	if !index.IsConst() { // only past a limit
		return index
	}
	return l.b.Take(x, index.Len, func(i int) int { return int(index.Data[i]) })
}
