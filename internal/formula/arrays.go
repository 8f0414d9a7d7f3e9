package formula

import (
	"slices"

	"slicer/internal/formula/graph"
	"slicer/internal/formula/syntax"
)

// maxRank is the most dimensions that a value may have.
const maxRank = 3

// fromColumns returns the value whose rows have the given shape, from the series of each element of a row.
func (l *lowerer) fromColumns(at int, columns []*graph.Node, rows int, row []int) value {
	if len(row) >= maxRank {
		l.fail(at, "this would have more than %d dimensions; use a vector or a matrix in each row", maxRank)
	}
	l.checkSize(at, float64(rows)*float64(len(columns)))
	return value{node: l.b.Transpose(l.b.Concat(columns...), len(columns)), shape: slices.Concat([]int{rows}, row)}
}

// column returns element j of each row of v, from row first on.
func (l *lowerer) column(v value, j, first int) *graph.Node {
	width := v.width()
	return l.b.Take(v.node, v.shape[0]-first, func(i int) int { return (first+i)*width + j })
}

func (l *lowerer) columnsOf(v value) []*graph.Node {
	columns := make([]*graph.Node, v.width())
	for j := range columns {
		columns[j] = l.column(v, j, 0)
	}
	return columns
}

// concat joins values along their first axis. One of lower rank is one element, or one row.
func (l *lowerer) concat(c call) value {
	widest := slices.MaxFunc(c.args, func(a, b value) int { return len(a.shape) - len(b.shape) })
	row, rows, nodes := widest.shape[min(1, len(widest.shape)):], 0, make([]*graph.Node, len(c.args))
	for i := range c.args {
		switch v := l.operand(c, i, 0, 1, 2, 3); {
		case slices.Equal(v.shape, row):
			rows, nodes[i] = rows+1, v.node
		case v.shape != nil && slices.Equal(v.shape[1:], row):
			rows, nodes[i] = rows+v.shape[0], v.node
		default:
			l.fail(c.argAt(i), "concat cannot put the rows of %s and %s together; give them rows of one length, or write columns(...) to set them side by side",
				describe(widest.shape), describe(v.shape))
		}
	}
	l.checkSize(c.at(), float64(rows)*float64(elements(row)))
	return value{node: l.b.Concat(nodes...), shape: slices.Concat([]int{rows}, row), byRow: slices.ContainsFunc(c.args, func(v value) bool { return v.byRow })}
}

// sideBySide is columns(...).
func (l *lowerer) sideBySide(c call) value {
	var tall value // stands for one column
	for i := range c.args {
		if v := l.operand(c, i, 0, 1, 2); v.shape != nil {
			v.shape, v.labels[1] = v.shape[:1], nil
			if tall.shape != nil && tall.shape[0] != v.shape[0] {
				l.fail(c.argAt(i), "columns needs equal lengths, but this has %d rows%s and an earlier one has %d%s; take them from one file, or slice the longer",
					v.shape[0], v.origin.aside(), tall.shape[0], tall.origin.aside())
			}
			tall = l.broadcast(c.argAt(i), tall, v)
		}
	}
	if tall.shape == nil {
		l.fail(c.at(), "columns needs at least one vector; write [[a, b]] for a matrix of one row")
	}
	var columns []*graph.Node
	for i, v := range c.args {
		if l.suspectInfinite(c.argAt(i), v); v.shape == nil {
			columns = append(columns, l.b.Spread(v.node, tall.shape[0]))
		} else {
			columns = append(columns, l.columnsOf(v)...)
		}
	}
	result := l.fromColumns(c.at(), columns, tall.shape[0], []int{len(columns)})
	result.labels, result.byRow = tall.labels, tall.byRow
	return result
}

func (l *lowerer) transpose(c call) value { return l.transposed(l.operand(c, 0, 2)) }

func (l *lowerer) transposed(m value) value {
	rows, columns := m.shape[0], m.shape[1]
	return l.keepHard(m, value{
		node: l.b.Transpose(m.node, rows), shape: []int{columns, rows}, labels: Axes{m.labels[1], m.labels[0]},
		origin: m.origin.moved(func(i int) int { return i%rows*columns + i/rows }),
	})
}

// matmul reads a vector as a row on the left, and as a column on the right.
func (l *lowerer) matmul(c call) value {
	x, y := l.operand(c, 0, 1, 2), l.operand(c, 1, 1, 2)
	if lastOf(x.shape) != y.shape[0] {
		l.fail(c.at(), "cannot multiply %s by %s; the second needs a row for each column of the first, so one may need transpose(...)", describe(x.shape), describe(y.shape))
	}
	l.suspectInfinite(c.argAt(0), x)
	times := func(m value, v *graph.Node) *graph.Node { return l.b.Make(graph.MatVec, m.shape[0], 0, m.node, v) }
	switch {
	case len(x.shape) == 1 && len(y.shape) == 1:
		return l.dot(c)
	case len(y.shape) == 1:
		return l.matvec(c)
	case len(x.shape) == 1:
		return value{node: times(l.transposed(y), x.node), shape: y.shape[1:], labels: Axes{y.labels[1]}}
	}
	result := value{shape: []int{x.shape[0], y.shape[1]}, labels: Axes{x.labels[0], y.labels[1]}, byRow: x.byRow}
	l.checkSize(c.at(), float64(x.shape[0])*float64(y.shape[1]))
	var parts []*graph.Node
	// One product for each column or for each row, whichever are fewer.
	if y.shape[1] <= x.shape[0] {
		for _, column := range l.columnsOf(y) {
			parts = append(parts, times(x, column))
		}
		result.node = l.fromColumns(c.at(), parts, x.shape[0], y.shape[1:]).node
		return result
	}
	y = l.transposed(y)
	for i := range x.shape[0] {
		parts = append(parts, times(y, l.row(x, i).node))
	}
	result.node = l.b.Concat(parts...)
	return result
}

// softmax works on a vector, or on each row of a matrix.
func (l *lowerer) softmax(c call) value {
	v, b := l.anyArray(c), l.b
	result, width := value{node: v.node, shape: v.shape, labels: v.labels, byRow: v.byRow}, lastOf(v.shape)
	if v.node.Len == 0 {
		return result
	}
	rows := v.node.Len / width
	var parts []*graph.Node
	if rows <= width {
		for i := range rows {
			row := b.Slice(v.node, i*width, width)
			parts = append(parts, b.Apply(graph.Exp, b.Apply(graph.Sub, row, b.Reduce(graph.LogSumExp, row))))
		}
		result.node = b.Concat(parts...)
		return result
	}
	parts = l.columnsOf(value{node: v.node, shape: []int{rows, width}})
	total := parts[0]
	for _, column := range parts[1:] {
		total = b.Apply(graph.LogAddExp, total, column)
	}
	for j, column := range parts {
		parts[j] = b.Apply(graph.Exp, b.Apply(graph.Sub, column, total))
	}
	result.node = l.fromColumns(c.at(), parts, rows, []int{width}).node
	return result
}

// subarray lowers several indices in their most general form. Those that are no
// ranges are paired, and their axes stand where the first of them does.
func (l *lowerer) subarray(n *syntax.Node, a value) value {
	b := l.b
	var factors []value // the offsets along each group of axes of the result
	paired := -1
	for axis := range a.shape {
		along := value{node: a.node, shape: a.shape[axis : axis+1], byRow: a.byRow && axis == 0}
		if axis < len(a.labels) {
			along.labels[0] = a.labels[axis]
		}
		index, isRange := l.everyPosition(along, 0), true
		if axis+1 < len(n.Args) && n.Args[axis+1].Kind == syntax.Range {
			index = l.rangeAlong(along, 0, n.Args[axis+1])
		} else if axis+1 < len(n.Args) {
			index, isRange = l.positions(along, 0, n.Args[axis+1]), false
			inside := b.Apply(graph.And, b.Apply(graph.LessEqual, b.Number(0), index.node), b.Apply(graph.Less, index.node, b.Number(float64(a.shape[axis]))))
			index.node = b.Apply(graph.Select, inside, index.node, b.Number(-float64(a.node.Len)))
		}
		index.node = b.Apply(graph.Mul, index.node, b.Number(float64(elements(a.shape[axis+1:]))))
		switch {
		case isRange:
			factors = append(factors, index)
		case paired < 0:
			paired, factors = len(factors), append(factors, index)
		default:
			factors[paired] = l.elementwise(n.At, graph.Add, factors[paired], index)
		}
	}
	result := l.outerSum(n.At, factors)
	if flat := result.node; flat.IsConst() {
		element := func(i int) int { return int(flat.Data[i]) }
		result.node, result.origin = b.Take(a.node, flat.Len, element), a.origin.moved(element)
	} else {
		result.node = b.Make(graph.Pick, flat.Len, 1, a.node, flat)
	}
	return l.keepHard(a, result)
}

// outerSum adds each element of each factor to each element of the others.
func (l *lowerer) outerSum(at int, factors []value) value {
	total := value{node: factors[0].node, shape: factors[0].shape, lane: factors[0].lane, labels: factors[0].labels, byRow: factors[0].byRow}
	for _, next := range factors[1:] {
		if total.lane != 0 || next.lane != 0 {
			refuse(errNeedsElements)
		}
		if rank := len(total.shape); rank < len(total.labels) {
			total.labels[rank] = next.labels[0]
		}
		if total.shape = slices.Concat(total.shape, next.shape); len(total.shape) > maxRank {
			l.fail(at, "this would have more than %d dimensions; index by numbers or vectors", maxRank)
		}
		width := next.node.Len
		l.checkSize(at, float64(total.node.Len)*float64(width))
		length := total.node.Len * width
		total.node = l.b.Apply(graph.Add, l.b.Take(total.node, length, func(i int) int { return i / width }), l.b.Take(next.node, length, func(i int) int { return i % width }))
	}
	return total
}
