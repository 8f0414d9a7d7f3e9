package formula

import (
	"fmt"
	"slices"

	"slicer/internal/formula/graph"
	"slicer/internal/formula/syntax"
	"slicer/internal/prose"
)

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
		l.noteZeroSum(p.Param, t)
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

// noteZeroSum says that a prior with an unknown scale has one term too many for a vector that sums to zero.
// A final logpdf: may hold the correction.
func (l *lowerer) noteZeroSum(p Param, t term) {
	family := t.law.family
	if p.Constraint != SumToZero || family == nil || t.y.node.Len < elements(p.Shape) || l.model.Density.Text != "" {
		return
	}
	last := len(t.law.args) - 1
	if scale := t.law.args[last]; family.Args[last+1].Name == "sigma" && scale.shape == nil && !scale.node.IsConst() {
		typed := place{&t.src, t.law.typed[last]}.excerpt().Text
		l.note("%s sums to zero, so its prior has %d terms for %d free values, which draws %s towards 0; to correct that, end the model with `logpdf: log(%[4]s)`",
			p.Name, t.y.node.Len, t.y.node.Len-1, typed)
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
