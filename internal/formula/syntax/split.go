package syntax

import (
	"iter"
	"slices"
	"strings"
	"unicode"
)

// Piece is one statement of a model, as typed but for its # comments.
type Piece struct {
	Text         string
	Comment      string // a // comment after it, with the space before that
	Line, Column int    // of its start, from 1
	Offset       int    // of its start, in runes
}

// Split cuts a model into statements. One ends at a line end or a semicolon, unless a
// bracket is open, an operator dangles, or the semicolon belongs to a let inside it.
// Faults are left for Parse.
func Split(text string) iter.Seq[Piece] {
	return func(yield func(Piece) bool) {
		s := splitter{scanner: newScanner(text), line: 1, start: -1}
		s.inFile = true
		for s.next < len(s.text) {
			if piece, ended := s.advance(); ended && !yield(piece) {
				return
			}
		}
		if s.start >= 0 {
			yield(s.finish())
		}
	}
}

type splitter struct {
	*scanner
	start, end int  // of the statement in hand, in the typed text; start is -1 between statements
	lets       int  // inside it that await their semicolon
	dangles    bool // its last token needs something after it

	counted, line, lineOffset int // how far lines have been counted, the line there, and where that starts
}

// advance reads one token or comment, and returns the statement that this ends, if any.
func (s *splitter) advance() (piece Piece, ended bool) {
	from, count, depth, newLine := s.next, len(s.tokens), len(s.open), s.lineStart
	t := token{kind: nameToken} // what cannot be read stays in its statement
	if s.step() != nil {
		s.next, s.lineStart = max(s.next, from+1), len(s.tokens) == 0
	} else if len(s.tokens) == count {
		return piece, false
	} else {
		t = s.tokens[count]
	}
	if t.is(";") && depth == 0 && s.lets == 0 {
		if s.start < 0 {
			return piece, false
		}
		return s.finish(), true
	}
	if ended = s.start >= 0 && newLine && s.startsAnew(t, from, depth); ended {
		piece = s.finish()
		s.open = s.open[min(depth, len(s.open)):]
	}
	switch {
	case s.start < 0:
		s.start = s.origin[from]
	case depth == 0 && t.is("let"):
		s.lets++
	case depth == 0 && t.is(";"):
		s.lets--
	}
	s.end, s.dangles = s.origin[s.next], t.kind == symbolToken && !t.is(")", "]", "}")
	return piece, ended
}

// startsAnew reports whether the first token of a line starts a statement.
func (s *splitter) startsAnew(t token, from, depth int) bool {
	line := s.lineFrom(from)
	if isStatementLine(line) {
		// Even after an unfinished one, whose error is then on its own line.
		return true
	}
	return depth == 0 && !s.dangles && (t.kind != symbolToken || t.is("let", "(", "["))
}

// isStatementLine reports whether a line could not be the rest of another statement.
func isStatementLine(line []rune) bool {
	s := newScanner(string(line))
	s.inFile = true
	for s.next < len(s.text) && s.step() == nil {
		if last := len(s.tokens) - 1; last >= 0 && s.tokens[last].is(";") {
			break
		}
	}
	if len(s.tokens) < 2 {
		return false
	}
	first, second := s.tokens[0], s.tokens[1]
	if first.kind == nameToken && slices.Contains([]string{"param", "derive", "def"}, first.text) && second.kind <= nameToken {
		return true
	}
	return !first.is("+", "*", "/", ")", "]") && slices.ContainsFunc(s.tokens[1:], func(t token) bool { return t.is("~") })
}

// HasStatements tells statements from a lone formula, which has no ~ and declares nothing.
func HasStatements(text string) bool {
	if !strings.ContainsAny(text, "~∼～") && !strings.Contains(text, "pdf:") {
		return false
	}
	for piece := range Split(text) {
		s := newScanner(piece.Text)
		for s.next < len(s.text) {
			if from := s.next; s.step() != nil {
				s.next = max(s.next, from+1)
			}
		}
		isDensity := len(s.tokens) > 1 && (s.tokens[0].text == "logpdf" || s.tokens[0].text == "pdf") && s.tokens[1].is(":")
		if isDensity || slices.ContainsFunc(s.tokens, func(t token) bool { return t.is("~") }) {
			return true
		}
	}
	return false
}

func (s *splitter) finish() Piece {
	for ; s.counted < s.start; s.counted++ {
		if s.typed[s.counted] == '\n' {
			s.line, s.lineOffset = s.line+1, s.counted+1
		}
	}
	piece := Piece{Text: CutHashComments(string(s.typed[s.start:s.end])), Line: s.line, Column: s.start - s.lineOffset + 1, Offset: s.start}
	after := s.typed[s.end:]
	if at := slices.IndexFunc(after, func(r rune) bool { return isLineEnd(r) || !unicode.IsSpace(r) }); at >= 0 && len(after) > at+1 && after[at] == '/' && after[at+1] == '/' {
		if end := slices.IndexFunc(after, isLineEnd); end >= 0 {
			after = after[:end]
		}
		piece.Comment = string(after)
	}
	s.start, s.lets = -1, 0
	return piece
}
