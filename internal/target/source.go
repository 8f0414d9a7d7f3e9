package target

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"slicer/internal/formula"
	"slicer/internal/prose"
)

// span is a stretch of one flag's value or of one statement of a model. It
// remembers the whole, so that an error can point into it.
type span struct {
	whole      formula.Source
	flag       string // "--param", or "" in a model file
	start, end int    // byte offsets into whole.Text
}

func flagSpan(flag, text string) span {
	return span{whole: formula.Source{Text: text}, flag: flag, end: len(text)}.trim()
}

func (s span) text() string { return s.whole.Text[s.start:s.end] }

// slice takes offsets relative to the span, and trims the result.
func (s span) slice(from, to int) span {
	s.start, s.end = s.start+from, s.start+to
	return s.trim()
}

func (s span) from(offset int) span { return s.slice(offset, s.end-s.start) }

func (s span) trim() span {
	isPadding := func(r rune) bool { return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' }
	s.start = s.end - len(strings.TrimLeftFunc(s.text(), isPadding))
	s.end = s.start + len(strings.TrimRightFunc(s.text(), isPadding))
	return s
}

func (s span) column() int { return utf8.RuneCountInString(s.whole.Text[:s.start]) }

// source is the span as a formula of its own.
func (s span) source() formula.Source {
	src := s.whole
	src.Text = s.text()
	if src.File == "" {
		return src
	}
	before := s.whole.Text[:s.start]
	if last := strings.LastIndexByte(before, '\n'); last >= 0 {
		src.Line, src.Column, before = src.Line+strings.Count(before, "\n"), 1, before[last+1:]
	}
	src.Column += utf8.RuneCountInString(before)
	return src
}

// errorf puts a caret under the start of the span.
func (s span) errorf(format string, args ...any) error {
	message := fmt.Sprintf(format, args...)
	if s.flag != "" {
		message = s.flag + ": " + message
	}
	return formula.ErrorAt(s.whole, s.column(), message)
}

// constant evaluates the span as a constant expression.
func (s span) constant(data formula.Data) (formula.Value, error) {
	value, err := formula.Constant(s.source(), data)
	if err != nil && s.flag != "" {
		err = fmt.Errorf("%s %s: %w", s.flag, shorten(s.whole.Text), err)
	}
	return value, err
}

// shorten quotes a user's text for a message.
func shorten(text string) string { return prose.Quote(text) }

// outermost iterates over the runes of text that are outside all brackets, quotes
// and backticks. The outermost brackets themselves are included.
func outermost(text string) func(yield func(offset int, r rune) bool) {
	return func(yield func(int, rune) bool) {
		depth, quoted, labelEnd := 0, false, 0
		for offset, r := range text {
			if offset >= labelEnd && !quoted && strings.ContainsRune(`"'“”„‘’`, r) {
				_, length := formula.Quoted(text[offset:])
				labelEnd = offset + length
			}
			if offset < labelEnd {
				continue
			}
			if r == '`' {
				quoted = !quoted
			}
			if quoted {
				continue
			}
			if r == ')' || r == ']' || r == '}' {
				depth--
			}
			if depth <= 0 && !yield(offset, r) {
				return
			}
			if r == '(' || r == '[' || r == '{' {
				depth++
			}
		}
	}
}

// indexOutside is the offset of the first of chars outside all brackets, or -1.
func indexOutside(text, chars string) int {
	for offset, r := range outermost(text) {
		if strings.ContainsRune(chars, r) {
			return offset
		}
	}
	return -1
}

// split cuts a span at the commas outside all brackets.
func (s span) split() []span {
	var parts []span
	start := 0
	for offset, r := range outermost(s.text()) {
		if r == ',' {
			parts, start = append(parts, s.slice(start, offset)), offset+1
		}
	}
	return append(parts, s.from(start))
}

// nameLength is the length in bytes of the identifier that text starts with.
func nameLength(text string) int {
	for offset, r := range text {
		if r != '_' && !unicode.IsLetter(r) && (offset == 0 || !unicode.IsDigit(r) && !unicode.IsMark(r) && (r < '₀' || r > '₉')) {
			return offset
		}
	}
	return len(text)
}

// cutWord removes a leading keyword that is followed by a space.
func (s span) cutWord(word string) (span, bool) {
	rest, found := strings.CutPrefix(s.text(), word)
	if next, _ := utf8.DecodeRuneInString(rest); !found || !unicode.IsSpace(next) {
		return s, false
	}
	return s.from(len(word)), true
}

// reference is a name with optional subscripts: mu, theta[J], M[2][3] or M[2, 3].
type reference struct {
	at         span
	name       string
	subscripts []span
}

func parseReference(s span) (ref reference, ok bool) {
	length := nameLength(s.text())
	ref = reference{at: s, name: formula.Normalize(s.text()[:length])}
	for rest := s.from(length); rest.text() != ""; {
		end := indexOutside(rest.text(), "]")
		if rest.text()[0] != '[' || end < 0 {
			return ref, false
		}
		inner := rest.slice(1, end)
		if comma := indexOutside(inner.text(), ","); comma >= 0 {
			ref.subscripts = append(ref.subscripts, inner.slice(0, comma))
			inner = inner.from(comma + 1)
		}
		ref.subscripts = append(ref.subscripts, inner)
		rest = rest.from(end + 1)
	}
	return ref, length > 0
}

// checkName refuses a name that no formula could read back.
func (ref reference) checkName() error {
	switch ref.name {
	case "and", "or", "not", "in", "if", "else", "let", "true", "false", "nil",
		"matches", "contains", "startsWith", "endsWith":
		return ref.at.errorf("%s is a reserved word; choose another name", ref.name)
	}
	return nil
}

// assignment is NAME=VALUE.
type assignment struct {
	reference
	value   span
	isDrawn bool // it is NAME ~ DISTRIBUTION
}

func parseAssignment(s span, example string) (assignment, error) {
	equals := indexOutside(s.text(), "=")
	if equals < 0 {
		return assignment{}, s.errorf("expected NAME=VALUE, such as %s", example)
	}
	ref, ok := parseReference(s.slice(0, equals))
	a := assignment{reference: ref, value: s.from(equals + 1)}
	switch comma := indexOutside(a.value.text(), ","); {
	case !ok:
		return a, s.errorf("expected a name of letters, digits and _ before the =, such as %s", example)
	case a.value.text() == "":
		return a, a.value.errorf("expected a value after the =, such as %s", example)
	case comma >= 0:
		return a, a.value.from(comma).errorf("give one name at a time, write a list in brackets ([1, 2, 3]), and use a decimal point")
	}
	return a, a.checkName()
}

// parseDefinition is parseAssignment for a new name, which takes no subscripts.
func parseDefinition(s span, example string) (assignment, error) {
	a, err := parseAssignment(s, example)
	if err == nil && len(a.subscripts) > 0 {
		err = a.at.errorf("write %s with no brackets: it takes the shape of its value", a.name)
	}
	return a, err
}

// parseAsked is parseDefinition for a prediction, which may also simulate a value.
func parseAsked(s span) (assignment, error) {
	const example = "next ~ normal(mu, sigma)"
	tilde, equals := indexOutside(s.text(), "~"), indexOutside(s.text(), "=")
	if tilde < 0 || 0 <= equals && equals < tilde {
		return parseDefinition(s, "odds=p/(1-p)")
	}
	ref, ok := parseReference(s.slice(0, tilde))
	a := assignment{ref, s.from(tilde + 1), true}
	switch {
	case !ok || len(ref.subscripts) > 0:
		return a, s.errorf("expected a name with no brackets before the ~, as in %s; it takes the shape of the arguments", example)
	case a.value.text() == "":
		return a, a.value.errorf("expected a distribution after the ~, as in %s", example)
	}
	return a, a.checkName()
}
