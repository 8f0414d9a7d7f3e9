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
	l.resolveLaw(s.law)
}

func (l *lowerer) resolveLaw(whole *law) {
	whole.walk(func(d *law) {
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
		return len(v.shape) == 2 && v.node.Op == graph.Concat && len(v.node.Args) == v.shape[0] &&
			!slices.ContainsFunc(v.node.Args, func(part *graph.Node) bool { return part.Len != v.shape[1] })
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
	seen, byColumn := map[*graph.Node]*statement{}, map[string][]term{}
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
			l.checkObservedOnce(t, byColumn)
			l.noteMostlyCensored(t)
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

// noteMostlyCensored guards against a column that marks events, as the status of R's survival data does.
func (l *lowerer) noteMostlyCensored(t term) {
	if t.law.form != censored {
		return
	}
	flags := t.law.args[0].node.Data
	count := 0
	for _, flag := range flags {
		if flag == 1 {
			count++
		}
	}
	if 2*count > len(flags) {
		typed := place{&t.src, t.law.typed[0]}.excerpt().Text
		l.note("%d of the %s of %s count as censored, where %s is 1; if 1 marks an event that was seen, write not (%[4]s)",
			count, prose.Plural(len(flags), "row"), t.leftText(), typed)
	}
}
