package formula

import (
	"errors"
	"slices"

	"slicer/internal/formula/graph"
	"slicer/internal/formula/syntax"
)

// errNeedsElements ends an attempt to lower the body of a map for all elements
// at once. The map then lowers it once for each, so no user sees this error.
var errNeedsElements = errors.New("the body of this map is not element-wise")

func (l *lowerer) inMap() bool {
	_, bound := l.locals["#"]
	return bound
}

func (l *lowerer) pointer(n *syntax.Node) value {
	v, bound := l.locals[n.Text]
	if !bound {
		l.fail(n.At, "unknown name %s; write # for the element, #index for its position, and in reduce, scan or ode #acc for the result so far", n.Text)
	}
	return v
}

// usesPointer reports whether a body reads its own element or position.
func usesPointer(n *syntax.Node) bool {
	return n != nil && (n.Kind == syntax.Pointer || n.Kind != syntax.Predicate && slices.ContainsFunc(n.Args, usesPointer))
}

// iterate lowers map, reduce, scan, ode and the sum that has a body.
func (l *lowerer) iterate(n *syntax.Node) value {
	if n.Text == "ode" {
		return l.ode(n)
	}
	body := n.Args[1].Args[0]
	if n.Text == "sum" && !usesPointer(body) {
		l.fail(body.Start(), "sum takes one vector, or a vector and a term that uses #, as in sum(v, #^2); write a + b to add two values")
	}
	v := l.lower(n.Args[0])
	if v.shape == nil {
		l.fail(n.Args[0].Start(), "%s needs a vector to go through, such as 1..10, not one number", n.Text)
	}
	if n.Text == "reduce" || n.Text == "sum" {
		l.noteMixedRows(n, v)
	}
	if n.Text == "reduce" || n.Text == "scan" {
		l.checkNoNewLabels(n, v.labels[0])
		return l.recur(n, v, body)
	}
	if n.Text == "sum" {
		v = l.fittedPart(n.At, v)
	}
	mapped := l.mapOver(n.At, v, body)
	mapped.labels[0], mapped.byRow = v.labels[0], v.byRow
	if n.Text == "sum" {
		return l.fold(graph.Sum, mapped)
	}
	return mapped
}

// withElement lowers a body for one element, or for all at once.
func (l *lowerer) withElement(body *syntax.Node, element, position value) value {
	defer l.bind("#", element)()
	defer l.bind("#index", position)()
	return l.lower(body)
}

func (l *lowerer) mapOver(at int, v value, body *syntax.Node) value {
	var result value
	err := errNeedsElements
	if len(v.shape) == 1 {
		if err = attempt(func() { result = l.mapAtOnce(v, body) }); err == nil {
			return result
		}
	}
	// Any other error may lie in a branch that no element takes, so it is tried again too.
	why := attempt(func() { result = l.mapByColumns(at, v, body) })
	switch {
	case why == nil:
		return result
	case !errors.Is(err, errNeedsElements):
		why = err
	}
	var parts []value
	l.writeOut(at, v.shape[0], why, func() {
		for i := range v.shape[0] {
			parts = append(parts, l.withElement(body, l.row(v, i), l.number(float64(i))))
		}
	})
	return l.stack(at, parts)
}

func (l *lowerer) mapAtOnce(v value, body *syntax.Node) value {
	l.lanes++
	lane, length := l.lanes, v.shape[0]
	element, position := v, value{lane: lane}
	element.shape, element.lane, element.labels, element.byRow = nil, lane, Axes{}, false
	if mentionsPosition(body) {
		position.node = l.b.Generate(length, func(i int) float64 { return float64(i) })
	}
	result := l.withElement(body, element, position)
	if result.shape != nil || result.lane != 0 && result.lane != lane {
		refuse(errNeedsElements)
	}
	result.node, result.shape, result.lane = l.b.Spread(result.node, length), v.shape, 0
	if result.gate != nil && max(result.gate.Len, result.rest.Len) != length {
		result.gate = nil
	}
	return result
}

func mentionsPosition(n *syntax.Node) bool {
	return n != nil && (n.Kind == syntax.Pointer && n.Text == "#index" || slices.ContainsFunc(n.Args, mentionsPosition))
}
