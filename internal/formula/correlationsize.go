package formula

import (
	"slices"

	"slicer/internal/formula/syntax"
)

// sizedTogether has the functions of two arguments of which one is a square matrix, and the other a vector as long as its side.
var sizedTogether = []string{"quad_form_diag", "diag_pre_multiply", "multi_normal", "multi_normal_cholesky"}

// sideFromUses is the length of the vectors that a matrix meets, as tau in quad_form_diag(R, tau).
// It is 0 if there are none, or if they differ.
func (l *lowerer) sideFromUses(name string) int {
	var sides []int
	search := func(src Source, tree *syntax.Node) {
		defer l.enter(src, len(l.derived), map[string]value{})()
		locals := letNames(tree, nil)
		walkFree(tree, func(call *syntax.Node) {
			if call.Kind != syntax.Call || len(call.Args) != 2 || !slices.Contains(sizedTogether, call.Text) {
				return
			}
			for i, matrix := range call.Args {
				if matrix.Kind == syntax.Call && matrix.Text == "cholesky" && len(matrix.Args) == 1 {
					matrix = matrix.Args[0]
				}
				vector := call.Args[1-i]
				isLocal := usesPointer(vector) || slices.ContainsFunc(locals, func(local string) bool { return mentions(call, local) })
				if matrix.Kind != syntax.Name || matrix.Text != name || isLocal {
					continue
				}
				if shape := l.lower(vector).shape; shape != nil {
					sides = append(sides, lastOf(shape))
				}
			}
		})
	}
	for _, s := range l.statements {
		search(s.src, s.law.syntax)
	}
	for _, d := range l.derived {
		search(d.Formula, d.tree)
	}
	if len(slices.Compact(sides)) != 1 {
		return 0
	}
	return sides[0]
}
