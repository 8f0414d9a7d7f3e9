package dataset

import (
	"fmt"
	"math"
	"slices"
)

// jsonReader turns an object of variables, or records, into a table.
type jsonReader struct {
	jsonScanner
	table  *Table
	cells  int
	byName map[string]*Column // of records
	// rowKeys are the keys of the first variable written as pandas does: {"0": 1.5, "1": 2.5}.
	rowKeys []byte
	// buffer is reused for each variable, which then keeps a copy of the right size.
	buffer []float64
}

func readJSON(in *input) (*Table, error) {
	r := &jsonReader{jsonScanner: jsonScanner{in: in, line: 1}, table: &Table{Name: in.name, separator: ','}}
	var err error
	switch r.peek() {
	case '[':
		err = r.items(']', r.listItem)
	case '{':
		err = r.object()
	default:
		err = r.expected("{ or [")
	}
	if err != nil {
		return nil, err
	}
	if r.peek() != endOfInput {
		return nil, r.expected("the end of the file")
	}
	r.table.finish()
	return r.table, nil
}

// object reads CmdStan's shape, or JSON Lines if more objects follow.
func (r *jsonReader) object() error {
	t := r.table
	t.isObject = true
	err := r.members(func(key []byte) error {
		c, err := r.newColumn(key)
		if err != nil {
			return err
		}
		c.cells = r.buffer[:0]
		err = r.variable(c)
		r.buffer, c.cells = c.cells, slices.Clone(c.cells)
		return err
	})
	if err != nil || r.peek() != '{' {
		return err
	}
	t.isObject, t.Rows = false, 1
	r.byName = map[string]*Column{}
	for _, c := range t.Columns {
		if c.Shape != nil || len(c.cells) != 1 {
			c.cells, c.marks = []float64{math.NaN()}, [2]markUse{}
			c.fault = c.errorAt(0, nestedInRecord)
		}
		if r.byName[c.Name] != nil {
			return fmt.Errorf("%s: the name %s appears twice", t.Locate(0), quote(c.Name))
		}
		r.byName[c.Name] = c
	}
	for err == nil && r.peek() == '{' {
		err = r.record()
	}
	return err
}

func (r *jsonReader) newColumn(key []byte) (*Column, error) {
	name, _ := cleanText(string(trimCell(key)))
	return r.table.addColumn(name)
}

func (r *jsonReader) cell(c *Column) error {
	if r.cells++; r.cells > MaxCells {
		return tooManyCells(r.table.Name)
	}
	return r.scalar(c)
}

// unusable skips a value that c cannot hold. That is an error only if c is used.
func (r *jsonReader) unusable(c *Column, why string) error {
	if c.fault == nil {
		c.fault = fmt.Errorf("%s, line %d: %s %s", r.table.Name, r.line, quote(c.Name), why)
	}
	return r.skip()
}

func (r *jsonReader) variable(c *Column) error {
	switch r.peek() {
	case '[':
		return r.array(c)
	case '{':
		return r.keyedColumn(c)
	}
	return r.cell(c)
}

func (r *jsonReader) array(c *Column) error {
	const tooDeep = "is nested too deeply; a variable is a number, an array, or an array of arrays"
	const scalarRow = -1
	rows, width := 0, scalarRow
	element := func() error {
		if next := r.peek(); next == '[' || next == '{' {
			return r.unusable(c, tooDeep)
		}
		r.cells += r.numberRun(c)
		return r.cell(c)
	}
	err := r.items(']', func() (err error) {
		length := scalarRow
		switch before := len(c.cells); r.peek() {
		case '{':
			err = r.unusable(c, "is an array of records; make that array the whole file")
		case '[':
			err = r.items(']', element)
			length = len(c.cells) - before
		default:
			run := r.numberRun(c)
			if r.cells += run; width == scalarRow {
				rows += run
			}
			err = r.cell(c)
		}
		if rows == 0 {
			width = length
		} else if length != width && c.fault == nil {
			c.fault = fmt.Errorf("%s, line %d: %s[%d] and %[3]s[0] differ in length; the rows of a matrix must be equally long",
				r.table.Name, r.line, c.Name, rows)
		}
		rows++
		return err
	})
	if c.Shape = []int{rows}; width != scalarRow {
		c.Shape = append(c.Shape, width)
	}
	return err
}

// keyedColumn reads a column as pandas' to_json writes it by default.
func (r *jsonReader) keyedColumn(c *Column) error {
	const isObject = "is an object; a variable is a number, an array, or an array of arrays"
	var keys []byte
	err := r.members(func(key []byte) error {
		if _, _, n := scanNumber(key); n == 0 || n < len(key) || r.peek() == '[' || r.peek() == '{' {
			return r.unusable(c, isObject)
		}
		keys = append(append(keys, key...), ',')
		return r.cell(c)
	})
	c.Shape = []int{len(c.cells)}
	switch {
	case c.fault != nil:
	case r.rowKeys == nil:
		r.rowKeys = keys
	case !slices.Equal(keys, r.rowKeys):
		c.fault = fmt.Errorf("%s has other row keys than the columns before it; write the table as an array of records", c.title())
	}
	return err
}

// listItem reads one element of a top-level array: a record, or one of a bare list of numbers.
func (r *jsonReader) listItem() error {
	t := r.table
	switch next := r.peek(); {
	case next == '{' && !t.Headerless:
		return r.record()
	case next == '[' || next == '{' || t.Rows > 0 && !t.Headerless:
		return fmt.Errorf(`%s, line %d: these values have no names; write records, [{"x": 1, "y": 2}, ...], or an object, {"X": [[1, 2], ...]}`,
			t.Name, r.line)
	case t.Rows == 0:
		t.Headerless = true
		t.Columns = []*Column{{Name: nameFromFile(t.Name), table: t}}
	}
	t.Rows++
	return r.cell(t.Columns[0])
}

const nestedInRecord = "a record's value must be a number or a text, not an array or an object"

func (r *jsonReader) record() error {
	t := r.table
	err := r.members(func(key []byte) error {
		c, err := r.recordColumn(key)
		if err != nil {
			return err
		}
		if len(c.cells) > t.Rows {
			return fmt.Errorf("%s: the name %s appears twice", t.Locate(t.Rows), quote(c.Name))
		}
		if len(c.cells) == cap(c.cells) {
			c.reserve(min(r.in.projectRows(t.Rows), MaxCells/len(t.Columns)))
		}
		if next := r.peek(); next != '[' && next != '{' {
			return r.scalar(c)
		}
		if c.fault == nil {
			c.fault = c.errorAt(t.Rows, nestedInRecord)
		}
		return r.skip()
	})
	t.Rows++
	if err == nil && t.Rows*len(t.Columns) > MaxCells {
		return tooManyCells(t.Name)
	}
	for _, c := range t.Columns {
		c.padTo(t.Rows) // R's jsonlite leaves out missing values
	}
	return err
}

func (r *jsonReader) recordColumn(key []byte) (*Column, error) {
	if c := r.byName[string(key)]; c != nil {
		return c, nil
	}
	t := r.table
	if t.Rows*(len(t.Columns)+1) > MaxCells {
		return nil, tooManyCells(t.Name)
	}
	c, err := r.newColumn(key)
	if err != nil {
		return nil, err
	}
	if r.byName == nil {
		r.byName = map[string]*Column{}
	}
	r.byName[string(key)] = c
	c.padTo(t.Rows)
	return c, nil
}

func (c *Column) padTo(rows int) {
	for len(c.cells) < rows {
		c.cells = append(c.cells, math.NaN())
	}
}
