package dataset

import (
	"fmt"
	"math"
	"slices"
)

// Scope finds a formula's names among several tables. It is not safe for concurrent use.
type Scope struct {
	tables     []*Table
	exact      map[string][]*Column
	loose      map[string][]*Column // built when first needed
	kept       map[*Column][]int    // the rows that DropMissing left
	used       map[*Column]Variable
	numberings map[*Column]*numbering // of the text columns that are used or share labels
	factors    map[*Column]Factor
	twins      map[*Column]*Column // factor(x), by x
	sorted     map[*Column]bool    // numbered in sorted order, not as they appear
	closed     map[*Column]bool    // numbered by another scope
	levels     []Levels
	notes      []string
	dropped    bool
}

// Variable is a column as a formula sees it: complete, and all numbers.
type Variable struct {
	Shape  []int // nil for a scalar; up to three dimensions
	Values []float64
}

// Levels lists the labels of a text column by their group index.
type Levels struct {
	Column string
	Labels []string
}

// NewScope gathers the columns of the tables.
func NewScope(tables []*Table) *Scope {
	s := &Scope{
		tables: tables, exact: map[string][]*Column{}, used: map[*Column]Variable{},
		numberings: map[*Column]*numbering{}, factors: map[*Column]Factor{}, twins: map[*Column]*Column{},
		sorted: map[*Column]bool{}, closed: map[*Column]bool{},
	}
	for _, t := range tables {
		s.notes = append(s.notes, t.Notes...)
		for _, c := range t.Columns {
			s.exact[c.Name] = append(s.exact[c.Name], c)
		}
	}
	return s
}

// Names lists every column, in order.
func (s *Scope) Names() []string {
	var names []string
	for _, t := range s.tables {
		for _, c := range t.Columns {
			names = append(names, c.Name)
		}
	}
	return names
}

// Notes are the choices made in reading the files and the columns used so far.
func (s *Scope) Notes() []string { return s.notes }

// Levels describes the text columns used so far.
func (s *Scope) Levels() []Levels { return s.levels }

// UnusedFiles names the files of which no column has been used so far.
func (s *Scope) UnusedFiles() []string {
	var names []string
	for _, t := range s.tables {
		if !slices.ContainsFunc(t.Columns, s.isUsed) {
			names = append(names, t.Name)
		}
	}
	return names
}

func (s *Scope) isUsed(c *Column) bool {
	return c != nil && (s.used[c].Values != nil || s.factors[c].Codes != nil || s.isUsed(s.twins[c]))
}

// Match returns the columns that a name may mean: those spelt exactly so, else
// those that differ only in case, spaces and punctuation.
func (s *Scope) Match(name string) (columns []*Column, exact bool) {
	if columns = s.exact[name]; columns != nil {
		return columns, true
	}
	if c := s.asFactor(name); c != nil {
		return []*Column{c}, true
	}
	if s.loose == nil {
		s.loose = map[string][]*Column{}
		for _, t := range s.tables {
			for _, c := range t.Columns {
				if key := LooseName(c.Name); key != "" {
					s.loose[key] = append(s.loose[key], c)
				}
			}
		}
	}
	return s.loose[LooseName(name)], false
}

// find returns the one column that a name means, or nil.
func (s *Scope) find(name string) (*Column, error) {
	columns, _ := s.Match(name)
	if len(columns) == 0 {
		return nil, s.misplacedHeader(name)
	}
	first := columns[0]
	for _, other := range columns[1:] {
		switch {
		case other.Name != first.Name:
			return nil, fmt.Errorf("%s could mean %s or %s; write the name exactly, in `backticks` if it has spaces or punctuation",
				name, first.title(), other.title())
		case other.table == first.table:
			return nil, fmt.Errorf("%s has two columns named %s; rename one", first.table.Name, quote(first.Name))
		case !first.equals(other):
			return nil, fmt.Errorf("%s is in both %s and %s, with different values; rename one (files are not stacked)",
				quote(first.Name), first.table.Name, other.table.Name)
		}
	}
	return first, nil
}

// equals lets two files repeat a column, such as an identifier or a count.
func (c *Column) equals(other *Column) bool {
	if c.fault != nil || other.fault != nil || !slices.Equal(c.Shape, other.Shape) {
		return false
	}
	for i, cell := range c.cells {
		if cell != other.cells[i] && c.Text(i) != other.Text(i) {
			return false
		}
	}
	return true
}

// misplacedHeader explains a name that is no column but stands above a column's numbers.
func (s *Scope) misplacedHeader(name string) error {
	key := LooseName(name)
	for _, t := range s.tables {
		for _, c := range t.Columns {
			if t.isObject || len(c.labels.ends) != 1 || len(c.cells) < 2 || math.IsNaN(c.cells[1]) {
				continue
			}
			if _, isLabel := labelIndex(c.cells[0]); isLabel && LooseName(c.Text(0)) == key && len(key) > 0 {
				return fmt.Errorf("%s holds %s, which looks like a second header; keep one row of names", t.Locate(0), quote(c.Text(0)))
			}
		}
	}
	return nil
}

// Lookup returns the variable that a name means. A missing or unreadable cell in it is an error.
func (s *Scope) Lookup(name string) (v Variable, found bool, err error) {
	c, err := s.find(name)
	if c == nil {
		return Variable{}, err != nil, err
	}
	v, ok := s.used[c]
	if !ok {
		if v, err = s.variable(c); err != nil {
			return Variable{}, true, err
		}
		s.used[c] = v
	}
	return v, true, nil
}

func (s *Scope) variable(c *Column) (Variable, error) {
	if !c.table.isObject && c.table.Rows == 0 {
		return Variable{}, fmt.Errorf("%s has a header but no rows of data", c.table.Name)
	}
	values, isText, err := c.contents()
	if s.numberings[c] != nil {
		values, isText = c.cells, true
	} else if err != nil {
		return Variable{}, err
	}
	v := Variable{Shape: s.Shape(c), Values: values}
	cells := s.keptCells(c)
	for index := range cells {
		if isAbsent(values[index], isText) {
			return Variable{}, s.missingValue(c, index)
		}
	}
	rows, isFiltered := s.kept[c]
	switch {
	case isText:
		if v.Values, err = s.groupNumbers(c); err != nil {
			return Variable{}, err
		}
	case isFiltered:
		v.Values = make([]float64, 0, len(rows)*c.rowWidth())
		for index := range cells {
			v.Values = append(v.Values, values[index])
		}
	}
	return v, nil
}

// contents returns the raw cells of a text column, and the numbers of any other.
func (c *Column) contents() (values []float64, isText bool, err error) {
	if c.IsText() && c.fault == nil {
		return c.cells, true, nil
	}
	values, err = c.Numbers()
	return values, false, err
}

func isAbsent(cell float64, isText bool) bool {
	_, isLabel := labelIndex(cell)
	return math.IsNaN(cell) && (!isText || !isLabel)
}

func (s *Scope) missingValue(c *Column, index int) error {
	remedy := "fill it in, or leave out such rows with --drop-missing"
	if c.Shape == nil || s.dropped {
		remedy = "fill it in"
	}
	if text := c.Text(index); text != "" {
		return c.errorAt(index, quote(text)+" stands for a missing value; "+remedy)
	}
	return c.errorAt(index, "the value is missing; "+remedy)
}

// Locate words the place in its file of one element of a variable.
func (s *Scope) Locate(name string, index int) string {
	c, _ := s.find(name)
	if c == nil {
		return name
	}
	if rows, width := s.kept[c], c.rowWidth(); index >= 0 && index < len(rows)*width {
		index = rows[index/width]*width + index%width
	}
	return c.Locate(index)
}
