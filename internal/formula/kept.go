package formula

import (
	"fmt"
	"slices"

	"slicer/internal/formula/graph"
	"slicer/internal/formula/syntax"
)

// A scalar of the model that holds a parameter, such as mean(b*x), differs from draw to draw.
// So new rows keep the graph that computes it over the fitted rows, and not a number.

// fromFit copies a node of the fit into the graph of the new rows.
func (l *lowerer) fromFit(root *graph.Node) *graph.Node {
	if root == nil {
		return nil
	}
	if n := l.fit.copies[root]; n != nil {
		return n
	}
	args := make([]*graph.Node, len(root.Args))
	for i, arg := range root.Args {
		args[i] = l.fromFit(arg)
	}
	var n *graph.Node
	switch root.Op {
	case graph.Const:
		n = l.b.Datum(root.Data)
	case graph.Param:
		n = l.fittedElements(root)
	case graph.Call:
		n = l.b.Call(root.Routine, root.Len, args...)
	default:
		n = l.b.With(root, args)
	}
	l.fit.copies[root] = n
	return n
}

// fittedElements finds a run of the fit's coordinates among those of the new rows, where new labels have moved them.
func (l *lowerer) fittedElements(run *graph.Node) *graph.Node {
	k := slices.IndexFunc(l.fit.parameters, func(p *parameter) bool { return run.Offset < p.first+elements(p.Shape) })
	fitted, extended := l.fit.parameters[k], l.parameters[k]
	return l.b.Take(extended.free[0], run.Len, func(i int) (element int) {
		rest, stride := run.Offset-fitted.first+i, 1
		for axis, length := range slices.Backward(fitted.Shape) {
			element += rest % length * stride
			rest, stride = rest/length, stride*extended.Shape[axis]
		}
		return element
	})
}

// keptSoftmax lowers the softmax of a vector with the fit's denominator, as exp(v)/sum(exp(v)) would be.
func (l *lowerer) keptSoftmax(c call) (v value, ok bool) {
	if c.function.name != "softmax" || len(c.args[0].shape) != 1 || !l.isFixed(c.syntax) {
		return v, false
	}
	v, here := c.args[0], l.siteOf(c.syntax)
	if l.fit == nil && l.scalars.inModel {
		l.scalars.logTotals[here] = l.b.Reduce(graph.LogSumExp, v.node)
	}
	total := l.scalars.logTotals[here]
	if l.fit == nil || total == nil {
		return v, false
	}
	if unseen := v.labels[0].unseen(); len(unseen) > 0 {
		l.fit.warn("%s keeps its denominator from the fit, so the fitted labels still add up to 1, and the share of %s is on top of that; for shares of the whole, fit the model with every label",
			place{&l.src, c.syntax}.excerpt().Text, listLabels(unseen))
	}
	shares := l.b.Apply(graph.Exp, l.b.Apply(graph.Sub, v.node, l.fromFit(total)))
	return value{node: shares, shape: v.shape, labels: v.labels, byRow: v.byRow}, true
}

// mixedAxis returns the axis of argument i whose elements a call combines, or -1.
func (c call) mixedAxis(i int) int {
	last := len(c.args[i].shape) - 1
	switch name := c.function.name; {
	case last < 0, name == "len", name == "concat":
		return -1
	case name == "softmax", i == 0 && (name == "matvec" || name == "matmul"):
		return last
	case name == "matvec", name == "matmul", name == "solve", name == "cumsum", c.function.group == vectors && !keepsShape(c.syntax):
		return 0
	}
	return -1
}

// checkMixing looks at a call that is computed afresh for new rows.
func (l *lowerer) checkMixing(c call) {
	for i, arg := range c.args {
		axis := c.mixedAxis(i)
		if axis >= 0 && axis < len(arg.labels) {
			l.checkNoNewLabels(c.syntax, arg.labels[axis])
		}
		// A running sum of rows is a series, and the new rows are one of their own.
		if axis == 0 && c.function.name != "cumsum" {
			l.noteMixedRows(c.syntax, arg)
		}
	}
}

// unseen lists the labels that the fit did not have.
func (s *Levels) unseen() []string {
	if s == nil {
		return nil
	}
	return s.Labels[s.fitted:]
}

// checkNoNewLabels refuses to take a vector as a whole once it has a new label, which has no place among the fitted ones.
func (l *lowerer) checkNoNewLabels(n *syntax.Node, levels *Levels) {
	if unseen := levels.unseen(); len(unseen) > 0 {
		l.fail(n.At, "%s takes all the labels together, so one that the fit never saw would change the others; remove the new rows with %s, or fit the model with every label",
			n.Text, listLabels(unseen))
	}
}

// hasNewRows assumes so of a value by row that does not tell its data.
func (l *lowerer) hasNewRows(v value) bool {
	if l.fit == nil || !v.byRow {
		return false
	}
	if v.origin == nil {
		return true
	}
	_, replaced := l.fit.rows.Replaces(v.origin.name)
	return replaced
}

// noteMixedRows reports a reduction over the new rows, which has no value from the fit to keep.
func (l *lowerer) noteMixedRows(n *syntax.Node, over value) {
	if !l.hasNewRows(over) || l.fit.inEnd {
		return
	}
	here := l.siteOf(n)
	if l.fit.mixed[here] {
		return
	}
	l.fit.mixed[here] = true
	text := place{&l.src, n}.excerpt().Text + " is taken over the new rows, and not over the fitted ones"
	for here.caller != nil {
		here = *here.caller
	}
	if l.fit.isJoint || slices.Contains(l.fit.asked, here.src) {
		l.note("%s", text)
		return
	}
	l.fit.warn("%s, so each prediction depends on the other rows of the file; if it is one number for all rows, name it with a let outside any loop", text)
}

func (f *fit) warn(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(f.warnings, text) {
		f.warnings = append(f.warnings, text)
	}
}

// readsState reports whether a piece reads the #acc of a loop around it. A map or sum inside binds only # and #index.
func readsState(n *syntax.Node) bool {
	if n == nil {
		return false
	}
	bindsState := n.Kind == syntax.Call && (n.Text == "reduce" || n.Text == "scan" || n.Text == "ode")
	return n.Kind == syntax.Pointer && n.Text == "#acc" || slices.ContainsFunc(n.Args, func(arg *syntax.Node) bool {
		if bindsState && arg.Kind == syntax.Predicate {
			return n.Text == "ode" && mentionsPosition(arg) // an ode binds no #index
		}
		return readsState(arg)
	})
}
