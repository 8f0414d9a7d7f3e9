package formula

import (
	"slices"

	"slicer/internal/formula/graph"
	"slicer/internal/formula/syntax"
)

// cells is the groups of a statement such as a[site] ~ normal(b*height, tau), which counts once
// for each group. An argument that has a value for each row is cut down to one for each cell.
type cells struct {
	shape  []int // one length, or two for mu[g, h]
	labels Axes
	// index gives the position of each row along each axis. New data need not have it, unless it is asked for.
	index func() []value
	rows  []value
}

func (c *cells) count() int { return elements(c.shape) }

// of returns the cell of a row, or with an axis of 0 or 1, its position along that alone.
func (c *cells) of(row, axis int) int {
	if axis >= 0 || len(c.rows) == 1 {
		return int(c.rows[max(axis, 0)].node.At(row))
	}
	return c.of(row, 0)*c.shape[1] + c.of(row, 1)
}

func (c *cells) along(cell, axis int) int {
	if len(c.shape) == 1 {
		return cell
	}
	return [...]int{cell / c.shape[1], cell % c.shape[1]}[axis]
}

// isNew reports whether a cell has a label that the fit did not.
func (c *cells) isNew(cell int) bool {
	for axis := range c.shape {
		if levels := c.labels[axis]; levels != nil && c.along(cell, axis) >= levels.fitted {
			return true
		}
	}
	return false
}

// lowerLeft lowers the left side of a statement. Where a column indexes it, it returns one element for each group.
func (l *lowerer) lowerLeft(n *syntax.Node) (value, *cells) {
	if n.Kind != syntax.Index && n.Kind != syntax.Pair {
		return l.lowerUnread(n), nil
	}
	whole := l.indexed(n)
	if whole.node.IsConst() || len(n.Args)-1 > len(whole.shape) || len(whole.shape) == maxRank {
		return l.lower(n), nil
	}
	c := new(cells)
	var grouped []int
	for axis, typed := range n.Args[1:] {
		if whole.labels[axis] != nil && typed.Kind != syntax.Range {
			if v := l.lowerUnread(typed); v.unread != nil && v.shape != nil {
				c.labels[len(c.shape)], c.shape, grouped = whole.labels[axis], append(c.shape, whole.shape[axis]), append(grouped, axis)
			}
		}
	}
	if len(grouped) == 0 {
		return l.withoutRepeats(n, whole)
	}
	c.index = func() (rows []value) {
		for _, axis := range grouped {
			rows = append(rows, l.positions(whole, axis, n.Args[1+axis]))
		}
		l.broadcast(n.At, rows...)
		return rows
	}
	if len(grouped) == len(n.Args)-1 {
		return whole, c
	}
	var index [2]value
	for axis, typed := range n.Args[1:] {
		switch {
		case axis == grouped[0]:
			index[axis] = l.everyPosition(whole, axis)
		case typed.Kind == syntax.Range:
			index[axis] = l.rangeAlong(whole, axis, typed)
		default:
			index[axis] = l.positions(whole, axis, typed)
		}
	}
	return l.block(n.At, whole, index), c
}

// withoutRepeats lowers a[g] for a vector with positions, taking each element once.
func (l *lowerer) withoutRepeats(n *syntax.Node, whole value) (value, *cells) {
	v := l.lower(n)
	if !v.byRow || len(v.shape) != 1 || v.node.Op != graph.Gather {
		return v, nil
	}
	rows := v.node.Args[1].Data
	distinct := slices.Compact(slices.Sorted(slices.Values(rows)))
	if len(distinct) == len(rows) || whole.byRow {
		return v, nil
	}
	c := &cells{shape: []int{len(distinct)}, index: func() []value {
		ranks := l.b.Generate(len(rows), func(row int) float64 {
			rank, _ := slices.BinarySearch(distinct, rows[row])
			return float64(rank)
		})
		return []value{{node: ranks, shape: v.shape}}
	}}
	return value{node: l.take(v.node.Args[0], l.b.Vector(distinct)), shape: c.shape}, c
}

// perCell turns an argument with a value for each row into one with a value for each cell.
func (l *lowerer) perCell(c *cells, n *syntax.Node, v value, rank int) value {
	if c == nil || !v.byRow || len(v.shape) <= rank {
		return v
	}
	if c.rows == nil {
		c.rows = c.index()
	}
	rows := c.rows[0].shape[0]
	if v.shape[0] != rows {
		if c.labels[0] == nil && v.shape[0] == c.count() {
			return v
		}
		l.fail(n.Start(), "this has %d rows%s, and the index on the left has %d; take both from one file", v.shape[0], v.origin.aside(), rows)
	}
	result := value{shape: slices.Concat(c.shape, v.shape[1:]), labels: c.labels, fault: v.fault}
	if len(result.shape) > 2 {
		l.fail(n.Start(), "a matrix for each row does not fit a statement with two indices; give each argument one number a row")
	}
	r := restriction{l: l, cells: c, at: n.Start(), rows: rows, origin: v.origin, done: map[*graph.Node]*graph.Node{}}
	result.node = l.b.Spread(r.of(v.node), elements(result.shape))
	return result
}

// restriction computes a graph for one row of each cell, which also proves that the other rows agree.
type restriction struct {
	l        *lowerer
	cells    *cells
	at, rows int
	origin   *origin
	done     map[*graph.Node]*graph.Node
}

func (r *restriction) of(n *graph.Node) *graph.Node {
	if n.IsScalar() {
		return n
	}
	if r.done[n] == nil {
		r.done[n] = r.compute(n)
	}
	return r.done[n]
}

func (r *restriction) compute(n *graph.Node) *graph.Node {
	b := r.l.b
	switch {
	case n.IsConst():
		return r.constant(n.Data)
	case n.Op == graph.Gather:
		return b.Gather(n.Args[0], r.of(n.Args[1]))
	case n.Op == graph.MatVec && n.Args[0].IsConst():
		return b.Make(graph.MatVec, r.cells.count(), 0, r.of(n.Args[0]), n.Args[1])
	case n.Op.Elementwise():
		args := make([]*graph.Node, len(n.Args))
		for i, arg := range n.Args {
			args[i] = r.of(arg)
		}
		return b.Apply(n.Op, args...)
	}
	// Nothing shows its rows to be equal, so each cell may have only one.
	return b.Gather(n, r.of(b.Generate(n.Len, func(i int) float64 { return float64(i) })))
}

func (r *restriction) constant(data []float64) *graph.Node {
	c, width := r.cells, len(data)/r.rows
	first, clash := r.firstRows(data, -1)
	if clash[1] > 0 {
		place := func(row int) string { return r.l.whence(value{node: r.l.b.Vector(data), origin: r.origin}, row*width) }
		r.l.fail(r.at, "this statement counts once for each group, so its arguments must be the same on all rows of a group, and this differs between%s and%s; "+
			"move what varies by row to the statement for the rows", place(clash[0]), place(clash[1]))
	}
	// A cell with no row can still follow one of its two indices, as m[g] does.
	for axis := range c.shape {
		if !slices.Contains(first, -1) {
			break
		}
		if byAxis, clash := r.firstRows(data, axis); clash[1] == 0 {
			for cell := range first {
				first[cell] = max(first[cell], byAxis[c.along(cell, axis)])
			}
		}
	}
	for cell, row := range first {
		if row < 0 && (r.l.fit == nil || c.isNew(cell)) {
			r.l.fail(r.at, "no row gives this a value for the group %s; add a row for it, or index the left side by a column that has every group",
				listLabels([]string{c.labels[0].Labels[c.along(cell, 0)]}))
		}
	}
	return r.l.b.Generate(len(first)*width, func(i int) float64 { return data[max(0, first[i/width])*width+i%width] })
}

// firstRows returns the first row of each cell, or of each position along an axis, and
// two rows of one that differ. A cell with no row has -1.
func (r *restriction) firstRows(data []float64, axis int) (first []int, clash [2]int) {
	width := len(data) / r.rows
	first = slices.Repeat([]int{-1}, r.cells.count())
	for row := range r.rows {
		switch cell := r.cells.of(row, axis); {
		case first[cell] < 0:
			first[cell] = row
		case !slices.Equal(data[row*width:][:width], data[first[cell]*width:][:width]):
			return first, [2]int{first[cell], row}
		}
	}
	return first, clash
}
