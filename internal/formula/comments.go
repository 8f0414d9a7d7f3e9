package formula

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"slicer/internal/formula/syntax"
)

// CutHashComments removes the # comments from a model file's formula, and keeps its lines.
func CutHashComments(text string) string { return syntax.CutHashComments(text) }

// CheckComments looks for a // that was meant to divide, as in n // k: one that is
// followed by a formula in names that the model knows. That is an error on a
// line by itself. Among several lines, where comments are usual, it gets a note.
func CheckComments(src Source, known func(name string) bool) (notes []string, err error) {
	doubts, err := syntax.Doubts(src.Text)
	if located, ok := errors.AsType[*syntax.Error](err); ok {
		return nil, ErrorAt(src, located.At, located.Message)
	}
	for _, d := range doubts {
		switch {
		case slices.ContainsFunc(d.Names, func(name string) bool { return !known(name) }):
		case d.Tight, !d.Repeats && !strings.Contains(src.Text, "\n"):
			return nil, ErrorAt(src, d.At, syntax.DivisionAdvice)
		case !d.Repeats && len(notes) == 0:
			notes = append(notes, fmt.Sprint(ErrorAt(src, d.At, "this // starts a comment; if it should divide, write a / b, or floor(a / b)")))
		}
	}
	return notes, nil
}
