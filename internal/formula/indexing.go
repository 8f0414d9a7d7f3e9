package formula

import (
	"fmt"
	"math"
	"slices"

	"slicer/internal/formula/graph"
	"slicer/internal/formula/syntax"
)

// whole returns a value that must be a constant integer.
func (l *lowerer) whole(at int, v value, role string) float64 {
	if v.lane != 0 {
		refuse(errNeedsElements)
	}
	x, known := v.node.Number()
	switch {
	case v.shape != nil:
		l.fail(at, "%s must be one number, not %s", role, describe(v.shape))
	case !known:
		l.fail(at, "%s cannot depend on a parameter; choose elements with a condition, as in sum(0..len(v)-1, # < k ? v[#] : 0)", role)
	case !graph.IsWhole(x):
		l.fail(at, "%s must be a whole number, not %v; use floor(...)", role, x)
	}
	return x
}

// span is the range from..to, with both ends.
func (l *lowerer) span(n *syntax.Node, from, to value) value {
	first := l.whole(n.Args[0].Start(), from, "the start of a range")
	length := math.Max(0, l.whole(n.Args[1].Start(), to, "the end of a range")-first+1)
	l.checkSize(n.At, length)
	return value{node: l.b.Generate(int(length), func(i int) float64 { return first + float64(i) }), shape: []int{int(length)}}
}

// stack makes a vector of scalars, a matrix of vectors, or an array of matrices.
func (l *lowerer) stack(at int, parts []value) value {
	result := value{shape: []int{len(parts)}}
	nodes := make([]*graph.Node, len(parts))
	for i, part := range parts {
		switch {
		case part.lane != 0:
			refuse(errNeedsElements)
		case len(part.shape) >= maxRank:
			l.fail(at, "a list can hold numbers, vectors or matrices, not %s", describe(part.shape))
		case !slices.Equal(part.shape, parts[0].shape):
			l.fail(at, "a list cannot hold both %s and %s; give it numbers only, or rows of one length", describe(parts[0].shape), describe(part.shape))
		}
		nodes[i] = part.node
	}
	if len(parts) > 0 {
		l.checkSize(at, float64(len(parts))*float64(nodes[0].Len))
		result.shape, result.labels[1] = append(result.shape, parts[0].shape...), parts[0].labels[0]
	}
	result.node = l.b.Concat(nodes...)
	return result
}

// indexed lowers the operand of an index or slice.
func (l *lowerer) indexed(n *syntax.Node) value {
	v := l.lower(n.Args[0])
	if v.shape != nil {
		return v
	}
	i := l.paramOf(v)
	if i < 0 || l.params[i].Shape != nil {
		l.fail(n.At, "one number has no elements; remove the index, and group with round brackets")
	}
	p := l.params[i]
	if len(l.statements) > 0 && n.Kind != syntax.Slice {
		l.explainScalar(n, p.Name)
	}
	p.Shape = []int{3}
	var index value
	if n.Kind == syntax.Index && attempt(func() { index = l.lower(n.Args[1]) }) == nil && len(index.node.Data) > 0 {
		if last := slices.Max(index.node.Data); last >= 0 && last < MaxVector && (index.shape != nil || last >= 3) {
			p.Shape[0] = int(last) + 1
		}
	}
	advice := fmt.Sprintf("to make %s a vector of %d, %s", p.Name, p.Shape[0], l.redeclare(i, p))
	if findFunction(p.Name) != nil && l.model.declaresNothing() {
		l.fail(n.At, "a function takes round brackets, as in %s(x); %s", p.Name, advice)
	}
	l.fail(n.At, "one number has no elements, and round brackets are for grouping; %s", advice)
	return v
}

// width is the number of elements in one row: 1 for a vector.
func (v value) width() int { return elements(v.shape[min(1, len(v.shape)):]) }

// rows returns count rows of v from first, in the given shape.
func (l *lowerer) rows(v value, first, count int, shape []int) value {
	offset := first * v.width()
	labels := v.labels
	if len(shape) < len(v.shape) {
		labels = Axes{v.labels[1]}
	}
	return l.keepHard(v, value{
		node:   l.b.Slice(v.node, offset, count*v.width()),
		shape:  shape,
		labels: labels,
		byRow:  v.byRow && len(shape) == len(v.shape),
		origin: v.origin.moved(func(i int) int { return offset + i }),
	})
}

// row returns v[i].
func (l *lowerer) row(v value, i int) value {
	if len(v.shape) == 1 {
		return l.rows(v, i, 1, nil)
	}
	return l.rows(v, i, 1, v.shape[1:])
}

// keepHard keeps the zeros hard in a part of a vector of comparisons.
func (l *lowerer) keepHard(whole, part value) value {
	if whole.indicator {
		part.gate, part.rest, part.indicator = part.node, part.node, true
	}
	return part
}

// positions lowers an index along one axis of v. Labels become the positions that they have there.
func (l *lowerer) positions(v value, axis int, n *syntax.Node) value {
	l.asIndex++
	defer func() { l.asIndex-- }()
	index, at, length := l.lowerUnread(n), n.Start(), v.shape[axis]
	if v.labels[axis] != nil {
		l.checkIsColumn(n)
		// As typed, 007 may be another label than 7.
		if position, found := v.labels[axis].Find(n.Text); found && n.Kind == syntax.Number {
			return l.number(float64(position))
		}
		return l.findLabels(at, v.labels[axis], index)
	}
	if rows := l.rowLabels(v, index); axis == 0 && rows != nil {
		return l.lookUpLabels(at, rows, index)
	}
	if index.isLabel() {
		l.fail(at, "this has positions from 0, and no labels; to give a parameter labels, declare it with a column, as in `param a[site]`")
	}
	switch index = l.numeric(index); {
	case index.indicator && index.shape != nil && index.shape[0] == length:
		l.fail(at, "a condition as an index would pick only elements 0 and 1; write sum(c ? v : 0) to add up the elements where c holds, or v[c ? 1 : 0] if that is meant")
	case index.node.Op == graph.Param && !index.node.Integer:
		l.fail(at, "an index must be a whole number, and this parameter is real; %s", l.declareWhole(index, float64(length-1)))
	case v.node.Len == 0 && index.node.Len > 0:
		l.fail(at, "this has no elements to choose from")
	}
	l.checkIndices(at, index, length)
	return index
}

func (l *lowerer) index(n *syntax.Node) value {
	v := l.indexed(n)
	at, width := n.Args[1].Start(), v.width()
	if subject := subjectOf(n); v.byRow && subject != nil && l.globals[subject.Text].labels[0] != nil && n.Args[1].Kind == syntax.Name && l.globals[n.Args[1].Text].unread != nil {
		l.fail(n.At, "write both indices in one pair of brackets, as in mu[g, h]")
	}
	index := l.positions(v, 0, n.Args[1])
	result := value{shape: slices.Concat(index.shape, v.shape[1:]), lane: index.lane, labels: index.labels, byRow: index.byRow || v.byRow && index.shape != nil && index.labels[0] == nil}
	switch {
	case index.lane != 0 && len(v.shape) > 1:
		refuse(errNeedsElements)
	case len(index.shape) > 1 && len(v.shape) > 1:
		l.fail(at, "the rows of a matrix are chosen by a number or a vector, not by a matrix")
	case len(result.shape) == 0:
		result.shape = nil
	case len(v.shape) == 2:
		result.labels[len(result.shape)-1] = v.labels[1]
	}
	l.checkSize(n.At, float64(index.node.Len)*float64(width))
	if !index.node.IsConst() {
		result.node = l.b.Make(graph.Pick, index.node.Len*width, width, v.node, index.node)
		return l.keepHard(v, result)
	}
	if index.shape == nil && index.lane == 0 {
		return l.row(v, int(index.node.Data[0]))
	}
	element := func(i int) int { return int(index.node.Data[i/width])*width + i%width }
	flat := index.node
	if width != 1 {
		flat = l.b.Generate(flat.Len*width, func(i int) float64 { return float64(element(i)) })
	}
	result.node, result.origin = l.b.Gather(v.node, flat), v.origin.moved(element)
	return l.keepHard(v, result)
}

func (l *lowerer) checkIndices(at int, index value, length int) {
	for i, x := range index.node.Data {
		switch {
		case x != math.Floor(x):
			l.fail(at, "the index %v%s is not a whole number", x, l.whence(index, i))
		case x < 0:
			l.fail(at, "the index %v%s is out of range: indices run from 0 to %d and do not wrap round; the last element is v[len(v)-1]", x, l.whence(index, i), length-1)
		case x >= float64(length):
			remedy := "check the length of what is indexed"
			if count := l.groupCount(index); count > 0 {
				remedy = fmt.Sprintf("there are %d groups, so give the vector max(%s)+1 elements", count, quoted(index.origin.name))
			} else if slices.Max(index.node.Data) == float64(length) && slices.Min(index.node.Data) >= 1 {
				remedy = "subtract 1 from indices that count from 1"
			}
			l.fail(at, "the index %v%s is out of range: indices run from 0 to %d; %s", x, l.whence(index, i), length-1, remedy)
		}
	}
}

func (l *lowerer) slice(n *syntax.Node) value {
	v := l.indexed(n)
	first, count := l.sliceEnds(v, 0, n.At, n.Args[1:])
	return l.rows(v, first, count, slices.Concat([]int{count}, v.shape[1:]))
}

// sliceEnds lowers from:to along one axis of v.
func (l *lowerer) sliceEnds(v value, axis, at int, typed []*syntax.Node) (first, count int) {
	length := v.shape[axis]
	ends := [2]float64{0, float64(length)}
	l.inSlice++
	defer func() { l.inSlice-- }()
	for i, end := range typed {
		if end != nil {
			ends[i] = l.whole(end.Start(), l.lower(end), "the end of a slice")
		}
	}
	switch {
	case v.labels[axis] != nil && (typed[0] != nil || typed[1] != nil):
		l.fail(at, "this vector has an element for each label, so it cannot be sliced by position; index it by a column or a label, or declare it with a length")
	case ends[0] < 0 || ends[1] < 0:
		l.fail(at, "the slice %v:%v is out of range: its ends do not wrap round; all but the last element is v[:len(v)-1]", ends[0], ends[1])
	case ends[0] > ends[1] || ends[1] > float64(length):
		l.fail(at, "the slice %v:%v is out of range; it must run upwards within 0:%d, and it leaves out its end", ends[0], ends[1], length)
	}
	return int(ends[0]), int(ends[1] - ends[0])
}
