package syntax

import (
	"strings"

	"golang.org/x/text/unicode/norm"
)

// closingQuotes lists what may end a label that starts with r. Word processors curl quotes either way.
func closingQuotes(r rune) string {
	switch r {
	case '"', '\'':
		return string(r)
	case '“', '”', '„':
		return "“”\""
	case '‘', '’':
		return "’'"
	}
	return ""
}

// Quoted reads the label in quotes that text starts with. It returns the runes that this
// takes, or 0 if there is no such label on the line.
func Quoted(text []rune) (label string, length int) {
	if len(text) == 0 || closingQuotes(text[0]) == "" {
		return "", 0
	}
	var out strings.Builder
	for i := 1; i < len(text) && !isLineEnd(text[i]); i++ {
		r := text[i]
		if strings.ContainsRune(closingQuotes(text[0]), r) {
			return norm.NFC.String(out.String()), i + 1
		}
		if r == '\\' && i+1 < len(text) {
			if k := strings.IndexRune(`nrt"'\`, text[i+1]); k >= 0 {
				r, i = rune("\n\r\t\"'\\"[k]), i+1
			}
		}
		out.WriteRune(r)
	}
	return "", 0
}

// label reads a label in quotes, as it was typed and not in plain spelling.
func (s *scanner) label() error {
	start := s.next
	text, length := Quoted(s.typed[s.origin[start]:])
	if length == 0 || s.inComment {
		return Errorf(s.origin[start], `this quote is never closed; a label stands between quotes, as in page == "B", and a column's name between backticks`)
	}
	for s.next < len(s.text) && s.origin[s.next] < s.origin[start]+length {
		s.next++
	}
	s.emit(labelToken, start, text)
	return nil
}
