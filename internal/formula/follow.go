package formula

import (
	"slicer/internal/formula/graph"
	"slicer/internal/formula/syntax"
)

// A few scalars of the data follow the new rows, because they say which rows are meant.

// following is which scalars do so in the piece in hand.
type following int

const (
	followNone  following = iota
	followPicks           // x[0] and x[len(x)-1], in a statement about one row
	followEnds            // max(x) and len(x), at the end of a range
)

// follow sets that, until the function returned is called.
func (l *lowerer) follow(mode following) (back func()) {
	outer := l.follows
	l.follows = mode
	return func() { l.follows = outer }
}

// followRow prepares to lower an observed statement. One for a single row, such as
// y[0] ~ normal(b*x[0], s), is about that row of the new ones.
func (pr *prediction) followRow(t term) (back func()) {
	if _, replaced := pr.newRows(t); replaced && t.y.shape == nil {
		return pr.l.follow(followPicks)
	}
	return func() {}
}

// lowerFollowing lowers a fixed piece afresh, unless it is a summary such as mean(x).
func (l *lowerer) lowerFollowing(n *syntax.Node) value {
	switch {
	case n.Kind != syntax.Call, keepsShape(n), l.functions[n.Text] != nil:
		return l.lowerKind(n)
	case n.Text == "len" && (l.asIndex > 0 || l.follows == followEnds):
		return l.newLength(n)
	case n.Text == "max" && l.follows == followEnds:
		return l.greaterMax(n)
	}
	defer l.follow(followNone)()
	return l.lowerFixed(n)
}

// newLength lowers len. It does not read a column, which the new rows may lack.
func (l *lowerer) newLength(n *syntax.Node) value {
	defer l.follow(followNone)()
	if len(n.Args) == 1 {
		if v := l.lowerUnread(n.Args[0]); v.shape != nil && v.labels[0] == nil {
			l.fit.countedRows = l.fit.countedRows || l.hasNewRows(v)
			return l.number(float64(v.shape[0]))
		}
	}
	return l.lowerFixed(n)
}

// followLet lowers a scalar's let again, so that naming a piece does not change what it follows.
func (l *lowerer) followLet(i int) value {
	v, mode, d := l.valueOf(i), l.follows, &l.derived[i]
	if v.shape != nil || i >= len(l.model.Lets) {
		return v
	}
	defer l.enter(d.Formula, l.visibleFrom(i), map[string]value{})()
	defer l.outsideCalls()()
	l.follows = mode
	return l.lowerUnread(d.tree)
}

// greaterMax lowers max over the fitted rows and the new ones, so that a grid only grows.
func (l *lowerer) greaterMax(n *syntax.Node) value {
	defer l.follow(followNone)()
	return l.elementwise(n.At, graph.Max, l.lowerFixed(n), l.lowerKind(n))
}

// spanForNewRows lowers from..to. A range may be a grid for the rows to index, or count them,
// or be tied to the length of a parameter. So it keeps its end unless the prediction has failed that way.
func (l *lowerer) spanForNewRows(n *syntax.Node, from, to value) value {
	f, kept := l.fit, l.span(n, from, to)
	f.countedRows = false
	// A range such as len(y)..len(y)+5 starts from the fitted rows, and must end by them too.
	if start := l.followedEnd(n.Args[0], from); f.countedRows || start.node != from.node {
		return kept
	}
	end := l.followedEnd(n.Args[1], to)
	moves := end.node != to.node
	if !moves && !f.countedRows {
		return kept
	}
	switch text := (place{&l.src, n}).excerpt().Text; {
	case moves && !f.movesEnds:
		if f.keptRange = text; f.countedRows {
			l.note("the range %s keeps its length from the fit", text)
		}
		return kept
	case f.countedRows:
		l.note("the range %s starts again at the first new row; to go on from the fitted rows, put the time in a column and use that", text)
	default:
		l.note("the range %s is extended to cover the new rows", text)
	}
	return l.span(n, from, end)
}

// followedEnd returns an end of a range for the new rows, or the fit's if they do not give one.
func (l *lowerer) followedEnd(n *syntax.Node, kept value) (end value) {
	defer l.follow(followEnds)()
	defer func(outer bool) { l.fit.inEnd = outer }(l.fit.inEnd)
	l.fit.inEnd = true
	if attempt(func() { end = l.number(l.whole(n.Start(), l.lower(n), "the end of a range")) }) != nil || kept.node.Is(end.node.Data[0]) {
		return kept
	}
	return end
}
