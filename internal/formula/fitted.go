package formula

import (
	"slices"

	"slicer/internal/dataset"
	"slicer/internal/formula/graph"
	"slicer/internal/formula/syntax"
)

// A prediction for new rows computes the model's formulas again, but a scalar such as
// mean(x) must keep its value from the fit. The fit records each one under its site.

// site is a piece of a formula, told apart by the calls of defined functions that lead to it.
type site struct {
	src    Source
	at     int
	caller *site
}

// scalars holds what a fit has computed.
type scalars struct {
	sites  map[site]*site   // one pointer for each caller
	values map[site]float64 // from data alone

	// Those that hold a parameter are kept only for the model's own formulas, since --derive asks about the new rows.
	inModel   bool
	graphs    map[site]value
	logTotals map[site]*graph.Node // of each softmax
}

func newScalars() *scalars {
	return &scalars{sites: map[site]*site{}, values: map[site]float64{}, inModel: true, graphs: map[site]value{}, logTotals: map[site]*graph.Node{}}
}

// fit is what a prediction for new rows keeps from the fit, besides its scalars.
type fit struct {
	columns    Columns
	categories map[string]*Levels // of the observed columns of labels
	parameters []*parameter
	copies     map[*graph.Node]*graph.Node // of the fit's nodes

	rows     NewData
	asked    []Source      // the formulas of the request
	isJoint  bool          // the new rows are one draw, so they are meant to depend on each other
	mixed    map[site]bool // the reductions over them that have been reported
	warnings []string

	movesEnds   bool   // the ends of ranges follow the new rows
	keptRange   string // one that would move if they did
	inEnd       bool   // an end is in hand, which is meant to look at all the new rows
	countedRows bool   // the end in hand has taken the len of the new rows
}

func (f *fit) categoriesOf(column string) *Levels {
	if f == nil {
		return nil
	}
	return f.categories[column]
}

func (l *lowerer) siteOf(n *syntax.Node) site { return site{l.src, n.At, l.caller} }

// isFixed reports whether a piece has one value however often a map or reduce lowers it.
func (l *lowerer) isFixed(n *syntax.Node) bool {
	if l.scalars == nil || n.Kind != syntax.Call && n.Kind != syntax.Index && n.Kind != syntax.Pair || l.callsInMap > 0 {
		return false
	}
	if n.Text == "len" && l.inSlice > 0 { // y[:len(y)-1] must fit new rows too
		return false
	}
	if !l.inMap() {
		return true
	}
	fixed := !usesPointer(n) && !readsState(n)
	walkFree(n, func(name *syntax.Node) {
		if v, isLocal := l.locals[name.Text]; isLocal && v.unread == nil {
			fixed = false
		}
	})
	return fixed
}

// lowerFixed lowers a piece, or takes its value from the fit.
func (l *lowerer) lowerFixed(n *syntax.Node) value {
	if l.follows != followNone {
		return l.lowerFollowing(n)
	}
	here := l.siteOf(n)
	if x, known := l.scalars.values[here]; known && l.fit != nil {
		return l.number(x)
	}
	if v, known := l.scalars.graphs[here]; known && l.fit != nil {
		return value{node: l.fromFit(v.node), gate: l.fromFit(v.gate), rest: l.fromFit(v.rest), indicator: v.indicator}
	}
	v := l.lowerKind(n)
	switch {
	case l.fit != nil || v.unread != nil || v.shape != nil || v.lane != 0:
	case v.node.IsConst():
		l.scalars.values[here] = v.node.Data[0]
	case l.scalars.inModel:
		l.scalars.graphs[here] = v
	}
	return v
}

// insideCall notes the call of a defined function, until the function returned is called.
func (l *lowerer) insideCall(n *syntax.Node) (leave func()) {
	caller, callsInMap := l.caller, l.callsInMap
	if l.scalars != nil {
		here := l.siteOf(n)
		if l.scalars.sites[here] == nil {
			l.scalars.sites[here] = &here
		}
		if !l.isFixed(n) {
			l.callsInMap++
		}
		l.caller = l.scalars.sites[here]
	}
	return func() { l.caller, l.callsInMap = caller, callsInMap }
}

// outsideCalls forgets how a let came to be needed, since it has one value for all its uses.
func (l *lowerer) outsideCalls() (back func()) {
	caller, callsInMap, asIndex, follows := l.caller, l.callsInMap, l.asIndex, l.follows
	l.caller, l.callsInMap, l.follows = nil, 0, followNone
	return func() { l.caller, l.callsInMap, l.asIndex, l.follows = caller, callsInMap, asIndex, follows }
}

// checkFittedLabels refuses a new label in a column that is only compared, such as "Male" beside
// sex == "male". Its rows would quietly count with the other group.
func (l *lowerer) checkFittedLabels(column value, labels dataset.Factor) {
	name := column.unread.node.Text
	isIndex := func(levels *Levels) bool { return levels != nil && slices.Contains(levels.Columns, name) }
	fitted, err := l.fit.columns.Factor(name)
	if err != nil || slices.ContainsFunc(l.params, func(p Param) bool { return slices.ContainsFunc(p.Labels[:], isIndex) }) {
		return
	}
	levels := NewLevels(fitted.Labels, nil)
	for code, label := range labels.Labels {
		if _, known := levels.Find(label); !known {
			place := l.columns.Locate(name, slices.Index(labels.Codes, int32(code)))
			refuse(ErrorAt(column.unread.src, column.unread.node.At, place+": "+levels.Unknown(label)))
		}
	}
}

// fittedPart leaves out the labels that the fit did not have, so that mean(a) stays what it was.
func (l *lowerer) fittedPart(at int, v value) value {
	if len(v.shape) == maxRank || !slices.ContainsFunc(v.labels[:], func(s *Levels) bool { return s != nil && s.fitted < len(s.Labels) }) {
		return v
	}
	var index [2]value
	for axis := range v.shape {
		if index[axis] = l.everyPosition(v, axis); v.labels[axis] != nil {
			count := v.labels[axis].fitted
			index[axis] = value{node: l.b.Slice(index[axis].node, 0, count), shape: []int{count}}
		}
	}
	if len(v.shape) == 1 {
		return value{node: l.b.Slice(v.node, 0, index[0].shape[0]), shape: index[0].shape}
	}
	return l.block(at, v, index)
}
