package formula

import (
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"

	"slicer/internal/formula/syntax"
)

// CutHashComments removes the # comments from a model file's formula, and keeps its lines.
func CutHashComments(text string) string { return syntax.CutHashComments(text) }

// Piece is one statement of a model.
type Piece = syntax.Piece

// Split cuts a model into its statements.
func Split(text string) iter.Seq[Piece] { return syntax.Split(text) }

// HasStatements tells the text of a model from a lone formula.
func HasStatements(text string) bool { return syntax.HasStatements(text) }

// Quoted reads the label in quotes that text starts with, and returns the bytes that this takes, or 0.
func Quoted(text string) (label string, length int) {
	line, _, _ := strings.Cut(text, "\n")
	runes := []rune(line)
	label, length = syntax.Quoted(runes)
	for offset := range line {
		if length--; length < 0 {
			return label, offset
		}
	}
	return label, len(line)
}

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
