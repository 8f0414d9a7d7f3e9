package dataset

import (
	"bytes"
	"encoding/json"
	"fmt"
)

// jsonScanner reads JSON tokens from a stream. encoding/json is ten times
// slower on arrays of numbers, and refuses the NaN and Infinity that Python and
// CmdStan write. Comments and trailing commas are let through as well.
type jsonScanner struct {
	in    *input
	line  int
	depth int
}

// endOfInput is what peek returns when nothing is left.
const endOfInput = -1

// peek skips space and comments, and returns the next byte without taking it.
func (s *jsonScanner) peek() int {
	in := s.in
	for in.pos < len(in.buf) || in.fill() {
		switch b := in.buf[in.pos]; b {
		case '\n':
			s.line++
			in.pos++
		case ' ', '\t', '\r':
			in.pos++
		case '/', '`':
			if !s.skipComment() {
				return int(b)
			}
		default:
			return int(b)
		}
	}
	return endOfInput
}

func (s *jsonScanner) skipComment() bool {
	for {
		text := s.in.unread()
		end := -1
		switch {
		case hasPrefix(text, "//"), hasPrefix(text, codeFence):
			if end = bytes.IndexAny(text, "\r\n"); end < 0 && s.in.done {
				end = len(text)
			}
		case hasPrefix(text, "/*"):
			if n := bytes.Index(text[2:], []byte("*/")); n >= 0 {
				end = n + len("/**/")
			}
		case len(text) >= len(codeFence):
			return false
		}
		if end >= 0 {
			s.line += bytes.Count(text[:end], []byte("\n"))
			s.in.pos += end
			return true
		}
		if s.in.done {
			return false
		}
		s.in.fill()
	}
}

func (s *jsonScanner) expected(what string) error {
	found := "the end of the file"
	if s.peek() != endOfInput {
		text := s.in.unread()
		if end := bytes.IndexAny(text, "\r\n"); end >= 0 {
			text = text[:end]
		}
		found = quote(string(text[:min(len(text), 20)]))
	}
	return fmt.Errorf("%s, line %d: not valid JSON: expected %s, but found %s", s.in.name, s.line, what, found)
}

// items calls item at the start of each element of the array or object that
// comes next, which ends with closer.
func (s *jsonScanner) items(closer int, item func() error) error {
	if s.depth++; s.depth > MaxJSONDepth {
		return fmt.Errorf("%s, line %d: JSON is nested deeper than the limit of %d levels", s.in.name, s.line, MaxJSONDepth)
	}
	s.in.pos++
	for s.peek() != closer {
		if err := item(); err != nil {
			return err
		}
		if next := s.peek(); next == ',' {
			s.in.pos++
		} else if next != closer {
			return s.expected(fmt.Sprintf("a comma or %c", closer))
		}
	}
	s.in.pos++
	s.depth--
	return nil
}

// members calls member with each key of the object that comes next, at the
// start of its value. The key is valid until member returns.
func (s *jsonScanner) members(member func(key []byte) error) error {
	var scratch []byte
	return s.items('}', func() error {
		if s.peek() != '"' {
			return s.expected("a name in double quotes")
		}
		key, err := s.text()
		if err != nil {
			return err
		}
		scratch = append(scratch[:0], key...)
		if s.peek() != ':' {
			return s.expected("a colon")
		}
		s.in.pos++
		return member(scratch)
	})
}

// text takes the string that comes next. The result is valid until the scanner moves on.
func (s *jsonScanner) text() ([]byte, error) {
	escaped := false
	for i := 1; ; i++ {
		for i >= len(s.in.unread()) {
			if !s.in.fill() {
				return nil, fmt.Errorf("%s, line %d: not valid JSON: a quote is opened and never closed", s.in.name, s.line)
			}
		}
		switch rest := s.in.unread(); rest[i] {
		case '\\':
			escaped = true
			i++
		case '"':
			content := rest[1:i]
			if escaped {
				var decoded string
				if json.Unmarshal(rest[:i+1], &decoded) != nil {
					return nil, s.expected("a string with valid escapes")
				}
				content = []byte(decoded)
			}
			s.in.pos += i + 1
			return content, nil
		}
	}
}

// scalar appends the number, string, boolean or null that comes next to c.
func (s *jsonScanner) scalar(c *Column) error {
	if s.peek() == '"' {
		text, err := s.text()
		if err == nil {
			c.add(text)
		}
		return err
	}
	for {
		text := s.in.unread()
		value, _, n := scanNumber(text)
		if n > 0 && n < len(text) && endsWord(text[n]) {
			c.cells = append(c.cells, value)
			s.in.pos += n
			return nil
		}
		for n < len(text) && !endsWord(text[n]) {
			n++
		}
		if n == len(text) && !s.in.done {
			s.in.fill()
			continue
		}
		word := text[:n]
		if _, _, isInfinite := parseInfinity(word); n == 0 ||
			!isInfinite && !isMissing(word) && string(word) != "true" && string(word) != "false" && !isDecoratedNumber(string(word)) {
			return s.expected("a number, a string, true, false or null")
		}
		c.add(word)
		s.in.pos += n
		return nil
	}
}

// numberRun appends to c the plain numbers that come next, each with its comma,
// and returns how many. It is the fast path through an array.
func (s *jsonScanner) numberRun(c *Column) int {
	text, cells, at := s.in.buf, c.cells, s.in.pos
	for {
		value, _, n := scanNumber(text[at:])
		if n == 0 || at+n+1 >= len(text) || text[at+n] != ',' {
			break
		}
		next := at + n + 1
		if text[next] == ' ' {
			next++
		}
		// Stop short of anything but a number, so that the caller always has an element left.
		if next == len(text) || text[next]-'0' > 9 && text[next] != '-' {
			break
		}
		cells, at = append(cells, value), next
	}
	count := len(cells) - len(c.cells)
	c.cells, s.in.pos = cells, at
	return count
}

func endsWord(b byte) bool { return b == ',' || b == ']' || b == '}' || b <= ' ' || b == '/' }

// skip passes over the value that comes next.
func (s *jsonScanner) skip() error {
	switch s.peek() {
	case '[':
		return s.items(']', s.skip)
	case '{':
		return s.members(func([]byte) error { return s.skip() })
	}
	return s.scalar(&Column{})
}
