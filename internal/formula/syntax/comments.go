package syntax

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Both marks of a comment have a second reading: # is also the element of a
// map, and // is division in Python. This file tells the readings apart.

// A Doubt is a // comment after an operand that would also make sense as a divisor.
type Doubt struct {
	At      int      // in runes
	Names   []string // in the comment
	Repeats bool     // all of them stand earlier on its line, as in a remark on that line
	Tight   bool     // there is no space on either side of the //
}

// DivisionAdvice explains a // that was meant to divide.
const DivisionAdvice = "// starts a comment, so what follows it would be ignored; write a / b to divide, or floor(a / b); for a comment, write /* ... */"

// Doubts lists the doubtful comments of a text, which need not be a whole formula.
// Only the caller knows whether their names mean anything. The error is for one that is beyond doubt.
func Doubts(text string) ([]Doubt, error) {
	if !strings.Contains(text, "//") {
		return nil, nil
	}
	s := newScanner(text)
	for s.next < len(s.text) {
		isComment := s.peek(0) == '/' && s.peek(1) == '/'
		if err := s.step(); err != nil && isComment {
			return nil, err
		} else if err != nil {
			break
		}
	}
	return s.doubts, nil
}

// CutHashComments removes the # comments from a model file's formula, where any
// # outside all brackets starts one. The lines stay, and faults are left for Parse.
func CutHashComments(text string) string {
	if !strings.Contains(text, "#") {
		return text
	}
	s := newScanner(text)
	s.inFile = true
	for s.next < len(s.text) {
		if start := s.next; s.step() != nil {
			s.next = max(s.next, start+1)
		}
	}
	var kept []rune
	from := 0
	for _, comment := range s.hashComments {
		kept, from = append(kept, s.typed[from:comment[0]]...), comment[1]
	}
	return string(append(kept, s.typed[from:]...))
}

// lineFrom is the text from an offset to the end of its line.
func (s *scanner) lineFrom(start int) []rune {
	rest := s.text[start:]
	if end := slices.IndexFunc(rest, isLineEnd); end >= 0 {
		return rest[:end]
	}
	return rest
}

// codeIn returns the tokens of a line if they could be a stretch of a formula,
// and not prose or a rule of dashes. A comment within it ends it.
func codeIn(line []rune) (tokens []token, ok bool) {
	s := newScanner(string(line))
	s.inComment = true
	for s.next < len(s.text) {
		if s.step() != nil {
			return nil, false
		}
	}
	isOperator := func(t token) bool { return t.is("+", "-", "*", "/", "**", "==", "=", "<", ">", "!", "?", ":", "..") }
	for i, t := range s.tokens[min(1, len(s.tokens)):] {
		switch before := s.tokens[i]; {
		case t.startsOperand() && before.endsOperand() && (before.kind != nameToken || !t.is("(")):
			return nil, false
		case isOperator(t) && isOperator(before) && (!t.is("-") || before.is("-")):
			return nil, false
		}
	}
	return s.tokens, true
}

func (s *scanner) lineComment() error {
	start := s.next
	s.next += 2
	if !s.inComment && s.afterOperand() {
		if err := s.checkDivision(start); err != nil {
			return err
		}
	}
	s.skipLine()
	return nil
}

// checkDivision looks at the comment whose // is at start, just after an operand.
func (s *scanner) checkDivision(start int) error {
	line := s.lineFrom(start + 2)
	if first := strings.TrimLeft(string(line), " \t-."); first != "" && isDigit(rune(first[0])) {
		return Errorf(s.origin[start], "%s", DivisionAdvice)
	}
	tokens, ok := codeIn(line)
	if !ok || len(tokens) == 0 || !tokens[0].startsOperand() && !tokens[0].is("-") {
		return nil
	}
	if last := tokens[len(tokens)-1]; !last.endsOperand() && !last.is(";") {
		return nil
	}
	doubt := Doubt{At: s.origin[start], Repeats: true, Tight: !unicode.IsSpace(s.text[start-1]) && !unicode.IsSpace(line[0])}
	// One word may be a hasty comment, x//prior, but a letter or two is a name.
	if doubt.Tight && (len(tokens) > 1 || utf8.RuneCountInString(tokens[0].text) <= 2) {
		return Errorf(doubt.At, "%s", DivisionAdvice)
	}
	earlier := map[string]bool{}
	for _, t := range s.tokens[s.lineFirst:] {
		earlier[t.text] = true
	}
	for i, t := range tokens {
		if t.kind == nameToken && (i+1 == len(tokens) || !tokens[i+1].is("(")) {
			doubt.Names, doubt.Repeats = append(doubt.Names, t.text), doubt.Repeats && earlier[t.text]
		}
	}
	s.doubts = append(s.doubts, doubt)
	return nil
}

// hash reads a comment or a pointer.
func (s *scanner) hash() error {
	start := s.next
	isComment := s.afterOperand() || s.inFile && (len(s.open) == 0 || !s.open[len(s.open)-1].inBody && unicode.IsSpace(s.peek(1)))
	if !isComment && !s.inComment && s.lineStart && (unicode.IsSpace(s.peek(1)) || s.peek(1) == '#') {
		asElement, asComment := s.readingsOfLine()
		if asElement && asComment {
			return Errorf(s.origin[start], "this # could be the element, or start a comment; write (#) for the element, or // for a comment")
		}
		isComment = !asElement
	}
	if isComment {
		s.skipLine()
		s.hashComments = append(s.hashComments, [2]int{s.origin[start], s.origin[s.next]})
		return nil
	}
	s.next++
	s.skipWhile(isNamePart)
	s.emit(pointerToken, start, string(s.text[start:s.next]))
	return nil
}

// readingsOfLine says which readings of a line that starts with "# " fit the text round it.
func (s *scanner) readingsOfLine() (asElement, asComment bool) {
	if len(s.open) == 0 || !s.open[len(s.open)-1].inBody || s.tokens[len(s.tokens)-1].endsOperand() {
		return false, true
	}
	line := s.lineFrom(s.next)
	tokens, ok := elementLine(line)
	if !ok {
		return false, true
	}
	next := s.nextCode(s.next + len(line))
	isSign := next == '+' || next == '-'
	isOperand := isNamePart(next) || strings.ContainsRune("([`#.!", next)
	if tokens[len(tokens)-1].endsOperand() {
		return !isOperand || next == '!', isSign || isOperand
	}
	return isSign || isOperand, true
}

// elementLine returns the tokens of a line that starts with #, if that could be the element.
func elementLine(line []rune) ([]token, bool) {
	if len(line) > 1 && line[1] == '#' {
		return nil, false
	}
	tokens, ok := codeIn(line)
	return tokens, ok && (len(tokens) == 1 || !tokens[1].is("=", "!", "not", "let", "if", "else", "in", "{"))
}

// nextCode is the first character from an offset that is neither space nor plainly a comment.
// The words and and or count as the operator &.
func (s *scanner) nextCode(from int) rune {
	for ; from < len(s.text); from++ {
		if unicode.IsSpace(s.text[from]) {
			continue
		}
		line := s.lineFrom(from)
		text := string(line)
		_, isCode := elementLine(line)
		switch {
		case strings.HasPrefix(text, "and "), strings.HasPrefix(text, "or "):
			return '&'
		case !strings.HasPrefix(text, "//") && (isCode || !strings.HasPrefix(text, "# ") && !strings.HasPrefix(text, "##")):
			return line[0]
		}
		from += len(line)
	}
	return 0
}

// bracket is one that is still open.
type bracket struct {
	takesBody bool // it holds the arguments of a function that takes a body, such as map
	inBody    bool // # means an element here
}

// trackBrackets follows the token just emitted.
func (s *scanner) trackBrackets() {
	last, depth := len(s.tokens)-1, len(s.open)
	switch t := s.tokens[last]; {
	case t.is("(", "[", "{"):
		s.open = append(s.open, bracket{
			takesBody: t.is("(") && last > 0 && takesPredicate(s.tokens[last-1].text),
			inBody:    depth > 0 && s.open[depth-1].inBody,
		})
	case depth == 0:
	case t.is(")", "]", "}"):
		s.open = s.open[:depth-1]
	case t.is(",") && s.open[depth-1].takesBody:
		s.open[depth-1].inBody = true
	}
}
