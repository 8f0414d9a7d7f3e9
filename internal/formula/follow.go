package formula

import (
	"slicer/internal/formula/syntax"
)

// A few scalars of the data follow the new rows, because they say which rows are meant.

// following is which scalars do so in the piece in hand.
type following int

const (
	followNone  following = iota
	followPicks           // x[0] and x[len(x)-1], in a statement about one row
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
	case n.Text == "len" && l.asIndex > 0:
		return l.newLength(n)
	}
	defer l.follow(followNone)()
	return l.lowerFixed(n)
}

// newLength lowers len. It does not read a column, which the new rows may lack.
func (l *lowerer) newLength(n *syntax.Node) value {
	defer l.follow(followNone)()
	if len(n.Args) == 1 {
		if v := l.lowerUnread(n.Args[0]); v.shape != nil && v.labels[0] == nil {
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
