package dataset

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"
)

func readDelimited(in *input) (*Table, error) {
	s := takeSample(in)
	if err := cmp.Or(foreignData(in.unread(), in.name), s.codaFile(in.name)); err != nil {
		return nil, err
	}
	reader := newRecordReader(in, s.separator)
	h, err := s.findHeader(in.name)
	if err != nil {
		// A broken first record is the better explanation.
		if !reader.next() && reader.err != nil {
			return nil, reader.err
		}
		return nil, err
	}
	t := &Table{Name: in.name, Headerless: h.absent, separator: s.separator}
	columns, err := t.addHeader(h)
	if err != nil {
		return nil, err
	}
	// Cells after the last name may be left out.
	needed := len(columns)
	for needed > 0 && columns[needed-1] == nil {
		needed--
	}
	reserved := 0
	for reader.next() {
		fields := reader.fields
		if reader.mayBeComment() && (reader.line <= h.line || len(fields) != len(columns) || isProse(fields[0]) && reader.isComment()) {
			t.addComment(bytes.Join(fields, []byte{s.separator}))
			continue
		}
		if reader.line <= h.line || reader.isBlank() || h.isRepeatedBy(fields) || endsRectangle(h.names, fields) {
			continue
		}
		if len(fields) < needed || len(fields) > len(columns) && hasContent(fields[len(columns):]) {
			return nil, raggedRow(reader, len(columns))
		}
		if (t.Rows+1)*len(t.Columns) > MaxCells {
			return nil, tooManyCells(t.Name)
		}
		if t.Rows == reserved && in.stream == nil {
			if t.isBoundToOverflow(in) || t.hasTooManyLines(in, MaxCells) {
				return nil, tooManyCells(t.Name)
			}
			reserved = min(in.projectRows(t.Rows), MaxCells/len(t.Columns))
			if t.Rows == 0 {
				reserved = len(s.rows)
			}
			if err := checkRoom(t.Name, reserved*len(t.Columns)); err != nil {
				return nil, err
			}
			for _, c := range t.Columns {
				c.reserve(reserved)
			}
		}
		for i, c := range columns[:needed] {
			if c != nil {
				c.add(fields[i])
			}
		}
		t.recordLine(reader.line)
		t.Rows++
		if err := in.passOn(t); err != nil {
			return nil, err
		}
	}
	if reader.err != nil {
		return nil, reader.err
	}
	t.noteTotals()
	return t, nil
}

// addHeader returns the column for each cell of a row: nil where it has no name.
func (t *Table) addHeader(h header) ([]*Column, error) {
	columns := make([]*Column, len(h.names))
	anyGuessed := false
	for i, raw := range h.names {
		if raw == "" {
			continue
		}
		name, guessed := cleanText(raw)
		anyGuessed = anyGuessed || guessed
		var err error
		if columns[i], err = t.addColumn(name); err != nil {
			return nil, err
		}
	}
	if len(t.Columns) == 0 {
		return nil, fmt.Errorf("%s, line %d: the header has no names", t.Name, h.line)
	}
	if anyGuessed {
		t.note("the header of %s is not UTF-8 and was read as Windows-1252; if names look wrong, save the file as UTF-8", t.Name)
	}
	if h.bareRowNames {
		t.note("the header of %s is one name short, so the first cell of each row was taken as its name, as R writes it", t.Name)
	}
	if h.doubtful {
		t.note("took line %d of %s as the header, though it holds numbers; if it is data, add a header row", h.line, t.Name)
	} else if h.titles > 0 {
		t.note("took line %d of %s as the header and skipped the text above it", h.line, t.Name)
	}
	return columns, nil
}

func (t *Table) note(format string, args ...any) {
	t.Notes = append(t.Notes, fmt.Sprintf(format, args...))
}

// isRepeatedBy recognises the header again, as in files joined with cat.
func (h header) isRepeatedBy(fields [][]byte) bool {
	return len(fields) > 1 && !h.doubtful &&
		slices.EqualFunc(fields, h.names, func(field []byte, name string) bool { return string(trimCell(field)) == name })
}

// isComment settles a row that starts with "# " and has as many cells as the header.
// Between spaces, any remark may happen to have that many words.
func (r *recordReader) isComment() bool {
	return len(r.fields) == 1 || r.separator == ' ' && len(r.fields[0]) == 1
}

// isProse tells "# a remark" from a label such as "#1".
func isProse(field []byte) bool { return len(field) == 1 || field[1] == ' ' || field[1] == '#' }

func hasContent(fields [][]byte) bool {
	return slices.ContainsFunc(fields, func(field []byte) bool { return len(trimCell(field)) > 0 })
}

func raggedRow(r *recordReader, names int) error {
	remedy := "write NA for a missing value, and delete notes and unfinished rows"
	switch {
	case len(r.fields) < names:
	case r.separator == ',':
		remedy = "name every column, and put quotes round any cell that holds a comma (also a decimal or thousands comma)"
	default:
		remedy = "name every column, and put quotes round any cell that holds the separator"
	}
	return fmt.Errorf("%s, line %d has %s, but the header has %d; %s",
		r.in.name, r.line, plural(len(r.fields), "cell"), names, remedy)
}

// noteTotals points out a spreadsheet's last row of sums, which reads like data.
func (t *Table) noteTotals() {
	if t.Rows < 2 {
		return
	}
	for _, c := range t.Columns {
		if len(c.labels.ends) == 0 {
			continue
		}
		label := c.Text(t.Rows - 1)
		switch strings.ToLower(strings.TrimSuffix(label, ":")) {
		case "total", "totals", "grand total", "sum", "average":
			if index, _ := labelIndex(c.cells[t.Rows-1]); index == len(c.labels.ends)-1 && label != c.Text(t.Rows-2) {
				t.note("%s says %s and is read as data; delete it if it sums up the other rows", t.Locate(t.Rows-1), quote(label))
				return
			}
		}
	}
}

func plural(count int, noun string) string {
	if count != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", count, noun)
}
