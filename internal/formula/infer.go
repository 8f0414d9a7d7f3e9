package formula

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"slicer/internal/dataset"
	"slicer/internal/formula/syntax"
	"slicer/internal/prose"
)

// Infer completes a model's parameters from its statements and its data: it finds those with
// no declaration, and gives each its labels, its shape and the support of its prior.
// Compile takes the result as Params.
func Infer(m Model) (params []Param, err error) {
	err = attempt(func() {
		l := newLowerer(m)
		l.inference = &inference{byName: map[string]*draft{}, levels: map[string]*Levels{}}
		params = l.inferParams()
	})
	return params, err
}

// inference is the state of Infer.
type inference struct {
	drafts []*draft // in the order of the output
	byName map[string]*draft
	levels map[string]*Levels // by their columns

	subscripts map[string][]subscript // nil until needed
}

// draft is a parameter that may lack its shape. It gets that, and its node, when it is first read.
type draft struct {
	Param
	priors                  []*statement
	listed, shaping, sizing bool
}

func (in *inference) list(d *draft) {
	if d != nil && !d.listed {
		d.listed, in.drafts = true, append(in.drafts, d)
	}
}

func (in *inference) add(p Param) *draft {
	d := &draft{Param: p}
	d.Shape = slices.Clone(p.Shape)
	in.byName[Normalize(p.Name)] = d
	return d
}

func (in *inference) params() []Param {
	params := make([]Param, len(in.drafts))
	for i, d := range in.drafts {
		params[i] = d.Param
	}
	return params
}

func (l *lowerer) inferParams() []Param {
	in := l.inference
	for _, p := range l.model.Params {
		if d := in.add(p); !p.Implied {
			in.list(d)
		}
	}
	l.define()
	l.readStatements()
	l.resolveBounds()
	l.mayInvent = l.model.declaresNothing()
	for _, s := range l.statements {
		if d := in.byName[s.subject()]; d != nil {
			d.priors, d.HasPrior = append(d.priors, s), true
			in.list(d)
		}
		l.resolveStatement(s)
	}
	density := l.resolveDensity()
	uses := maps.Clone(l.used)
	l.resolveRest()

	flow := l.followLabels(in.params(), density)
	for _, column := range flow.seen {
		if len(l.statements) > 0 && !flow.positional[column] {
			l.columns.SortGroups(column)
		}
	}
	for _, d := range in.drafts {
		l.labelParam(d, flow.axes[Normalize(d.Name)])
	}
	all, unused := l.fileColumns()
	for _, d := range in.drafts {
		l.shapeParam(d)
		if d.Implied && len(d.priors) > 0 && uses[Normalize(d.Name)] == len(d.priors) {
			l.checkUnread(d, unused, len(unused) == all)
		}
		if d.Implied && len(d.priors) == 0 && len(l.statements) > 0 {
			checkIsNoColumn(d.Param, unused)
		}
	}
	for _, d := range in.drafts {
		l.narrowParam(d)
	}
	return in.params()
}

// labelParam gives a parameter an element for each label of the columns that index it.
func (l *lowerer) labelParam(d *draft, axes *[2]*labelSet) {
	for axis, set := range axes {
		if set == nil {
			continue
		}
		d.Labels[axis] = l.levelsOf(d.Declared, set.root().columns)
		for len(d.Shape) <= axis {
			d.Shape = append(d.Shape, 0)
		}
		d.Shape[axis] = len(d.Labels[axis].Labels)
	}
}

func (l *lowerer) levelsOf(src Source, columns []string) *Levels {
	key := strings.Join(slices.Sorted(slices.Values(columns)), "\n")
	if known := l.inference.levels[key]; known != nil {
		return known
	}
	var labels []string
	for _, column := range columns {
		v, named := l.globals[column]
		if !named || v.unread == nil {
			v = value{unread: &unread{&syntax.Node{Kind: syntax.Name, Text: column}, src}}
		}
		labels = append(labels, l.factorOf(v).Labels...)
	}
	if len(labels) == 0 {
		refuse(ErrorAt(src, 0, quoted(columns[0])+" has no rows, so there are no groups; check the data"))
	}
	slices.SortFunc(labels, dataset.CompareLabels)
	l.inference.levels[key] = NewLevels(slices.Compact(labels), columns)
	return l.inference.levels[key]
}

// shapeParam gives a parameter that has no declared lengths the shape of its prior's arguments.
func (l *lowerer) shapeParam(d *draft) {
	name := Normalize(d.Name)
	if _, declared := l.globals[name]; declared {
		return
	}
	// A prior that needs its own parameter tells nothing of its shape.
	if at := slices.IndexFunc(d.priors, d.isShapedBy); at >= 0 && !d.shaping {
		d.shaping = true
		shape, labels := l.shapeOf(d.priors[at], d.Shape != nil)
		if _, declared := l.globals[name]; declared {
			return
		}
		if d.Shape == nil {
			d.Shape, d.Labels = shape, labels
		} else if len(shape) == 1 {
			d.Shape, d.Labels[1] = []int{d.Shape[0], shape[0]}, labels[0]
		}
	}
	if slices.Contains(d.Shape, 0) {
		refuse(ErrorAt(d.Declared, 0, fmt.Sprintf("the length of %s is not known; declare it, as in `param %[1]s[3][group]`", d.Name)))
	}
	if d.Constraint == Unconstrained {
		d.Constraint = impliedConstraint(d.priors)
	}
	l.checkIsNoVector(d)
	d.implyInteger()
	if d.Constraint == Correlation && d.Shape == nil && !d.sizing {
		d.sizing = true
		if side := l.sideFromUses(name); side > 0 {
			d.Shape = []int{side, side}
		}
	}
	l.declare(d.Param)
}

// implyInteger makes a parameter an integer if all its priors are discrete, just as `param int` would.
func (d *draft) implyInteger() {
	at := slices.IndexFunc(d.priors, func(s *statement) bool { return s.law.discrete() })
	if at < 0 || d.Integer {
		return
	}
	s := d.priors[at]
	family := s.law.first().syntax
	if d.Constraint != Unconstrained {
		refuse(ErrorAt(s.src, family.At, fmt.Sprintf("%s gives whole numbers, and an integer cannot be `%s`; choose a continuous family for %s, "+
			"or drop the constraint and write its condition after `logpdf:`, as in %[3]s[0] < %[3]s[1] ? 0 : -inf", family.Text, Keywords[d.Constraint], d.Name)))
	}
	if slices.ContainsFunc(d.priors, func(s *statement) bool { return !s.law.discrete() }) {
		return
	}
	d.Integer, d.Lower, d.Upper = true, WholeBound(d.Lower, -1, d.Strict[0]), WholeBound(d.Upper, 1, d.Strict[1])
	if d.Lower > d.Upper {
		refuse(ErrorAt(d.Declared, 0, fmt.Sprintf("%s makes %s an integer, and no whole number lies within its bounds; widen them, or write <= to include an end", family.Text, d.Name)))
	}
}

// WholeBound moves a lower (side -1) or upper (side 1) bound to the nearest integer that it allows.
func WholeBound(bound, side float64, strict bool) float64 {
	whole := side * math.Floor(side*bound)
	if strict && whole == bound {
		whole -= side
	}
	return whole + 0 // adding 0 turns -0 into 0
}

// isShapedBy reports whether a prior gives the whole shape, or the length of each group's vector.
func (d *draft) isShapedBy(s *statement) bool {
	if d.Shape == nil {
		return s.left.Kind == syntax.Name
	}
	return len(d.Shape) == 1 && d.Labels[0] != nil && s.left.Kind == syntax.Index && s.law.rank() == 1
}

// shapeOf is the shape of what a statement's law gives: all of it, or one observation.
func (l *lowerer) shapeOf(s *statement, justOne bool) ([]int, Axes) {
	defer l.enter(s.src, len(l.derived), map[string]value{})()
	rows, one := l.lawShape(l.lowerLaw(s.law, asTyped))
	if justOne || rows.shape == nil {
		return one.shape, one.labels
	}
	if one.shape != nil {
		rows.shape, rows.labels[1] = slices.Concat(rows.shape, one.shape), one.labels[0]
	}
	if len(rows.shape) > 2 {
		l.fail(s.left.Start(), "a parameter is a scalar, a vector or a matrix, and this would have %d dimensions; give the arguments fewer", len(rows.shape))
	}
	return rows.shape, rows.labels
}

func asTyped(_ *syntax.Node, v value, _ int) value { return v }

// lawShape returns, with no nodes, how a law's observations are arranged, and the shape of each.
func (l *lowerer) lawShape(d *law) (rows, one value) {
	d.walk(func(part *law) {
		for i, arg := range part.args {
			if rank := part.rankOf(min(i+1, len(part.typed))); len(arg.shape) > rank {
				arg.shape = arg.shape[:len(arg.shape)-rank]
				if len(arg.shape) == 1 {
					arg.labels[1] = nil
				}
				rows = l.broadcast(part.syntax.At, rows, arg)
			}
		}
	})
	if family := d.first(); d.rank() > 0 && family.size() > 0 {
		sizing := family.args[family.multivariate.SizeArg-1]
		one.shape, one.labels[0] = slices.Repeat([]int{family.size()}, d.rank()), sizing.labels[len(sizing.shape)-1]
	}
	return rows, one
}

// checkUnread looks at a name that stands on the left of its statement and nowhere else.
// That is what a misspelt column looks like.
func (l *lowerer) checkUnread(d *draft, unused []string, readsNone bool) {
	s := d.priors[0]
	if l.columns == nil || s.left.Kind != syntax.Name {
		return
	}
	defer l.enter(s.src, len(l.derived), map[string]value{})()
	remedy := fmt.Sprintf("declare it with `param %s`", d.Name)
	if guess := closest(d.Name, unused, generous); guess != "" {
		l.fail(s.left.At, "%s is not in the data; did you mean %s? If it is a parameter, %s", d.Name, quoted(guess), remedy)
	}
	rows, _ := l.lawShape(l.lowerLaw(s.law, asTyped))
	if rows.byRow || len(unused) > 0 && readsNone {
		if len(unused) > 0 {
			remedy += " (the unused columns are " + prose.List(unused, 12) + ")"
		}
		l.fail(s.left.At, "%s is not in the data, so nothing here is observed; write the name of a column, or if it is a parameter, %s", d.Name, remedy)
	}
}

// checkIsNoColumn refuses a parameter with no prior that is one slip from an unused column.
// It covers the columns of three letters, such as age, which are too short for nearMiss.
func checkIsNoColumn(p Param, unused []string) {
	guess := closest(p.Name, unused, func(length int) int { return min(1, length/3) })
	if guess != "" && !areSiblings(p.Name, guess) && !isGreek(p.Name) {
		refuse(ErrorAt(p.Declared, p.nameAt(), fmt.Sprintf("unknown name %s; did you mean %s? If not, give it a prior, such as %[1]s ~ normal(0, 10)", p.Name, quoted(guess))))
	}
}

// fileColumns counts the columns of the data files, and lists those that no formula names.
func (l *lowerer) fileColumns() (all int, unused []string) {
	if l.columns == nil {
		return 0, nil
	}
	used := map[string]bool{}
	for name, v := range l.globals {
		if c, ok := l.columns.Column(name); ok && v.unread != nil {
			used[strings.TrimSuffix(strings.TrimPrefix(c.Name, "factor("), ")")], used[c.Name] = true, true
		}
	}
	for _, name := range l.columns.Names() {
		if c, _ := l.columns.Column(name); c.File == "" {
			continue
		}
		if all++; !used[name] {
			unused = append(unused, name)
		}
	}
	return all, unused
}

// narrowParam bounds a parameter by the support of its priors, if every element has one.
func (l *lowerer) narrowParam(d *draft) {
	support, covered := priorRange{means: emptyInterval, linear: emptyInterval}, 0
	for _, s := range d.priors {
		t := l.lowerTerm(s)
		if len(d.priors) == 1 {
			d.implyBounds(t)
		}
		support.add(s, t.law)
		covered += t.y.node.Len
	}
	if d.Constraint != Unconstrained && d.Constraint != Ordered {
		return
	}
	allCovered, within := covered >= elements(d.Shape), support.linear
	if support.circular != nil {
		within = support.period(d, allCovered)
	}
	lower, upper := within.lower, within.upper
	if !allCovered || !(lower <= upper) {
		return
	}
	declared := d.Param
	if d.Lower, d.Upper = max(d.Lower, lower), min(d.Upper, upper); d.Integer {
		d.Lower, d.Upper = math.Ceil(d.Lower)+0, math.Floor(d.Upper)+0
	}
	if d.Lower < d.Upper || d.Lower == d.Upper && d.Integer {
		return
	}
	s := d.priors[0]
	problem := fmt.Sprintf("this gives %s no room, since it runs from %v to %v; widen it", d.Name, lower, upper)
	if lower < upper && !d.Implied {
		problem = fmt.Sprintf("this runs from %v to %v, but %s is declared from %v to %v; change one, so that they overlap", lower, upper, d.Name, declared.Lower, declared.Upper)
	}
	refuse(ErrorAt(s.src, s.law.syntax.At, problem))
}
