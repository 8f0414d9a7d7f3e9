package syntax

import (
	"errors"
	"strconv"
	"strings"
	"unicode"
)

type tokenKind uint8

const (
	numberToken tokenKind = iota
	nameToken
	labelToken
	pointerToken
	symbolToken // operators, brackets and keywords
	endToken
)

type token struct {
	kind  tokenKind
	text  string
	value float64
	at    int  // offset in the typed text
	pairs bool // it is the comma of M[i, j]
}

func (t token) is(symbols ...string) bool {
	if t.kind != symbolToken {
		return false
	}
	for _, s := range symbols {
		if t.text == s {
			return true
		}
	}
	return false
}

func (t token) endsOperand() bool   { return t.kind <= pointerToken || t.is(")", "]") }
func (t token) startsOperand() bool { return t.kind <= pointerToken || t.is("(") }

type scanner struct {
	typed     []rune
	text      []rune // in plain spelling
	origin    []int
	next      int
	tokens    []token
	lineStart bool // no token yet on this line
	lineFirst int  // the first token of the latest line that has one
	open      []bracket

	inFile       bool     // any # that cannot be an element starts a comment
	inComment    bool     // the text is itself a comment, being tried as code
	hashComments [][2]int // offsets in the typed text
	doubts       []Doubt
}

func newScanner(text string) *scanner {
	s := &scanner{typed: []rune(text), lineStart: true}
	s.text, s.origin = respell(s.typed)
	s.tokens = make([]token, 0, len(s.text)/2+2)
	return s
}

// scan cuts text into tokens, the last of which is an endToken.
func scan(text string) ([]token, error) {
	s := newScanner(text)
	end := 0
	for s.next < len(s.text) {
		count := len(s.tokens)
		if err := s.step(); err != nil {
			return nil, err
		}
		if len(s.tokens) > count {
			end = s.origin[s.next]
		}
	}
	return append(s.tokens, token{kind: endToken, at: end}), nil
}

func (s *scanner) peek(ahead int) rune {
	if s.next+ahead >= len(s.text) {
		return 0
	}
	return s.text[s.next+ahead]
}

func (s *scanner) skipWhile(match func(rune) bool) {
	for s.next < len(s.text) && match(s.text[s.next]) {
		s.next++
	}
}

func (s *scanner) emit(kind tokenKind, start int, text string) {
	if s.lineStart {
		s.lineStart, s.lineFirst = false, len(s.tokens)
	}
	s.tokens = append(s.tokens, token{kind: kind, text: text, at: s.origin[start]})
	s.trackBrackets()
}

// afterOperand reports whether an operand has just ended on this line.
func (s *scanner) afterOperand() bool {
	return !s.lineStart && len(s.tokens) > 0 && s.tokens[len(s.tokens)-1].endsOperand()
}

func isDigit(r rune) bool     { return '0' <= r && r <= '9' }
func isNameStart(r rune) bool { return r == '_' || unicode.IsLetter(r) }
func isLineEnd(r rune) bool   { return r == '\n' || r == '\r' }
func isNamePart(r rune) bool {
	return isNameStart(r) || unicode.IsDigit(r) || unicode.IsMark(r) || '₀' <= r && r <= '₉'
}

func (s *scanner) step() error {
	if advice := superscriptFault(s.typed, s.origin[s.next]); advice != "" {
		return Errorf(s.origin[s.next], "%s", advice)
	}
	switch r := s.peek(0); {
	case unicode.IsSpace(r):
		s.lineStart = s.lineStart || isLineEnd(r)
		s.next++
	case isDigit(r), r == '.' && isDigit(s.peek(1)):
		return s.number()
	case isNameStart(r):
		s.name()
	case r == '`':
		return s.quotedName()
	case closingQuotes(r) != "":
		return s.label()
	case r == '/' && s.peek(1) == '/':
		return s.lineComment()
	case r == '/' && s.peek(1) == '*':
		return s.blockComment()
	case r == '#':
		return s.hash()
	default:
		return s.symbol()
	}
	return nil
}

func (s *scanner) skipLine() { s.skipWhile(func(r rune) bool { return !isLineEnd(r) }) }

func (s *scanner) blockComment() error {
	start := s.next
	for s.next += 2; s.next < len(s.text); s.next++ {
		if s.peek(0) == '*' && s.peek(1) == '/' {
			s.next += 2
			return nil
		}
	}
	return Errorf(s.origin[start], "this comment is never closed; end it with */")
}

func (s *scanner) number() error {
	start := s.next
	if s.peek(0) == '0' && strings.ContainsRune("xXoObB", s.peek(1)) {
		s.skipWhile(isNamePart)
		text := string(s.text[start:s.next])
		if whole, err := strconv.ParseUint(text, 0, 64); err == nil {
			s.emitNumber(start, text, float64(whole))
			return nil
		}
		s.next = start
	}
	digits := func(r rune) bool { return isDigit(r) || r == '_' }
	s.skipWhile(digits)
	if s.peek(0) == '.' && s.peek(1) != '.' {
		s.next++
		s.skipWhile(digits)
	}
	if s.peek(0) == 'e' || s.peek(0) == 'E' {
		if signed := s.peek(1) == '+' || s.peek(1) == '-'; isDigit(s.peek(1)) || signed && isDigit(s.peek(2)) {
			s.next += 2
			s.skipWhile(digits)
		}
	}
	text := string(s.text[start:s.next])
	value, err := strconv.ParseFloat(strings.ReplaceAll(text, "_", ""), 64)
	if errors.Is(err, strconv.ErrRange) {
		return Errorf(s.origin[start], "this number is past the largest float, about 1.8e308; rescale it, or write inf")
	}
	if err != nil || s.peek(0) == '.' && isDigit(s.peek(1)) {
		return Errorf(s.origin[start], "cannot read this number; write it like 1234.5 or 1.2345e3")
	}
	s.emitNumber(start, text, value)
	return nil
}

func (s *scanner) emitNumber(start int, text string, value float64) {
	s.emit(numberToken, start, text)
	s.tokens[len(s.tokens)-1].value = value
}

// name reads a keyword or a name, which may hold dots as R's names do.
func (s *scanner) name() {
	start := s.next
	s.skipWhile(isNamePart)
	for s.peek(0) == '.' && isNamePart(s.peek(1)) {
		s.next++
		s.skipWhile(isNamePart)
	}
	switch text := string(s.text[start:s.next]); text {
	case "and", "or", "not", "in", "let", "if", "else":
		s.emit(symbolToken, start, text)
	default:
		s.emit(nameToken, start, text)
	}
}

func (s *scanner) quotedName() error {
	start := s.next
	s.next++
	s.skipWhile(func(r rune) bool { return r != '`' && !isLineEnd(r) })
	if s.peek(0) != '`' || s.next == start+1 {
		return Errorf(s.origin[start], "backticks go on both sides of a column's name, as in `body mass`")
	}
	s.emit(nameToken, start, string(s.text[start+1:s.next]))
	s.next++
	return nil
}

func (s *scanner) symbol() error {
	start := s.next
	ahead := string(s.text[start:min(start+3, len(s.text))])
	if advice := foreignSymbol(ahead); advice != "" {
		return Errorf(s.origin[start], "%s", advice)
	}
	for _, pair := range [...]string{"**", "<=", ">=", "==", "!=", "&&", "||", ".."} {
		if strings.HasPrefix(ahead, pair) {
			s.next += 2
			s.emit(symbolToken, start, pair)
			return nil
		}
	}
	const singles = "+-*/%^<>=!&|?:,;()[]{}~"
	i := strings.IndexRune(singles, s.peek(0))
	if i < 0 || s.inComment && s.peek(0) == '~' {
		return Errorf(s.origin[start], "%s", strayCharacter(s.peek(0)))
	}
	s.next++
	s.emit(symbolToken, start, singles[i:i+1])
	return nil
}
