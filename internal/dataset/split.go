package dataset

import (
	"bytes"
	"fmt"
)

// noSeparator makes each line one field.
const noSeparator = '\n'

// recordReader splits delimited text into records. Unlike encoding/csv it does
// not allocate for each record, and it takes bare-CR line ends, padding round
// quotes, runs of spaces and tabs as a separator, and R's \" inside quotes.
type recordReader struct {
	in        *input
	separator byte
	stops     [256]bool // the bytes that end an unquoted field

	// The current record, valid until the next call of next.
	fields      [][]byte
	firstQuoted bool
	line        int // where it starts, from 1

	nextLine  int
	unescaped []byte
	err       error
	tooWide   bool // err is about the number of fields
}

func newRecordReader(in *input, separator byte) *recordReader {
	r := &recordReader{in: in, separator: separator, nextLine: 1}
	r.stops[separator], r.stops['\n'], r.stops['\r'] = true, true, true
	r.stops['\t'] = r.stops['\t'] || separator == ' '
	return r
}

// next advances to the next record. After it returns false, err tells why.
func (r *recordReader) next() bool {
	for r.err == nil {
		text := r.in.unread()
		if len(text) == 0 && r.in.done {
			return false
		}
		if length, lines, complete := r.split(text); complete {
			r.in.pos += length
			r.line = r.nextLine
			r.nextLine += lines
			return true
		}
		r.in.fill()
	}
	return false
}

// split parses the record at the start of text, unless it may go on past the end.
func (r *recordReader) split(text []byte) (length, lines int, complete bool) {
	r.fields, r.unescaped, r.firstQuoted = r.fields[:0], r.unescaped[:0], false
	lines = 1
	for i := 0; ; i++ {
		for i < len(text) && (text[i] == ' ' || text[i] == '\t' && r.separator != '\t') {
			i++
		}
		start := i
		if i < len(text) && text[i] == '"' {
			field, end, closed := r.quoted(text, i+1)
			if !closed {
				if r.in.done {
					r.err = fmt.Errorf("%s, line %d: a quote is opened and never closed", r.in.name, r.nextLine+lines-1)
				}
				return 0, 0, false
			}
			r.firstQuoted = r.firstQuoted || len(r.fields) == 0
			lines += countLineEnds(field)
			i = r.fieldEnd(text, end)
			if len(trimCell(text[end:i])) > 0 {
				if lines > 1 {
					// Most likely a stray quote has swallowed the rows in between.
					r.err = fmt.Errorf("%s, line %d: a quote is opened and not properly closed", r.in.name, r.nextLine)
					return 0, 0, false
				}
				field = text[start:i] // like `"Big" Joe`: the quotes are part of the text
			}
			r.fields = append(r.fields, field)
		} else if i = r.fieldEnd(text, i); i > start || r.separator != ' ' || len(r.fields) == 0 {
			r.fields = append(r.fields, text[start:i])
		}
		switch {
		case len(r.fields) > MaxColumns:
			r.err, r.tooWide = tooManyColumns(r.in.name), true
			return 0, 0, false
		case i == len(text):
			return i, lines, r.in.done
		case text[i] == '\n':
			return i + 1, lines, true
		case text[i] == '\r':
			if i+1 < len(text) && text[i+1] == '\n' {
				return i + 2, lines, true
			}
			return i + 1, lines, i+1 < len(text) || r.in.done
		}
	}
}

func (r *recordReader) fieldEnd(text []byte, i int) int {
	for i < len(text) && !r.stops[text[i]] {
		i++
	}
	return i
}

// quoted returns the field that starts at text[i], and the position after its closing quote.
func (r *recordReader) quoted(text []byte, i int) (field []byte, end int, closed bool) {
	mark := len(r.unescaped)
	// A backslash escapes a quote only in a field that is not valid without that.
	start, asked, escapes := i, false, false
	for {
		n := bytes.IndexByte(text[i:], '"')
		if n < 0 {
			return nil, 0, false
		}
		piece, after := text[i:i+n], i+n+1
		endsField := func(at int) bool { return at >= len(text) || r.stops[text[at]] }
		backslash := n > 0 && piece[n-1] == '\\'
		doubled := after < len(text) && text[after] == '"'
		if backslash && !asked {
			asked, escapes = true, i == start && !r.closesOnItsLine(text, i)
		}
		switch {
		case backslash && escapes && !endsField(after) && (!doubled || endsField(after+1)):
			r.unescaped = append(append(r.unescaped, piece[:n-1]...), '"')
			i = after
		case doubled:
			r.unescaped = append(append(r.unescaped, piece...), '"')
			i = after + 1
		case len(r.unescaped) == mark:
			return piece, after, true
		default:
			r.unescaped = append(r.unescaped, piece...)
			return r.unescaped[mark:], after, true
		}
	}
}

// closesOnItsLine reports whether the field that starts at text[i] ends properly
// before its line does, if quotes are doubled as in RFC 4180.
func (r *recordReader) closesOnItsLine(text []byte, i int) bool {
	for ; i < len(text) && text[i] != '\n' && text[i] != '\r'; i++ {
		if text[i] != '"' {
			continue
		}
		if i++; i == len(text) || text[i] != '"' {
			return len(trimCell(text[i:r.fieldEnd(text, i)])) == 0
		}
	}
	return false
}

func countLineEnds(text []byte) int {
	count := 0
	for i, b := range text {
		if b == '\n' || b == '\r' && (i+1 == len(text) || text[i+1] != '\n') {
			count++
		}
	}
	return count
}

// isBlank reports whether the record has no content. A lone "" is how pandas
// writes a missing value in a file of one column.
func (r *recordReader) isBlank() bool {
	for _, field := range r.fields {
		if len(trimCell(field)) > 0 {
			return !r.firstQuoted && hasPrefix(r.fields[0], codeFence)
		}
	}
	return len(r.fields) > 1 || !r.firstQuoted
}

// mayBeComment is true of "# text", but not of a spreadsheet's "#N/A" or "#DIV/0!".
func (r *recordReader) mayBeComment() bool {
	first := r.fields[0]
	if r.firstQuoted || len(first) == 0 || first[0] != '#' {
		return false
	}
	last := first[len(first)-1]
	isError := len(first) > 1 && (last == '!' || last == '?' || last == '#') && bytes.IndexByte(first, ' ') < 0
	return !isError && !isMissing(first)
}
