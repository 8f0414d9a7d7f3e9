package formula

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"slicer/internal/formula/syntax"
	"slicer/internal/prose"
)

// locatedError is a message about one place in a source.
type locatedError struct {
	src     Source
	at      int
	message string
}

// ErrorAt returns an error that gives the file, line and column, if there is a
// file, then the message, the line, and a caret under the given rune.
func ErrorAt(src Source, runeOffset int, message string) error {
	return &locatedError{src, runeOffset, message}
}

func (e *locatedError) Error() string {
	text := []rune(e.src.Text)
	at := max(0, min(e.at, len(text)))
	line, column := e.src.position(text, at)
	start := at
	for start > 0 && text[start-1] != '\n' {
		start--
	}
	end := len(text)
	if i := slices.Index(text[at:], '\n'); i >= 0 {
		end = at + i
	}
	message := e.message
	if e.src.File != "" {
		message = fmt.Sprintf("%s:%d:%d: %s", e.src.File, line, column, message)
	}
	if strings.TrimSpace(string(text[start:end])) == "" {
		return message
	}
	return message + excerpt(text[start:end], at-start)
}

// excerpt shows a line, cut to fit a terminal, with a caret under one rune.
func excerpt(line []rune, at int) string {
	const room, lead = 72, 48 // with the indent and the dots, 80 columns
	var shown strings.Builder
	start := 0
	if len(line) > room && at > lead {
		start = min(at-lead, len(line)-room)
		shown.WriteString("...")
	}
	indent, end := shown.Len(), min(len(line), start+room)
	for i := start; i < end; i++ {
		r := line[i]
		switch {
		case unicode.Is(unicode.Cf, r):
			continue
		case unicode.IsControl(r):
			r = ' '
		}
		shown.WriteRune(r)
		if i < at {
			indent += prose.Width(string(r))
		}
	}
	if end < len(line) {
		shown.WriteString("...")
	}
	return "\n  " + strings.TrimRight(shown.String(), " ") + "\n  " + strings.Repeat(" ", indent) + "^"
}

// refusal carries an error out of the deep recursion of lowering. It is raised
// with panic and never leaves the package.
type refusal struct{ err error }

func refuse(err error) { panic(refusal{err}) }

// attempt runs f and returns the error that it was refused with, if any.
func attempt(f func()) (err error) {
	defer func() {
		switch raised := recover().(type) {
		case nil:
		case refusal:
			err = raised.err
		default:
			panic(raised)
		}
	}()
	f()
	return nil
}

func (l *lowerer) errorf(at int, format string, args ...any) error {
	return ErrorAt(l.src, at, fmt.Sprintf(format, args...))
}

func (l *lowerer) fail(at int, format string, args ...any) { refuse(l.errorf(at, format, args...)) }

func (l *lowerer) failTooLarge(at int) {
	l.fail(at, "the formula is too large: the limits are %d operations, with the loops that are written out, and %d numbers in all its vectors; use whole-vector operations on shorter vectors",
		MaxOperations, l.b.ElementLimit())
}

func parse(src Source) *syntax.Node {
	tree, err := syntax.Parse(src.Text)
	if located := (*syntax.Error)(nil); errors.As(err, &located) {
		refuse(ErrorAt(src, located.At, located.Message))
	}
	return tree
}
