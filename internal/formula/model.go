package formula

import (
	"slicer/internal/formula/graph"
	"slicer/internal/formula/syntax"
)

// lowerModel returns the log density, and each derived value, as plain graphs.
func (l *lowerer) lowerModel() (density *graph.Node, derived []*graph.Node) {
	tree := l.resolveModel()
	logJacobian := l.logJacobian()
	for i := range l.derived {
		if v := l.valueOf(i); i >= len(l.model.Lets) {
			v = l.numeric(v)
			derived, l.outputs = append(derived, v.node), append(l.outputs, Output{l.derived[i].Name, v.shape, v.labels})
		}
	}
	density = l.b.Number(0)
	if tree != nil {
		l.src = l.model.Density
		density = l.lowerDensity(tree)
	}
	if len(l.statements) > 0 {
		total, observed := l.lowerStatements()
		l.reportFlat(density)
		for i, read := range coordinatesRead(l.dimension, append(observed, density)...) {
			if !read {
				l.priorOnly = append(l.priorOnly, i)
			}
		}
		density = l.b.Apply(graph.Add, total, density)
	}
	if density = l.undefinedOnFailedSolutions(l.zeroOnFailedFactors(l.b.Apply(graph.Add, density, logJacobian))); l.b.Err() != nil {
		l.failTooLarge(0)
	}
	return density, derived
}

// resolveModel gives every name its meaning, and returns the tree of the density, if there is one.
func (l *lowerer) resolveModel() (density *syntax.Node) {
	l.resolveStatements()
	if density = l.resolveDensity(); density != nil || len(l.statements) > 0 {
		l.checkParamsAreUsed()
	}
	l.resolveRest()
	return density
}

func (l *lowerer) resolveStatements() {
	for _, p := range l.model.Params {
		l.declare(p)
	}
	l.define()
	l.readStatements()
	l.resolveBounds()
	l.mayInvent = l.model.declaresNothing() && !l.predicting
	for _, s := range l.statements {
		l.resolveStatement(s)
	}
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
	if problem = p.shapeFault(); problem != "" {
		refuse(ErrorAt(p.Declared, 0, problem))
	}
	l.globals[name], l.params = value{node: l.allocate(p), shape: p.Shape, labels: p.Labels}, append(l.params, p)
}

func (l *lowerer) resolveDensity() (tree *syntax.Node) {
	if l.model.Density.Text != "" {
		l.src, tree = l.model.Density, parse(l.model.Density)
		l.resolveAll(tree)
	}
	return tree
}

// resolveRest resolves the definitions that the density does not need. They bring in no parameter.
func (l *lowerer) resolveRest() {
	l.mayInvent = false
	for i := range l.derived {
		l.resolveDerived(i, 0)
	}
	for _, f := range l.model.Functions {
		l.resolveFunction(l.functions[f.Name], 0)
	}
}

func (l *lowerer) checkParamsAreUsed() {
	for _, p := range l.model.Params {
		if l.used[Normalize(p.Name)] == 0 && !p.isBounded() {
			refuse(ErrorAt(p.Declared, 0, "the density never uses the parameter "+p.Name+
				", which would drift for ever; use it, bound it on both sides, or remove its declaration"))
		}
	}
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
	if !l.model.IsLog {
		return l.logs().OfDensity(v.node)
	}
	return v.node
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
