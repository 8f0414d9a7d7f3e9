package formula

import (
	"fmt"
	"slices"

	"slicer/internal/dataset"
	"slicer/internal/formula/graph"
	"slicer/internal/prose"
)

// turnToNewRows starts a second lowering, on the new data. Its parameters have
// further elements, after the fitted ones, for the labels that only the new rows have.
func (pr *prediction) turnToNewRows(m Model) {
	m.Data, m.Params = pr.New, slices.Clone(m.Params)
	extended := map[*Levels]*Levels{}
	for i := range m.Params {
		p := &m.Params[i]
		p.Shape = slices.Clone(p.Shape)
		for axis, levels := range p.Labels {
			if levels == nil {
				continue
			}
			if extended[levels] == nil {
				extended[levels] = pr.extend(levels)
			}
			p.Labels[axis], p.Shape[axis] = extended[levels], len(extended[levels].Labels)
		}
	}
	l := newLowerer(m)
	l.scalars, l.predicting, l.fit = pr.fitted.scalars, true, &fit{
		columns: pr.fitted.columns, categories: map[string]*Levels{}, parameters: pr.fitted.parameters,
		copies: map[*graph.Node]*graph.Node{}, rows: pr.New, mixed: map[site]bool{}, movesEnds: pr.movesEnds,
	}
	for _, d := range pr.Values {
		l.fit.asked = append(l.fit.asked, d.Formula)
	}
	for _, t := range pr.observed {
		// The shares of a multinomial, say, must add up over the rows that it is drawn for.
		if _, replaced := pr.newRows(t); replaced && t.law.rank() > 0 && t.law.rank() == len(t.y.shape) {
			l.fit.isJoint = true
			clear(l.scalars.graphs)
			clear(l.scalars.logTotals)
		}
		if t.categories != nil {
			l.fit.categories[t.y.origin.name] = NewLevels(t.categories, nil)
		}
	}
	l.resolveStatements()
	pr.l = l
}

func (pr *prediction) extend(levels *Levels) *Levels {
	var unseen []string
	for _, column := range levels.Columns {
		if !pr.New.Supplies(column) {
			continue
		}
		f, _ := pr.New.Factor(column) // a fault is reported if the column is needed
		for _, label := range f.Labels {
			if _, known := levels.Find(label); !known {
				unseen = append(unseen, label)
			}
		}
	}
	slices.SortFunc(unseen, dataset.CompareLabels)
	all := NewLevels(slices.Concat(levels.Labels, slices.Compact(unseen)), levels.Columns)
	all.fitted = levels.fitted
	return all
}

// newRows returns the number of new rows of an observed statement.
func (pr *prediction) newRows(t term) (rows int, replaced bool) {
	if pr.New == nil || t.y.origin == nil {
		return 0, false
	}
	return pr.New.Replaces(t.y.origin.name)
}

// leftOf returns the left side of an observed statement. New rows need not have it: then it has only a shape.
func (pr *prediction) leftOf(t term) (y value) {
	if pr.New == nil {
		return t.y.value
	}
	l := pr.l
	err := attempt(func() {
		if y = l.lowerUnread(t.left); t.categories != nil {
			y = l.findLabels(t.left.Start(), NewLevels(t.categories, nil), y)
		}
		y = l.numeric(y)
	})
	column, _ := pr.fitted.columns.Column(t.y.origin.name)
	needsTotals := t.law.discrete() && t.law.rank() > 0
	switch {
	case err == nil:
		return y
	case needsTotals || t.y.shape == nil || t.y.shape[0] != column.Shape[0]:
		refuse(err)
	}
	rows, _ := pr.newRows(t)
	return value{shape: slices.Concat([]int{rows}, t.y.shape[1:]), origin: t.y.origin}
}

// newLabel returns the label of an element that the fit did not have, and its axis; or -1.
func (p Param) newLabel(element int) (label string, axis int) {
	for axis, length := range slices.Backward(p.Shape) {
		if levels := p.Labels[min(axis, 1)]; levels != nil && element%length >= levels.fitted {
			return levels.Labels[element%length], axis
		}
		element /= length
	}
	return "", -1
}

func (p Param) isNew(element int) bool {
	_, axis := p.newLabel(element)
	return axis >= 0
}

// effectPlanner orders the statements that draw new labels' effects, so that each comes after those that it reads.
type effectPlanner struct {
	*prediction
	needed  []bool
	started map[string]bool
	drawn   []bool // by coordinate
}

// planEffects marks in needed what the effects read.
func (pr *prediction) planEffects(roots []*graph.Node, needed []bool) {
	e := effectPlanner{pr, needed, map[string]bool{}, make([]bool, len(needed))}
	e.provide(roots)
}

// provide plans the new elements that the roots read.
func (e *effectPlanner) provide(roots []*graph.Node) {
	l := e.l
	e.checkRowEffects(roots)
	read := coordinatesRead(l.dimension, roots...)
	for _, p := range l.modelParams() {
		first := l.globals[Normalize(p.Name)].node.Offset
		for i := range elements(p.Shape) {
			if !read[first+i] {
				continue
			}
			if e.needed[first+i] = true; !p.isNew(i) {
				continue
			}
			if !e.started[p.Name] {
				e.started[p.Name] = true
				e.plan(p, first)
			}
			if !e.drawn[first+i] {
				e.refuseLabel(p, i)
			}
		}
	}
}

func (e *effectPlanner) plan(p Param, first int) {
	l, unseen := e.l, []string{}
	for _, s := range l.statements {
		if s.subject() != Normalize(p.Name) {
			continue
		}
		t := l.lowerTerm(s)
		next := &effect{coordinates: coordinatesOf(t.y.node), lower: p.Lower, upper: p.Upper}
		for i, coordinate := range next.coordinates {
			if label, axis := p.newLabel(coordinate - first); axis >= 0 {
				next.fresh, unseen = append(next.fresh, i), append(unseen, label)
			}
		}
		if len(next.fresh) == 0 || !p.isDrawnByLabel(t) {
			continue
		}
		e.provide(argumentsOf(t.law))
		next.prepare(l, t.law, t.y.value)
		for _, i := range next.fresh {
			e.drawn[next.coordinates[i]] = true
		}
		e.effects = append(e.effects, next)
	}
	slices.SortFunc(unseen, dataset.CompareLabels)
	l.note("the fit has no %s for %s, so that is drawn from its ~ statement", p.Name, listLabels(slices.Compact(unseen)))
}

// isDrawnByLabel reports whether a statement says all about each label's effect. It does
// not if a constraint, a declared bound that moves, or one vector-valued draw ties that to others.
func (p Param) isDrawnByLabel(t term) bool {
	isDeclared := func(b *Bound) bool { return b != nil && b.tree == nil }
	if t.law.rank() > 0 {
		return len(t.y.shape) > t.law.rank() && (t.y.labels[1] == nil || t.y.labels[1].fitted == t.y.shape[1])
	}
	return p.Constraint == Unconstrained && !isDeclared(p.LowerFrom) && !isDeclared(p.UpperFrom)
}

func (e *effectPlanner) refuseLabel(p Param, element int) {
	label, axis := p.newLabel(element)
	levels, place := p.Labels[axis], ""
	for _, column := range levels.Columns {
		if f, _ := e.New.Factor(column); e.New.Supplies(column) && slices.Contains(f.Labels, label) {
			place = e.New.Locate(column, slices.Index(f.Codes, int32(slices.Index(f.Labels, label)))) + ": "
			break
		}
	}
	refuse(ErrorAt(p.Declared, p.nameAt(), fmt.Sprintf("%s%s. To draw an effect for a new label, %s needs a statement for each label and no constraint that ties them together, as in %[3]s[%s] ~ normal(mu, tau)",
		place, NewLevels(levels.Labels[:levels.fitted], nil).Unknown(label), p.Name, levels.example())))
}

// checkRowEffects refuses a parameter with an element for each fitted row, which would pass for the new rows' if they were as many.
func (e *effectPlanner) checkRowEffects(roots []*graph.Node) {
	paired := map[*graph.Node]bool{}
	for _, root := range roots {
		paired[root] = e.Values == nil
	}
	for _, n := range graph.Sorted(roots...) {
		for _, arg := range n.Args {
			paired[arg] = paired[arg] || n.Op.Elementwise()
		}
	}
	for _, t := range e.observed {
		rows, replaced := e.newRows(t)
		for _, p := range e.l.modelParams() {
			if replaced && t.y.shape != nil && rows == t.y.shape[0] && len(p.Shape) == 1 && p.Shape[0] == rows && p.Labels[0] == nil && t.law.isUnivariate() && paired[e.l.globals[Normalize(p.Name)].node] {
				refuse(ErrorAt(p.Declared, 0, fmt.Sprintf("%s has an element for each of the %s that were fitted, and none for new ones; index it by a column that names the rows, as in %[1]s[id]",
					p.Name, prose.Plural(rows, "row"))))
			}
		}
	}
}
