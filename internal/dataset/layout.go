package dataset

import (
	"bytes"
	"slices"
	"strconv"
	"strings"
)

// sampleLines is how much of a file is studied to find its layout: enough to
// get past CmdStan's fifty lines of comments.
const sampleLines = 128

// sampleRow is one of the first records that has content.
type sampleRow struct {
	cells       []string
	line        int
	firstQuoted bool
	afterBlank  bool
}

// sample is the start of a file, split at one separator.
type sample struct {
	separator byte
	rows      []sampleRow
	comments  []sampleRow
	width     int  // the commonest number of cells
	agreeing  int  // rows of that width
	tooWide   bool // a row is past the limit on columns
}

// takeSample finds the separator that splits the start of the input most evenly.
func takeSample(in *input) sample {
	const enoughBytes = MaxRowBytes / 4
	for more := true; more && len(in.unread()) < enoughBytes && countLineEnds(in.unread()) < sampleLines; {
		more = in.fill()
	}
	head := in.unread()
	if !in.done {
		head = head[:bytes.LastIndexAny(head, "\r\n")+1]
	}
	if separator, ok := declaredSeparator(head); ok {
		s := splitSample(head, separator)
		s.rows = slices.DeleteFunc(s.rows, func(row sampleRow) bool { return row.line == 1 })
		return s
	}
	var best sample
	// On a tie the earlier wins: "1,5;2,5" splits evenly at its commas too.
	for _, separator := range []byte("\t;,|") {
		if bytes.IndexByte(head, separator) < 0 {
			continue
		}
		if s := splitSample(head, separator); s.tooWide {
			return s
		} else if s.width > 1 && s.agreeing > best.agreeing {
			best = s
		}
	}
	if best.separator == '\t' && !best.linesUp() {
		if s := splitSample(head, ' '); s.width > 1 && s.linesUp() {
			return s
		}
	}
	if best.agreeing > 0 && !best.isOneColumnWithCommas() {
		return best
	}
	if bytes.ContainsAny(head, " \t") {
		if s := splitSample(head, ' '); s.isSpaceSeparated() {
			return s
		}
	}
	return splitSample(head, noSeparator)
}

// declaredSeparator reads Excel's first line "sep=;".
func declaredSeparator(head []byte) (byte, bool) {
	rest, found := bytes.CutPrefix(bytes.TrimPrefix(head, []byte(`"`)), []byte("sep="))
	if !found || len(rest) < 2 || strings.IndexByte("\"\r\n", rest[0]) >= 0 {
		return 0, false
	}
	return rest[0], true
}

func splitSample(head []byte, separator byte) sample {
	s := sample{separator: separator}
	reader := newRecordReader(&input{buf: head, done: true}, separator)
	widths := map[int]int{}
	afterBlank := false
	for len(s.rows) < sampleLines && reader.next() {
		if reader.isBlank() {
			afterBlank = true
			continue
		}
		row := sampleRow{make([]string, len(reader.fields)), reader.line, reader.firstQuoted, afterBlank}
		for i, field := range reader.fields {
			row.cells[i] = string(trimCell(field))
		}
		if reader.mayBeComment() {
			s.comments = append(s.comments, row)
			continue
		}
		if len(s.rows) > 0 && endsRectangle(s.rows[0].cells, reader.fields) {
			continue
		}
		afterBlank = !hasContent(reader.fields)
		s.rows = append(s.rows, row)
		width := len(row.cells)
		if widths[width]++; widths[width] >= s.agreeing {
			s.width, s.agreeing = width, widths[width]
		}
	}
	s.tooWide = reader.tooWide
	// A header that splits is better evidence than one short row after it.
	if len(s.rows) > 0 && s.width == 1 && widths[len(s.rows[0].cells)] == s.agreeing {
		s.width = len(s.rows[0].cells)
	}
	return s
}

// linesUp reports whether each value stands alone under a name. If that holds at
// runs of white space and not at each tab, tabs were typed to align the columns.
func (s sample) linesUp() bool {
	h, err := s.findHeader("")
	if err != nil || h.doubtful {
		return false
	}
	hasSpace := func(cell string) bool { return strings.Contains(cell, " ") }
	numbered := true
	for i, row := range slices.DeleteFunc(slices.Clone(s.rows), func(row sampleRow) bool { return row.line <= h.line }) {
		numbered = numbered && row.cells[0] == strconv.Itoa(i+1)
		for k := range max(len(row.cells), len(h.names)) {
			isNamed := k < len(h.names) && h.names[k] != ""
			if k >= len(row.cells) && isNamed || k < len(row.cells) && k > 0 && !isNamed && row.cells[k] != "" ||
				k < len(row.cells) && isNamed && hasSpace(h.names[k]) && areNumbers(row.cells[k], h.names[k]) {
				return false
			}
		}
	}
	// Only R's own 1, 2, 3 outweigh a header that has a name for every cell.
	return !h.bareRowNames || s.separator == '\t' && numbered && slices.ContainsFunc(h.names, hasSpace)
}

// areNumbers reports whether a cell is not one number, but one for each word of its name.
func areNumbers(cell, name string) bool {
	words := strings.Fields(cell)
	return len(words) == len(strings.Fields(name)) && !isNumber(cell) && !slices.ContainsFunc(words, isLabel)
}

// isOneColumnWithCommas recognises one name above numbers such as 1,5.
func (s sample) isOneColumnWithCommas() bool {
	if s.separator != ',' || len(s.rows[0].cells) != 1 || s.hasRowNames(s.rows[1:]) {
		return false
	}
	for _, row := range s.rows[1:] {
		joined := strings.Join(row.cells, ",")
		if len(row.cells) > 1 && !isNumber(joined) {
			return false
		}
	}
	return true
}

// isSpaceSeparated asks for more than an even split, since labels hold spaces too.
func (s sample) isSpaceSeparated() bool {
	if s.width < 2 || s.agreeing <= len(s.rows)/2 && len(s.rows) > 2 {
		return false
	}
	first, last := s.rows[0], s.rows[len(s.rows)-1]
	return first.firstQuoted && last.firstQuoted ||
		len(first.cells) > 1 && slices.ContainsFunc(last.cells, isNumber)
}

// hasRowNames reports whether rows start with names as R writes them: all
// different, and not to be mistaken for the whole part of a number like 1,5.
func (s sample) hasRowNames(rows []sampleRow) bool {
	seen := map[string]bool{}
	for i, row := range rows {
		name := row.cells[0]
		plausible := row.firstQuoted || !isNumber(name) || name == strconv.Itoa(i+1) ||
			s.separator != ',' && strings.Trim(name, "0123456789") == ""
		if len(row.cells) != s.width || seen[name] || !plausible {
			return false
		}
		seen[name] = true
	}
	return len(rows) > 0
}

func isNumber(cell string) bool {
	_, _, ok := parseNumber([]byte(cell))
	return ok
}

func isLabel(cell string) bool { return !isMissing([]byte(cell)) && !isNumber(cell) }
