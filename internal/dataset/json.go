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
	if err != nil {
		return err
	}
	if r.peek() != '{' {
		return r.checkObject()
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

// checkObject refuses a table that is wrapped in other JSON. Its columns would
// otherwise only be reported as unknown names.
func (r *jsonReader) checkObject() error {
	t := r.table
	isSplit := t.Column("data") != nil && t.Column("columns") != nil && t.Column("columns").IsText()
	if isSplit || len(t.Columns) > 0 && !slices.ContainsFunc(t.Columns, func(c *Column) bool { return c.fault == nil }) {
		if len(t.Columns) == 1 {
			return t.Columns[0].fault
		}
		return fmt.Errorf(`%s holds neither variables, {"y": [1, 2]}, nor records, [{"y": 1}, {"y": 2}]; in pandas, use to_json(orient="records")`, t.Name)
	}
	return nil
}

func (r *jsonReader) newColumn(key []byte) (*Column, error) {
	name, _ := cleanText(string(trimCell(key)))
	return r.table.addColumn(name)
}

func (r *jsonReader) cell(c *Column) error {
	if r.cells++; r.cells > MaxCells {
		return tooManyCells(r.table.Name)
	}
	if r.cells%roomyCells == 0 {
		// Before the next check, the column may have to be copied to grow.
		if err := checkRoom(r.table.Name, 2*(c.Len()+roomyCells)); err != nil {
			return err
		}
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

// maxRank is the most dimensions that a variable may have.
const maxRank = 3

// arrayShape holds the sides of an array, or of one of its items; rank 0 is a number.
type arrayShape struct {
	rank  int
	sides [maxRank]int
}

func (r *jsonReader) array(c *Column) error {
	shape, err := r.nested(c, make([]int, 0, maxRank))
	c.Shape = shape.sides[:shape.rank]
	return err
}

// nested reads the array at the given position in a variable.
func (r *jsonReader) nested(c *Column, position []int) (arrayShape, error) {
	const tooDeep = "is nested too deeply; a variable is a number, or an array of up to three dimensions"
	var first arrayShape
	count := 0
	err := r.items(']', func() (err error) {
		var item arrayShape
		at := count
		switch next := r.peek(); {
		case next == '{' && len(position) == 0:
			err = r.unusable(c, "is an array of records; make that array the whole file")
		case next == '{', next == '[' && len(position) == maxRank-1:
			err = r.unusable(c, tooDeep)
		case next == '[':
			item, err = r.nested(c, append(position, count))
		default:
			run := r.numberRun(c)
			r.cells, count = r.cells+run, count+run
			err = r.cell(c)
		}
		if count++; at == 0 {
			first = item
		} else if item != first && c.fault == nil {
			name := c.Name + subscripts(position)
			c.fault = fmt.Errorf("%s, line %d: %s[%d] and %[3]s[0] differ in length; the rows of a matrix must be equally long", r.table.Name, r.line, name, at)
		}
		return err
	})
	return arrayShape{first.rank + 1, [maxRank]int{count, first.sides[0], first.sides[1]}}, err
}

func subscripts(position []int) (text string) {
	for _, i := range position {
		text += fmt.Sprintf("[%d]", i)
	}
	return text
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
