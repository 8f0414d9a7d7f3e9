package dataset

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Factor is a column read as labels, whether it holds text or numbers.
type Factor struct {
	Labels []string // each once, in the order of CompareLabels
	Codes  []int32  // the label of each row
}

// CompareLabels puts numbers first, by value, and then text, by code point.
func CompareLabels(a, b string) int {
	x, aIsNumber := labelValue(a)
	y, bIsNumber := labelValue(b)
	switch {
	case aIsNumber && !bIsNumber:
		return -1
	case bIsNumber && !aIsNumber:
		return 1
	}
	return cmp.Or(cmp.Compare(x, y), strings.Compare(a, b))
}

func labelValue(label string) (float64, bool) {
	if label == "" || label[0] > '9' {
		return 0, false
	}
	x, err := strconv.ParseFloat(label, 64)
	if err != nil {
		return 0, false
	}
	return x, true
}

// NumberLabel spells a number as a label, in its shortest form.
func NumberLabel(x float64) string {
	if x == math.Trunc(x) && math.Abs(x) < 1e15 {
		return strconv.FormatFloat(x+0, 'f', -1, 64)
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}

// NewFactor gathers the labels of some rows.
func NewFactor(rows int, label func(row int) string) Factor {
	f, indices := Factor{Codes: make([]int32, rows)}, map[string]int32{}
	for row := range rows {
		text := label(row)
		index, seen := indices[text]
		if !seen {
			index = int32(len(f.Labels))
			indices[text], f.Labels = index, append(f.Labels, text)
		}
		f.Codes[row] = index
	}
	slices.SortFunc(f.Labels, CompareLabels)
	ranks := make([]int32, len(f.Labels))
	for rank, text := range f.Labels {
		ranks[indices[text]] = int32(rank)
	}
	for row, index := range f.Codes {
		f.Codes[row] = ranks[index]
	}
	return f
}

// Factor reads the column that a name means as labels. A missing cell in it is an error.
func (s *Scope) Factor(name string) (Factor, error) {
	c, err := s.find(name)
	switch {
	case err != nil:
		return Factor{}, err
	case c == nil:
		return Factor{}, fmt.Errorf("no column is named %s", quote(name))
	case c.fault != nil:
		return Factor{}, c.fault
	case !c.table.isObject && c.table.Rows == 0:
		return Factor{}, fmt.Errorf("%s has a header but no rows of data", c.table.Name)
	}
	if f, ok := s.factors[c]; ok {
		return f, nil
	}
	values, isText := c.cellsOrLabels()
	var rows []int
	for index := range s.keptCells(c) {
		if isAbsent(values[index], isText) {
			return Factor{}, s.missingValue(c, index)
		}
		rows = append(rows, index)
	}
	f := NewFactor(len(rows), func(row int) string { return c.Label(rows[row]) })
	if code := slices.IndexFunc(f.Labels, isSpreadsheetError); code >= 0 {
		return Factor{}, c.errorAt(rows[slices.Index(f.Codes, int32(code))], quote(f.Labels[code])+" looks like a spreadsheet error; mend it, or write NA if the value is missing")
	}
	if doubt := c.doubtAboutLabels(f.Labels); doubt != "" {
		s.notes = append(s.notes, doubt)
	}
	s.factors[c] = f
	return f, nil
}

func isSpreadsheetError(label string) bool {
	return slices.Contains([]string{"#DIV/0!", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!", "#SPILL!", "#CALC!"}, label)
}

// cellsOrLabels is contents for a column that may serve as labels, as one of 0, 1, 2 and 3+ does.
func (c *Column) cellsOrLabels() (values []float64, isText bool) {
	values, isText, err := c.contents()
	if err != nil {
		return c.cells, true
	}
	return values, isText
}

// Label is Text, but keeps the digits of an identifier such as 02134.
func (c *Column) Label(row int) string {
	if at, found := slices.BinarySearch(c.spelt.rows, int32(row)); found {
		return c.spelt.raw(at)
	}
	return c.Text(row)
}

// spellings keeps the cells that read as numbers but would lose digits as labels.
type spellings struct {
	labels
	rows []int32
}

// record keeps a run of digits that starts with a zero, or is too long for a float.
func (s *spellings) record(row int, cell []byte) {
	const exactDigits = 15
	if len(cell) < 2 || cell[1]-'0' > 9 || cell[0] != '0' && len(cell) <= exactDigits {
		return
	}
	if !slices.ContainsFunc(cell, func(b byte) bool { return b-'0' > 9 }) {
		s.rows, s.text = append(s.rows, int32(row)), append(s.text, cell...)
		s.ends = append(s.ends, len(s.text))
	}
}

// asFactor returns the column that the name factor(x) means: x, as a group index whatever it holds.
func (s *Scope) asFactor(name string) *Column {
	inner, found := strings.CutPrefix(name, "factor(")
	if !found || !strings.HasSuffix(inner, ")") {
		return nil
	}
	c, _ := s.find(strings.TrimSuffix(inner, ")"))
	if c == nil || c.isFactor || c.IsText() {
		return c
	}
	if s.twins[c] == nil {
		twin := *c
		twin.isFactor, twin.Name = true, "factor("+c.Name+")"
		s.twins[c] = &twin
	}
	return s.twins[c]
}

// SortGroups numbers a text column's labels in sorted order, unless they have their numbers already.
func (s *Scope) SortGroups(name string) {
	if c := s.Column(name); c != nil && !c.isFactor {
		s.sorted[c] = true
	}
}

// NumberAs gives a column the group numbers of a column of another scope. It reports
// false if that has none. A label that has no number is an error in Lookup.
func (s *Scope) NumberAs(name string, other *Scope, otherName string) bool {
	c, numbers := s.Column(name), other.numberings[other.Column(otherName)]
	if c == nil || numbers == nil {
		return false
	}
	s.numberings[c], s.closed[c] = numbers, true
	return true
}

// Numbering lists the first few groups of a text column that has been looked up.
func (s *Scope) Numbering(name string) string { return s.numberings[s.Column(name)].String() }

// Shape is that of the column that a name means, once rows have been dropped.
func (s *Scope) Shape(c *Column) []int {
	if rows, isFiltered := s.kept[c]; isFiltered {
		return append([]int{len(rows)}, c.Shape[1:]...)
	}
	return c.Shape
}

// Keys gives the label of each row, or nil if two rows share one.
func (f Factor) Keys() []string {
	if len(f.Labels) < len(f.Codes) {
		return nil
	}
	keys := make([]string, len(f.Codes))
	for row, code := range f.Codes {
		keys[row] = f.Labels[code]
	}
	return keys
}
