package formula

import (
	"math"

	"slicer/internal/formula/graph"
	"slicer/internal/formula/syntax"
)

// derivation is a derived value on its way through the compiler.
type derivation struct {
	tree     *syntax.Node
	resolved bool
	value    value
}

// lowerModel returns the log density, and each derived value, as plain graphs.
func (l *lowerer) lowerModel() (density *graph.Node, derived []*graph.Node) {
	m := l.model
	for _, p := range m.Params {
		l.declare(p)
	}
	l.derived = make([]derivation, len(m.Derived))
	for i, d := range m.Derived {
		l.src = d.Formula
		if _, taken := l.derivedIndex[Normalize(d.Name)]; taken {
			l.fail(0, "%s is derived twice; rename one", d.Name)
		}
		if _, taken := l.globals[Normalize(d.Name)]; taken {
			l.fail(0, "%s is both a parameter and a derived value; rename one", d.Name)
		}
		l.derivedIndex[Normalize(d.Name)], l.derived[i].tree = i, parse(d.Formula)
	}
	var tree *syntax.Node
	if m.Density.Text != "" {
		tree = parse(m.Density)
		l.resolveDensity(tree)
	}
	for i := range l.derived {
		l.resolveDerived(i)
	}
	for i, d := range m.Derived {
		l.src, l.visible = d.Formula, i
		l.derived[i].value = l.lower(l.derived[i].tree)
		derived = append(derived, l.derived[i].value.node)
	}
	if tree == nil {
		return l.b.Number(0), derived
	}
	l.src, l.visible = m.Density, len(m.Derived)
	return l.lowerDensity(tree), derived
}

// declare gives a parameter the next coordinates of the point.
func (l *lowerer) declare(p Param) {
	name, length := Normalize(p.Name), 1.0
	for _, side := range p.Shape {
		length *= float64(side)
	}
	problem := ""
	switch _, taken := l.globals[name]; {
	case taken:
		problem = " is declared twice; remove one declaration"
	case l.isDataName(name):
		problem = " is both a parameter and data; rename the parameter, or remove its declaration to use the data"
	case length < 1 || length+float64(l.dimension) > MaxVector:
		problem = " has no elements, or too many; check its length"
	}
	if problem != "" {
		refuse(ErrorAt(p.Declared, 0, p.Name+problem))
	}
	node := l.b.Param(l.dimension, int(length), p.Lower, p.Upper, p.Integer)
	l.globals[name] = value{node: node, shape: p.Shape}
	l.params, l.dimension = append(l.params, p), l.dimension+node.Len
}

// resolveDensity binds the density's names, and checks that it and the parameters need each other.
func (l *lowerer) resolveDensity(tree *syntax.Node) {
	l.src, l.visible, l.mayInvent = l.model.Density, len(l.derived), len(l.model.Params) == 0
	l.resolveAll(tree)
	l.mayInvent = false
	for _, p := range l.model.Params {
		if !l.used[Normalize(p.Name)] && (math.IsInf(p.Lower, 0) || math.IsInf(p.Upper, 0)) {
			refuse(ErrorAt(p.Declared, 0, "the density never uses the parameter "+p.Name+
				", which would drift for ever; use it, bound it on both sides, or remove its declaration"))
		}
	}
}

func (l *lowerer) resolveDerived(i int) {
	if l.derived[i].resolved {
		return
	}
	src, visible := l.src, l.visible
	l.derived[i].resolved, l.src, l.visible = true, l.model.Derived[i].Formula, i
	l.resolveAll(l.derived[i].tree)
	l.src, l.visible = src, visible
}

func (l *lowerer) lowerDensity(tree *syntax.Node) *graph.Node {
	v := l.lower(tree)
	for tree.Kind == syntax.Let {
		tree = tree.Args[1]
	}
	switch {
	case v.shape != nil && l.model.IsLog:
		l.fail(tree.Start(), "the log density is %s, not one number; add up its terms with sum(...), and keep terms that are one number outside it", describe(v.shape))
	case v.shape != nil:
		l.fail(tree.Start(), "the density is %s, not one number; multiply its terms with prod(...), or give their logarithms to --logpdf inside sum(...)", describe(v.shape))
	case v.fault != nil:
		refuse(v.fault)
	case l.dimension == 0:
		l.fail(tree.Start(), "the formula has no parameter to sample: every name in it is data or a constant; write one such as exp(-x^2/2)")
	}
	density := v.node
	if !l.model.IsLog {
		density = l.logs().OfDensity(density)
	}
	density = l.zeroOnFailedFactors(density)
	if l.b.Err() != nil {
		l.failTooLarge(0)
	}
	return density
}

// zeroOnFailedFactors turns the NaN that a failed factorisation leads to into density zero.
func (l *lowerer) zeroOnFailedFactors(density *graph.Node) *graph.Node {
	if !l.factorises {
		return density
	}
	for _, n := range graph.Sorted(density) {
		if n.Op == graph.Cholesky {
			density = l.b.Apply(graph.UnlessFailed, density, l.b.Slice(n, 0, 1))
		}
	}
	return density
}
