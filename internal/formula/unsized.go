package formula

import (
	"fmt"
	"slices"

	"slicer/internal/formula/graph"
	"slicer/internal/formula/syntax"
)

// subscript is a place where a name is indexed or sliced.
type subscript struct {
	src  Source
	node *syntax.Node
}

// findSubscripts lists them for each name in the model.
func (l *lowerer) findSubscripts() map[string][]subscript {
	found := map[string][]subscript{}
	read := func(src Source, locals ...string) {
		tree, err := syntax.Parse(src.Text)
		if err != nil {
			return
		}
		free := map[*syntax.Node]bool{}
		walkFree(tree, func(n *syntax.Node) { free[n] = n.Kind == syntax.Name }, locals...)
		var walk func(n *syntax.Node)
		walk = func(n *syntax.Node) {
			if n == nil {
				return
			}
			if (n.Kind == syntax.Index || n.Kind == syntax.Pair || n.Kind == syntax.Slice) && free[n.Args[0]] {
				found[n.Args[0].Text] = append(found[n.Args[0].Text], subscript{src, n})
			}
			for _, arg := range n.Args {
				walk(arg)
			}
		}
		walk(tree)
	}
	for _, src := range append(slices.Clip(l.model.Statements), l.model.Density) {
		read(src)
	}
	for _, d := range slices.Concat(l.model.Lets, l.model.Derived) {
		read(d.Formula)
	}
	for _, f := range l.model.Functions {
		read(f.Body, f.Args...)
	}
	return found
}

// checkIsNoVector refuses a scalar parameter that is indexed only by numbers, and advises the length that holds them all.
// Any other index is explained where it is lowered.
func (l *lowerer) checkIsNoVector(d *draft) {
	if len(l.statements) == 0 || d.Shape != nil || d.Constraint != Unconstrained || !d.HasPrior && findFunction(d.Name) != nil {
		return
	}
	in := l.inference
	if in.subscripts == nil {
		in.subscripts = l.findSubscripts()
	}
	uses, last := in.subscripts[Normalize(d.Name)], -1
	for _, use := range uses {
		if use.node.Kind != syntax.Index {
			return
		}
		index := use.node.Args[1]
		if index.Kind != syntax.Number || !graph.IsWhole(index.Value) || index.Value >= MaxVector {
			return
		}
		last = max(last, int(index.Value))
	}
	// In a lone b[3] ~ ..., the number was probably meant as a length.
	if last < 0 || len(d.priors) == 1 && d.priors[0].left.Kind == syntax.Index && d.priors[0].left.Args[1].Value > 1 {
		return
	}
	to := Declaration{Lower: BoundText(d.Lower), Name: fmt.Sprintf("%s[%d]", d.Name, last+1), Upper: BoundText(d.Upper), Integer: d.Integer}
	advice := Declarations{in.params(), l.model.File}.Change(slices.Index(in.drafts, d), to)
	refuse(ErrorAt(uses[0].src, uses[0].node.At, fmt.Sprintf("%s is one number, since nothing gives it a length; to make it a vector of %d, %s", d.Name, last+1, advice)))
}
