package formula

import (
	"fmt"
	"slices"

	"slicer/internal/formula/graph"
	"slicer/internal/formula/syntax"
	"slicer/internal/prose"
)

// Outline is what a ~ statement shows before its names have meanings.
type Outline struct {
	Subject         string // the name on the left, alone or with indices; "" for any other left side
	Indexed         bool
	Left, Arguments []string // the names on each side
}

// ReadStatement parses a ~ statement. It reports false for text that is only a formula.
func ReadStatement(src Source) (o Outline, ok bool, err error) {
	err = attempt(func() {
		tree := parse(src)
		if ok = tree.Kind == syntax.Tilde; !ok {
			return
		}
		if subject := subjectOf(tree.Args[0]); subject != nil {
			o.Subject, o.Indexed = subject.Text, subject != tree.Args[0]
		}
		for side, names := range [...]*[]string{&o.Left, &o.Arguments} {
			walkFree(tree.Args[side], func(n *syntax.Node) {
				if n.Kind == syntax.Name {
					*names = append(*names, n.Text)
				}
			})
		}
	})
	return o, ok, err
}

func subjectOf(left *syntax.Node) *syntax.Node {
	for left.Kind == syntax.Index || left.Kind == syntax.Pair || left.Kind == syntax.Slice {
		left = left.Args[0]
	}
	if left.Kind != syntax.Name {
		return nil
	}
	return left
}

// statement is a ~ statement on its way through the compiler.
type statement struct {
	src  Source
	left *syntax.Node
	law  *law
}

func (s *statement) subject() string {
	if n := subjectOf(s.left); n != nil {
		return n.Text
	}
	return ""
}

// where says where a statement stands, for a message about another.
func (s *statement) where() string {
	if s.src.File == "" {
		return prose.Quote(s.src.Text)
	}
	return fmt.Sprintf("on line %d", s.src.Line)
}

// leftText is the left side as typed.
func (s *statement) leftText() string { return place{&s.src, s.left}.excerpt().Text }

func (l *lowerer) readStatements() {
	for _, src := range l.model.Statements {
		l.src = src
		tree := parse(src)
		if tree.Kind != syntax.Tilde {
			l.fail(0, "expected a statement, such as y ~ normal(mu, sigma)")
		}
		l.statements = append(l.statements, &statement{src, tree.Args[0], l.readLaw(tree.Args[1], true)})
	}
}

func (l *lowerer) resolveStatement(s *statement) {
	l.src = s.src
	l.resolveAll(s.left)
	s.law.walk(func(d *law) {
		for _, arg := range d.typed {
			l.resolveAll(arg)
		}
	})
}

// term is a statement with both sides lowered.
type term struct {
	*statement
	y          variate
	law        *law
	cells      *cells
	categories []string // the labels that the values of y stand for, if any
}

func (t term) isObserved() bool { return t.y.node.IsConst() }

// mixesDataAndParameters finds a left side such as y - mu, which is no prior, and cannot be simulated.
func (t term) mixesDataAndParameters() bool { return !t.isObserved() && t.y.origin != nil }

func (l *lowerer) lowerTerm(s *statement) term {
	defer l.enter(s.src, len(l.derived), map[string]value{})()
	left, groups := l.lowerLeft(s.left)
	t := term{statement: s, cells: groups}
	t.law = l.lowerLaw(s.law, func(n *syntax.Node, v value, rank int) value { return l.perCell(groups, n, v, rank) })
	if left.unread != nil && !left.isLabel() && l.hasLabelsFor(left, t.law) {
		left, t.categories = l.categories(s.left.Start(), left, t.law)
	}
	t.y = variate{l.numeric(left), s.left}
	return t
}

// hasLabelsFor reports whether a column on the left is to be read as labels.
func (l *lowerer) hasLabelsFor(column value, d *law) bool {
	return l.isText(column) || d.categoryLabels() != nil
}

// categoryLabels are those of the probabilities of a categorical law, if they have any.
func (d *law) categoryLabels() *Levels {
	if d = d.first(); d.multivariate == nil || d.rank() != 0 || d.size() == 0 || d.multivariate.Categories(d.size()) != d.size() {
		return nil
	}
	chances := d.args[d.multivariate.SizeArg-1]
	return chances.labels[len(chances.shape)-1]
}

// categories numbers an observed column of labels in sorted order, so that the order of the rows never matters.
func (l *lowerer) categories(at int, column value, d *law) (value, []string) {
	name, family, levels := column.unread.node.Text, d.first(), d.categoryLabels()
	if levels == nil {
		if levels = l.fit.categoriesOf(name); levels == nil {
			levels = NewLevels(l.factorOf(column).Labels, nil)
		}
		_, upper := family.bounds()
		switch isOrdinal := family.multivariate != nil && family.multivariate.Categories(2) != 2; {
		case !d.discrete() || family.multivariate == nil && (upper != 1 || len(levels.Labels) != 2):
			l.fail(at, "%s is text (%s), and %s needs numbers; correct the data, or compare it with a label, as in (%[1]s == %[4]q) ~ bernoulli(p)",
				quoted(name), listLabels(levels.Labels), family.syntax.Text, levels.Labels[0])
		case isOrdinal && slices.ContainsFunc(levels.Labels, func(label string) bool { return !isNumeral(label) }):
			l.fail(at, "%s is text, which does not say how its categories are ordered; number them in the data, from 0", quoted(name))
		}
		if !l.predicting {
			l.note("the categories of %s count from 0 in sorted order: %s", quoted(name), listLabels(levels.Labels))
		}
	}
	codes := l.findLabels(at, levels, column)
	codes.origin = &origin{name: name}
	return codes, levels.Labels
}

// pointwise returns the log density of each observation of a term.
func (l *lowerer) pointwise(t term, each bool) value {
	defer l.within(t.src)()
	v := l.logDensity(t.law, t.y, each)
	if t.law.form != plainFamily {
		v.fault = l.lawFault(t.law, t.y)
	}
	if v.fault != nil {
		refuse(v.fault)
	}
	return v
}

// total returns a term's log density. A matrix that was built row by row is summed
// so too, since a change to one row's parameters then leaves the other rows alone.
func (l *lowerer) total(t term) *graph.Node {
	whole := l.b.Reduce(graph.Sum, l.pointwise(t, false).node)
	isStacked := func(v value) bool {
		return len(v.shape) == 2 && v.node.Op == graph.Concat && len(v.node.Args) == v.shape[0]
	}
	if t.law.family == nil || len(t.y.shape) != 2 || !slices.ContainsFunc(t.law.args, isStacked) {
		return whole
	}
	sums := make([]*graph.Node, t.y.shape[0])
	for i := range sums {
		rowOf := func(v value) value {
			switch {
			case isStacked(v):
				return value{node: v.node.Args[i], shape: v.shape[1:]}
			case v.shape != nil:
				return l.row(v, i)
			}
			return v
		}
		row := *t.law
		row.args = nil
		for _, arg := range t.law.args {
			row.args = append(row.args, rowOf(arg))
		}
		sums[i] = l.b.Reduce(graph.Sum, l.logDensity(&row, variate{rowOf(t.y.value), t.left}, false).node)
	}
	return l.b.Reduce(graph.Sum, l.b.Concat(sums...))
}

// lowerStatements returns the sum of the statements' log densities, and the terms that are observed.
func (l *lowerer) lowerStatements() (total *graph.Node, observed []*graph.Node) {
	total, l.priors = l.b.Number(0), make([]*statement, l.dimension)
	seen := map[*graph.Node]*statement{}
	for _, s := range l.statements {
		t := l.lowerTerm(s)
		l.src = s.src
		switch at := s.left.Start(); {
		case t.mixesDataAndParameters() && l.model.PriorOnly:
			l.fail(at, "--prior cannot tell whether this is observed, since it has both data and parameters on the left; move the parameters to the right")
		case t.isObserved() && t.y.shape != nil && seen[t.y.node] != nil:
			l.fail(at, "%s is already observed (%s), and would count twice; keep one statement", s.leftText(), seen[t.y.node].where())
		case t.isObserved() && l.model.PriorOnly:
			continue
		case t.isObserved():
			seen[t.y.node] = s
		default:
			l.checkPrior(t)
		}
		sum := l.total(t)
		if t.isObserved() || t.mixesDataAndParameters() {
			observed = append(observed, sum)
		}
		if sum.IsConst() && t.y.shape != nil {
			l.note("%s is data, and its statement has no parameter, so it changes nothing; if you meant a parameter, give it another name", s.leftText())
		}
		total = l.b.Apply(graph.Add, total, sum)
		l.notePlace(s.law.syntax)
	}
	return total, observed
}

// checkPrior checks a statement that has parameters on its left.
func (l *lowerer) checkPrior(t term) {
	at := t.left.Start()
	switch {
	case t.law.form == censored:
		l.fail(at, "only data can be censored, and %s is not in the data; check its spelling", t.leftText())
	case t.law.hasAtom():
		l.fail(at, "a parameter cannot be both exactly 0 and continuous; write it as a product, z*b, with z ~ bernoulli(p)")
	}
	priors, coordinates := l.priors, coordinatesOf(t.y.node)
	if p, positions := l.partOfComputed(t.y.node); p != nil {
		priors, coordinates = p.priors, positions
	}
	for _, i := range coordinates {
		if earlier := priors[i]; earlier != nil && earlier != t.statement {
			l.fail(at, "%s already has a prior (%s); keep one, or add a further term after `logpdf:`", t.leftText(), earlier.where())
		}
		priors[i] = t.statement
	}
	if coordinates != nil || t.mixesDataAndParameters() {
		return
	}
	l.indirect = append(l.indirect, t.y.node)
	if !l.isLinear(t.y.node) {
		l.note("%s is computed from parameters, so its statement adds that log density with no Jacobian; "+
			"for a prior on that scale, make it the parameter and derive the other", t.leftText())
	}
}

// coordinatesOf lists the coordinates that a node is, or nil if it is computed from them.
func coordinatesOf(n *graph.Node) []int {
	var coordinates []int
	switch {
	case n.Op == graph.Param:
		for i := range n.Len {
			coordinates = append(coordinates, n.Offset+i)
		}
	case n.Op == graph.Gather && n.Args[0].Op == graph.Param:
		for _, i := range n.Index {
			coordinates = append(coordinates, n.Args[0].Offset+int(i))
		}
	}
	return coordinates
}

// isLinear reports whether a node has a constant Jacobian in the declared parameters.
func (l *lowerer) isLinear(root *graph.Node) bool {
	nodes, reached := graph.Sorted(root), map[*graph.Node]bool{root: true}
	slices.Reverse(nodes)
	return !slices.ContainsFunc(nodes, func(n *graph.Node) bool {
		if !reached[n] || l.computed[n] != nil {
			return false
		}
		for _, arg := range n.Args {
			reached[arg] = true
		}
		switch n.Op {
		case graph.Const, graph.Param, graph.Add, graph.Sub, graph.Neg, graph.Slice, graph.Gather, graph.Concat, graph.Sum, graph.CumSum:
			return false
		case graph.Mul, graph.MatVec:
			return !n.Args[0].IsConst() && !n.Args[1].IsConst()
		case graph.Div:
			return !n.Args[1].IsConst()
		}
		return true
	})
}

// coordinatesRead marks the coordinates that any of the roots depends on.
func coordinatesRead(dimension int, roots ...*graph.Node) []bool {
	read := make([]bool, dimension)
	mark := func(n *graph.Node) {
		for _, i := range coordinatesOf(n) {
			read[i] = true
		}
	}
	for _, root := range roots {
		mark(root)
	}
	for _, n := range graph.Sorted(roots...) {
		if n.Op == graph.Gather && n.Args[0].Op == graph.Param {
			mark(n)
			continue
		}
		for _, arg := range n.Args {
			if arg.Op == graph.Param {
				mark(arg)
			}
		}
	}
	return read
}

// nameAt is where a parameter stands in the formula that brings it in.
func (p Param) nameAt() (at int) {
	if tree, err := syntax.Parse(p.Declared.Text); err == nil && p.Implied {
		found := false
		walkFree(tree, func(n *syntax.Node) {
			if n.Kind == syntax.Name && n.Text == p.Name && !found {
				at, found = n.At, true
			}
		})
	}
	return at
}

// reportFlat names the parameters that have no prior. Those that a final logpdf: reads may have one there.
func (l *lowerer) reportFlat(density *graph.Node) {
	mayHave := coordinatesRead(l.dimension, append(l.indirect, density)...)
	var flat []string
	for _, p := range l.parameters {
		count, priors := 0, p.priors
		if priors == nil {
			priors = l.priors[p.first:][:elements(p.Shape)]
		}
		for i, prior := range priors {
			if prior == nil && !mayHave[p.first+min(i, p.coordinates()-1)] {
				count++
			}
		}
		switch {
		case count == 0:
		case l.model.PriorOnly && !p.isBounded():
			refuse(ErrorAt(p.Declared, p.nameAt(), fmt.Sprintf("--prior cannot draw %s, which has no prior; give it one, such as %[1]s ~ normal(0, 10)", p.Name)))
		case count < elements(p.Shape):
			flat = append(flat, fmt.Sprintf("%s of %s", prose.Plural(count, "element"), p.Name))
		default:
			flat = append(flat, p.Name)
		}
	}
	if len(flat) > 0 {
		l.note("no prior is given for %s, so a flat one is used", prose.List(flat, 8))
	}
}
