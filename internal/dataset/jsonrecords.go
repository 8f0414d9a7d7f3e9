package dataset

import (
	"fmt"
	"math"
)

// listItem reads one element of a top-level array: a record, or one of a bare list of numbers.
func (r *jsonReader) listItem() error {
	t := r.table
	switch next := r.peek(); {
	case next == '{' && !t.Headerless:
		return r.record()
	case next == '[' || next == '{' || t.Skipped+t.Rows > 0 && !t.Headerless:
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
		if len(c.cells) == cap(c.cells) && r.in.stream == nil {
			rows := min(r.in.projectRows(t.Rows), MaxCells/len(t.Columns))
			if err := checkRoom(t.Name, rows); err != nil {
				return err
			}
			c.reserve(rows)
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
	if err == nil {
		err = r.checkRecordCells()
	}
	for _, c := range t.Columns {
		c.padTo(t.Rows) // R's jsonlite leaves out missing values
	}
	if err != nil {
		return err
	}
	return r.in.passOn(t)
}

// checkRecordCells also stops a small file from becoming a huge table of missing values.
func (r *jsonReader) checkRecordCells() error {
	const alwaysAllowed, cellsPerByte = 1 << 22, 4
	t := r.table
	switch cells := int64(t.Rows) * int64(len(t.Columns)); {
	case cells > MaxCells || r.in.stream == nil && t.isBoundToOverflow(r.in):
		return tooManyCells(t.Name)
	case cells > max(alwaysAllowed, cellsPerByte*r.in.read):
		return fmt.Errorf("the records of %s have %d different names and few in common; give each record the same names", t.Name, len(t.Columns))
	}
	return nil
}

func (r *jsonReader) recordColumn(key []byte) (*Column, error) {
	if c := r.byName[string(key)]; c != nil {
		return c, nil
	}
	t := r.table
	if err := r.checkRecordCells(); err != nil {
		return nil, err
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
