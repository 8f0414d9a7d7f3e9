package formula

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"slicer/internal/formula/graph"
	"slicer/internal/formula/syntax"
)

// Request says what to compute from each draw of a model. With neither
// Values nor LogLikelihood, it is a simulated copy of each observed variable.
type Request struct {
	Values        []Derived // those that the model does not have are added to it
	Drawn         []string  // the Values whose formula is a distribution to draw from
	LogLikelihood bool
	Draws         []Param // further variables that the draws hold, for Values to read
	New           NewData // rows in place of the fitted ones, or nil
}

// NewData is a model's data with some rows replaced.
type NewData interface {
	Columns
	// Replaces reports whether a column of the fit has new rows, and how many. They may lack that column.
	Replaces(name string) (rows int, replaced bool)
	// Supplies reports whether the new rows have a column.
	Supplies(name string) bool
}

// Predict compiles a request. The model's Params must be those of its Program. Every error is about the user's input.
func Predict(m Model, request Request) (*Predictor, error) {
	kept := prediction{Request: request}
	p, err := kept.try(m)
	if err == nil || kept.l == nil || kept.l.fit == nil || kept.l.fit.keptRange == "" {
		return p, err
	}
	moved := prediction{Request: request, movesEnds: true}
	p, other := moved.try(m)
	if other == nil || other.Error() == err.Error() {
		return p, other
	}
	return nil, fmt.Errorf("%w\nThat is with the range %s as in the fit. With its end taken from the new rows: %w", err, kept.l.fit.keptRange, other)
}

func (pr *prediction) try(m Model) (p *Predictor, err error) {
	pr.Predictor = new(Predictor)
	err = attempt(func() {
		pr.lowerFit(m)
		pr.compile()
		p = pr.Predictor
	})
	return p, err
}

// prediction is a Predictor on its way through the compiler.
type prediction struct {
	Request
	*Predictor
	fitted    *lowerer // of the model as it was fitted
	l         *lowerer // of what is predicted: the same, unless the rows are new
	observed  []term   // as they were fitted
	movesEnds bool     // whether the ends of ranges follow the new rows
}

func (pr *prediction) lowerFit(m Model) {
	own := len(m.Derived)
	m.DeclaredValues, m.drawn = true, pr.Drawn
	m.Params, m.Derived = slices.Concat(m.Params, pr.Draws), slices.Clone(m.Derived)
	for _, d := range pr.Values {
		if !slices.Contains(m.Derived[:own], d) {
			m.Derived = append(m.Derived, d)
		}
	}
	l := newLowerer(m)
	l.scalars, l.predicting = newScalars(), true
	pr.fitted, pr.l = l, l
	l.resolveStatements()
	for _, s := range l.statements {
		switch t := l.lowerTerm(s); {
		case t.isObserved():
			pr.observed = append(pr.observed, t)
		case t.mixesDataAndParameters() && pr.Values == nil:
			refuse(ErrorAt(s.src, s.left.Start(), "this has both data and parameters on the left, so it cannot be predicted; move the parameters to the right"))
		}
	}
	if pr.New == nil {
		return
	}
	for i := range l.derived {
		l.scalars.inModel = i < len(m.Lets)+own
		// Only to record their scalars: a value that fails here may read a column of the new rows.
		_ = attempt(func() { l.resolveDerived(i, 0); l.valueOf(i) })
	}
	pr.turnToNewRows(m)
}

func (pr *prediction) compile() {
	var roots []*graph.Node
	var laws []*law
	switch {
	case pr.Values != nil:
		roots = pr.values()
	case pr.LogLikelihood:
		roots = pr.logLikelihood()
	default:
		laws = pr.simulatedCopies()
		roots = argumentsOf(laws...)
	}
	pr.Predictor.values, pr.point = pr.l.newEvaluator(roots), make([]float64, pr.l.dimension)
	memory := pr.Predictor.values.memory
	for _, d := range laws {
		var s *simulator
		s, memory = newSimulator(d, memory)
		pr.copies = append(pr.copies, s)
	}
	pr.layOutInputs(slices.Concat(roots, pr.l.drawnArguments()))
	pr.planDrawnValues()
	if pr.Notes = pr.l.notes; pr.New != nil {
		pr.Warnings = pr.l.fit.warnings
	}
}

// argumentsOf lists the laws' arguments as newSimulator expects them.
func argumentsOf(laws ...*law) (nodes []*graph.Node) {
	for _, d := range laws {
		d.walk(func(part *law) {
			for _, arg := range part.args {
				nodes = append(nodes, arg.node)
			}
		})
	}
	return nodes
}

func (pr *prediction) values() (roots []*graph.Node) {
	l := pr.l
	for _, d := range pr.Values {
		i := l.derivedIndex[Normalize(d.Name)]
		l.resolveDerived(i, 0)
		v := l.numeric(l.valueOf(i))
		roots, pr.Outputs = append(roots, v.node), append(pr.Outputs, Predicted{Output: Output{d.Name, v.shape, v.labels}})
	}
	return roots
}

// predicted lists the observed statements that have rows to predict.
func (pr *prediction) predicted() (terms []term) {
	if len(pr.observed) == 0 {
		refuse(errors.New("the model has no observed statement, such as y ~ normal(mu, sigma) with y in the data, so there is nothing to predict; " +
			"check --data, write the model in statements, or compute a value with --derive"))
	}
	for _, t := range pr.observed {
		if _, replaced := pr.newRows(t); replaced || pr.New == nil {
			terms = append(terms, t)
		} else if t.y.shape != nil {
			pr.l.note("%s is not predicted, since the new rows have none of its columns", t.leftText())
		} else if t.left.Kind != syntax.Name {
			pr.l.note("%s is not predicted, since it keeps its value from the fit", t.leftText())
		}
	}
	if len(terms) == 0 {
		refuse(errors.New("no observed statement has rows that --new could replace; give it the columns that the observed statements read"))
	}
	return terms
}

func (pr *prediction) simulatedCopies() (laws []*law) {
	for _, t := range pr.predicted() {
		d, out := pr.copyOf(t)
		if slices.ContainsFunc(pr.Outputs, out.clashes) {
			out.Name, out.IsPart = nameOfFormula("("+t.leftText()+")"), false
		}
		// Long left sides are shortened, so even those may be alike.
		for name, k := out.Name, 2; slices.ContainsFunc(pr.Outputs, out.clashes); k++ {
			out.Name = name + "_" + strconv.Itoa(k)
		}
		laws, pr.Outputs = append(laws, d), append(pr.Outputs, out)
	}
	return laws
}

// clashes reports whether two copies would share a column's name.
func (p *Predicted) clashes(other Predicted) bool {
	areApart := p.IsPart && other.IsPart && (p.First+p.Size() <= other.First || other.First+other.Size() <= p.First)
	return p.Name == other.Name && !areApart
}

// nameOfFormula keeps square brackets for the indices of a column's name.
func nameOfFormula(text string) string { return strings.NewReplacer("[", "(", "]", ")").Replace(text) }

// nameAfter names a copy after its column, where the left side is that or leads straight back to it.
func (p *Predicted) nameAfter(t term) {
	left, o := t.left, t.y.origin
	isColumnAnd := func(kind syntax.Kind) bool { return left.Kind == kind && left.Args[0].Kind == syntax.Name && o != nil }
	switch p.Name = t.leftText(); {
	case left.Kind == syntax.Name && t.categories != nil && strings.HasPrefix(left.Text, "factor("):
		p.Name = left.Text[len("factor(") : len(left.Text)-1]
	case left.Kind == syntax.Name:
		p.Name = left.Text
	case isColumnAnd(syntax.Slice) && !o.indirect && len(t.y.shape) == 1, isColumnAnd(syntax.Index) && !o.indirect && t.y.shape == nil:
		p.Name, p.IsPart = left.Args[0].Text, true
	case isColumnAnd(syntax.Binary) && left.Text == "-" && left.Args[1].Kind == syntax.Number:
		p.Name, p.shift = left.Args[0].Text, left.Args[1].Value
	case isColumnAnd(syntax.Binary) && left.Text == "+" && left.Args[1].Kind == syntax.Number:
		p.Name, p.shift = left.Args[0].Text, -left.Args[1].Value
	case left.Kind != syntax.Call:
		p.Name = "(" + p.Name + ")"
	}
	p.Name = nameOfFormula(p.Name)
}

// copyOf lowers what is needed to simulate an observed statement.
func (pr *prediction) copyOf(t term) (*law, Predicted) {
	l, typed := pr.l, t.statement.law
	defer l.enter(t.src, len(l.derived), map[string]value{})()
	defer pr.followRow(t)()
	out := Predicted{Statement: t.src, Discrete: typed.discrete(), Censored: typed.form == censored}
	out.nameAfter(t)
	if typed.rank() == 1 && len(t.y.shape) == 1 && t.y.byRow && strings.HasPrefix(typed.first().syntax.Text, "multi_normal") {
		const remedy = "to predict given the observed values, as with a Gaussian process, write the conditional distribution with solve, and draw from it with --derive 'f ~ multi_normal(centre, spread)'"
		if pr.New != nil {
			l.fail(t.left.Start(), "all of %s is one draw, so new rows would be simulated as if it had not been seen; %s", out.Name, remedy)
		}
		l.note("all of %s is one draw, so each copy is a fresh one and does not follow it row by row; %s", out.Name, remedy)
	}
	if out.Censored {
		typed = typed.parts[0]
		l.note("%s is simulated as if nothing were censored", out.Name)
	}
	d, y := l.lowerLaw(typed, asTyped), pr.leftOf(t)
	d.walk(func(part *law) {
		if fault := l.argumentFault(part, variate{y, t.left}); fault != nil {
			refuse(fault)
		}
	})
	if out.IsPart {
		out.First = y.origin.at(0)
	}
	rows, _ := l.lawShape(d)
	each := value{shape: y.shape[:len(y.shape)-d.rank()], origin: y.origin}
	if len(each.shape) == 0 {
		each.shape = nil
	}
	rows.labels = Axes{}
	out.Shape = slices.Concat(l.broadcast(t.left.Start(), each, rows).shape, y.shape[len(y.shape)-d.rank():])
	if y.node != nil && y.node.Len == elements(out.Shape) {
		out.Observed, out.start = slices.Clone(y.node.Data), y.node.Data
	}
	if out.Censored && out.Observed != nil {
		out.IsBound = pr.censoredRows(t, len(out.Observed))
	}
	out.nameCategories(t.categories)
	return d, out
}

// censoredRows is nil if the flag is not data, or if the new rows lack it.
func (pr *prediction) censoredRows(t term, rows int) (flags []bool) {
	var flag value
	if attempt(func() { flag = pr.l.numeric(pr.l.lower(t.statement.law.typed[0])) }) != nil || !flag.node.IsConst() || flag.node.Len != 1 && flag.node.Len != rows {
		return nil
	}
	for i := range rows {
		flags = append(flags, flag.node.At(i) != 0)
	}
	return flags
}

func (p *Predicted) nameCategories(labels []string) {
	for _, label := range labels {
		x, err := strconv.ParseFloat(label, 64)
		if err != nil {
			p.Categories, p.numbers = labels, nil
			return
		}
		p.numbers = append(p.numbers, x)
	}
	p.decode(p.Observed)
}

// layOutInputs finds which elements of the draws the roots need, and plans the effects of new labels.
func (pr *prediction) layOutInputs(roots []*graph.Node) {
	l := pr.l
	needed := coordinatesRead(l.dimension, roots...)
	if pr.New != nil {
		pr.planEffects(roots, needed)
	}
	first := 0
	for _, p := range l.modelParams() {
		for i := range elements(p.Shape) {
			if !p.isNew(i) {
				pr.Inputs = append(pr.Inputs, Input{needed[first+i], first + i})
			}
		}
		first += elements(p.Shape)
	}
}
