package target

import (
	"slices"
	"strings"

	"slicer/internal/formula"
)

// checkComments looks for a // that was meant to divide, and returns notes on those in doubt.
func (defs definitions) checkComments(text statements, inits []assignment, names *scope) (notes []string, err error) {
	isConstant := func(name string) bool {
		if as, owned := names.owners[name]; owned {
			return as == ownedBySet
		}
		columns, _ := names.files.Match(name)
		return len(columns) > 0
	}
	// A bound can be divided only by a constant.
	for _, source := range text.commentedBounds {
		if _, err := formula.CheckComments(source, isConstant); err != nil {
			return nil, err
		}
	}
	for _, source := range append(defs.sources(inits), text.commentedDerives...) {
		if !strings.Contains(source.Text, "//") {
			continue
		}
		free, _ := formula.FreeNames(source) // compiling reports a syntax error
		found, err := formula.CheckComments(source, func(name string) bool {
			_, owned := names.owners[name]
			return owned || isConstant(name) || slices.Contains(free, name)
		})
		if err != nil {
			return nil, err
		}
		notes = append(notes, found...)
	}
	return notes, nil
}
