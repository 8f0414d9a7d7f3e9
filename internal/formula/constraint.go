package formula

import (
	"fmt"
	"math"
	"slices"
	"unicode/utf8"

	"slicer/internal/formula/distribution"
	"slicer/internal/formula/graph"
	"slicer/internal/formula/syntax"
)

// A constrained parameter is computed from free coordinates. That, and its log Jacobian, are part
// of the graph, so gradients, probes and the check of rounding error need know nothing of it.

// MaxCorrelationSide is the most rows that a correlation parameter may have.
const MaxCorrelationSide = 100

// Constraint ties the elements of a parameter together.
type Constraint = distribution.Domain

// The constraints.
const (
	Unconstrained = distribution.Extended
	Simplex       = distribution.Simplex // each row, of a matrix
	Ordered       = distribution.Increasing
	SumToZero     = distribution.ZeroSum
	Correlation   = distribution.Correlation
)

// Keywords spells the constraints as a declaration does.
var Keywords = map[Constraint]string{Simplex: "simplex", Ordered: "ordered", SumToZero: "sum_to_zero", Correlation: "correlation"}

// Bound is a bound that depends on other parameters.
type Bound struct {
	Source
	Strict bool         // matters for an integer
	tree   *syntax.Node // if it is only a part of Source
}

// Block is a run of a parameter's free coordinates that share their bounds.
type Block struct {
	Length       int
	Lower, Upper float64
}

// IsConstrained reports whether the parameter is more than coordinates with fixed bounds.
func (p Param) IsConstrained() bool { return p.Constraint != Unconstrained || p.hasMovingBound() }

func (p Param) hasMovingBound() bool { return p.LowerFrom != nil || p.UpperFrom != nil }
func (p Param) hasLower() bool       { return p.LowerFrom != nil || p.Lower > math.Inf(-1) }
func (p Param) hasUpper() bool       { return p.UpperFrom != nil || p.Upper < math.Inf(1) }

// isBounded reports whether a flat prior is proper.
func (p Param) isBounded() bool {
	return p.Constraint == Simplex || p.Constraint == Correlation || p.hasLower() && p.hasUpper()
}

// Blocks lists the coordinates that a point holds for the parameter. Under a bound that moves, a
// real's coordinate is its distance from that bound, or its share of the way between two.
func (p Param) Blocks() []Block {
	size, inf := elements(p.Shape), math.Inf(1)
	switch p.Constraint {
	case Simplex, SumToZero:
		return []Block{{size - size/lastOf(p.Shape), -inf, inf}}
	case Correlation:
		return []Block{{(size - p.Shape[0]) / 2, -1, 1}}
	}
	first := Block{size, p.Lower, p.Upper}
	switch {
	case !p.hasMovingBound() || p.Integer:
	case !p.hasLower():
		first.Lower, first.Upper = -inf, 0
	case !p.hasUpper():
		first.Lower, first.Upper = 0, inf
	default:
		first.Lower, first.Upper = 0, 1
	}
	if p.Constraint != Ordered || size == 1 {
		return []Block{first}
	}
	steps := Block{size - 1, 0, inf}
	if first.Length = 1; p.hasUpper() {
		steps.Upper = 1
	}
	return []Block{first, steps}
}

// shapeFault says why the constraint does not suit the shape, or is "".
func (p Param) shapeFault() string {
	word, rank := Keywords[p.Constraint], len(p.Shape)
	switch {
	case p.Constraint == Unconstrained:
	case rank == 0:
		return fmt.Sprintf("the length of %s is not known; declare it, as in `param %s %[1]s[3]`", p.Name, word)
	case rank == 2 && (p.Constraint == Ordered || p.Constraint == SumToZero):
		return fmt.Sprintf("%s needs a vector, and %s is a matrix; declare a vector for each row", word, p.Name)
	case p.Constraint == Correlation && (rank != 2 || p.Shape[0] != p.Shape[1]):
		return fmt.Sprintf("a correlation matrix is square, and %s is %s; declare it as `correlation %[1]s[%[3]d]`", p.Name, describe(p.Shape), p.Shape[0])
	case p.Constraint == Correlation && p.Shape[0] > MaxCorrelationSide:
		return fmt.Sprintf("a correlation matrix can have at most %d rows, and %s has %d; use a few factors instead", MaxCorrelationSide, p.Name, p.Shape[0])
	case lastOf(p.Shape) < 2 && p.Constraint != Ordered:
		return fmt.Sprintf("`%s` needs a length of 2 or more, since at 1 it leaves %s nothing to vary; make it a constant", word, p.Name)
	}
	return ""
}

// parameter is a Param on its way through the compiler.
type parameter struct {
	Param
	first int           // its first coordinate
	free  []*graph.Node // one for each block

	// For a constrained one.
	node         *graph.Node // its declared value; nil until the bounds have been lowered
	lower, upper *graph.Node // nil where there is none
	logJacobian  *graph.Node
	factor       distribution.Factor // of a correlation matrix
	priors       []*statement        // by element
}

func (p *parameter) coordinates() (count int) {
	for _, block := range p.free {
		count += block.Len
	}
	return count
}

// allocate gives a parameter the next coordinates, and returns its node. That is nil for a
// constrained one, since its bounds may need names that are not known yet.
func (l *lowerer) allocate(p Param) *graph.Node {
	state, blocks := &parameter{Param: p, first: l.dimension}, p.Blocks()
	computed := p.IsConstrained() && !l.model.DeclaredValues && l.inference == nil
	if p.IsConstrained() && !computed {
		blocks = []Block{{elements(p.Shape), math.Inf(-1), math.Inf(1)}}
	}
	for _, block := range blocks {
		state.free = append(state.free, l.b.Param(l.dimension, block.Length, block.Lower, block.Upper, p.Integer))
		l.dimension += block.Length
	}
	if l.parameters = append(l.parameters, state); !computed {
		return state.free[0]
	}
	l.constrained[Normalize(p.Name)], state.priors = state, make([]*statement, elements(p.Shape))
	return nil
}

// resolveBounds gives the names in the bounds their meanings.
func (l *lowerer) resolveBounds() {
	for _, p := range l.model.Params {
		for _, bound := range [...]*Bound{p.LowerFrom, p.UpperFrom} {
			if bound != nil && bound.tree == nil {
				leave := l.within(bound.Source)
				l.resolveAll(parse(bound.Source))
				leave()
			}
		}
	}
}

// constrain computes a constrained parameter when it is first needed.
func (l *lowerer) constrain(p *parameter) *graph.Node {
	if p.node != nil {
		return p.node
	}
	defer l.enter(p.Declared, len(l.derived), map[string]value{})()
	defer l.outsideCalls()()
	if l.isOpen[p.Name] {
		l.fail(0, "the bounds of %s depend on %[1]s itself; bound each parameter only by those before it, as in 0 < a < 1 and 0 < b < 1 - a", p.Name)
	}
	defer l.open(p.Name, 0)()
	p.lower, p.upper = l.lowerBound(p, p.LowerFrom, p.Lower, graph.Max), l.lowerBound(p, p.UpperFrom, p.Upper, graph.Min)
	c := distribution.Rows{Algebra: graph.Algebra{Builder: l.b}, N: 1, K: 1}
	if p.Shape != nil {
		c.N, c.K = elements(p.Shape)/lastOf(p.Shape), lastOf(p.Shape)
	}
	switch p.Constraint {
	case Simplex:
		p.node, p.logJacobian = c.SimplexOf(p.free[0])
	case SumToZero:
		p.node, p.logJacobian = c.ZeroSumOf(p.free[0]), c.Number(math.Log(float64(c.K))/-2)
	case Correlation:
		p.node, p.factor, p.logJacobian = c.CorrelationOf(p.free[0])
	default:
		p.node, p.logJacobian = p.withinBounds(c.Algebra)
	}
	if len(p.free) > 1 {
		var more *graph.Node
		p.node, more = c.IncreasingOf(p.node, p.free[1], p.upper)
		p.logJacobian = c.Add(p.logJacobian, more)
	}
	if p.lower != nil && p.upper != nil && p.hasMovingBound() && !p.Integer {
		room := c.Reduce(graph.Least, c.Sub(p.upper, p.lower))
		p.logJacobian = c.Choose(c.Apply(graph.Less, c.Number(0), room), p.logJacobian, c.MinusInf())
	}
	l.computed[p.node] = p
	l.notePlace(&syntax.Node{Kind: syntax.List, Args: []*syntax.Node{{At: max(0, utf8.RuneCountInString(l.src.Text)-1)}}}) // the whole declaration
	return p.node
}

// lowerBound returns the tighter of a bound that moves and a fixed one, or nil if there is neither.
func (l *lowerer) lowerBound(p *parameter, moving *Bound, fixed float64, tighter graph.Op) *graph.Node {
	if moving == nil && math.IsInf(fixed, 0) {
		return nil
	} else if moving == nil {
		return l.b.Number(fixed)
	}
	defer l.within(moving.Source)()
	tree := moving.tree
	if tree == nil {
		tree = parse(moving.Source)
	}
	v := l.lower(tree)
	if v.shape != nil && (p.Constraint == Ordered || !slices.Equal(v.shape, p.Shape)) {
		l.fail(tree.Start(), "this bound is %s, and cannot bound %s; give it one number, as with min or max", describe(v.shape), p.Name)
	}
	if math.IsInf(fixed, 0) || p.Integer {
		return v.node
	}
	return l.b.Apply(tighter, v.node, l.b.Number(fixed))
}

// withinBounds maps the first block between the bounds. An integer cannot be stretched, so its density is zero outside them.
func (p *parameter) withinBounds(a graph.Algebra) (x, logJacobian *graph.Node) {
	free, zero := p.free[0], a.Number(0)
	switch {
	case p.Integer:
		wall := func(bound *Bound, low, high *graph.Node) *graph.Node {
			if bound == nil {
				return zero
			}
			op := graph.LessEqual
			if bound.Strict {
				op = graph.Less
			}
			return a.Choose(a.Reduce(graph.Least, a.Apply(op, low, high)), zero, a.MinusInf())
		}
		return free, a.Add(wall(p.LowerFrom, p.lower, free), wall(p.UpperFrom, free, p.upper))
	case !p.hasMovingBound():
		return free, zero
	case p.upper == nil:
		return a.Add(p.lower, free), zero
	case p.lower == nil:
		return a.Add(p.upper, free), zero
	}
	width := a.Sub(p.upper, p.lower)
	return a.Add(p.lower, a.Apply(graph.Mul, width, free)), a.Scale(float64(free.Len/width.Len), a.Reduce(graph.Sum, a.Log(width)))
}

// logJacobian computes every constrained parameter, and adds up what their changes of variable add to the log density.
func (l *lowerer) logJacobian() *graph.Node {
	total := l.b.Number(0)
	for _, p := range l.parameters {
		if l.constrained[Normalize(p.Name)] != nil {
			l.constrain(p)
			total = l.b.Apply(graph.Add, total, p.logJacobian)
		}
	}
	return total
}

// partOfComputed returns the constrained parameter whose elements a node is, and which they are.
func (l *lowerer) partOfComputed(n *graph.Node) (p *parameter, positions []int) {
	p, first := l.computed[n], 0
	if p == nil && (n.Op == graph.Slice || n.Op == graph.Gather) {
		if p, first = l.computed[n.Args[0]], n.Offset; p != nil && n.Op == graph.Gather {
			for _, i := range n.Index {
				positions = append(positions, int(i))
			}
			return p, positions
		}
	}
	for i := 0; p != nil && i < n.Len; i++ {
		positions = append(positions, first+i)
	}
	return p, positions
}

// impliedConstraint is the one that all of a parameter's priors need, if any.
func impliedConstraint(priors []*statement) Constraint {
	implied := Unconstrained
	for i, s := range priors {
		m := s.law.first().multivariate
		if m == nil || Keywords[m.Args[0].Domain] == "" || i > 0 && m.Args[0].Domain != implied {
			return Unconstrained
		}
		implied = m.Args[0].Domain
	}
	return implied
}

// implyBounds takes a real parameter's moving bounds from its prior, as in b ~ uniform(0, 1 - a).
// The sampler then has no wall to find.
func (d *draft) implyBounds(t term) {
	if d.Integer || d.Constraint != Unconstrained || t.left.Kind != syntax.Name {
		return
	}
	imply := func(bound **Bound, from *law, arg int) {
		if *bound == nil && arg >= 0 && !from.args[arg].node.IsConst() && (from.args[arg].shape == nil || slices.Equal(from.args[arg].shape, d.Shape)) {
			*bound = &Bound{Source: t.src, tree: from.typed[arg]}
		}
	}
	switch from := t.law; {
	case from.form == truncated:
		imply(&d.LowerFrom, from, 0)
		imply(&d.UpperFrom, from, 1)
	case from.family != nil && !from.family.Circular:
		imply(&d.LowerFrom, from, from.family.Support().Lower.Arg-1)
		imply(&d.UpperFrom, from, from.family.Support().Upper.Arg-1)
	}
}
