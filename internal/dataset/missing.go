package dataset

import (
	"fmt"
	"slices"
	"strings"
)

// rowSet is the used columns that share their rows: those of one table, or the
// variables of one length in a JSON object.
type rowSet struct {
	table   *Table
	rows    int
	columns []*Column
	gaps    []string // names of the columns with missing values
	kept    []int
}

// DropMissing leaves out each row that has a missing value under any of the
// names. Call it before Lookup. Names that are no column are ignored.
func (s *Scope) DropMissing(names []string) error {
	s.dropped, s.kept = true, map[*Column][]int{}
	sets, scalars, err := s.rowSets(names)
	if err != nil {
		return err
	}
	for i, set := range sets {
		if err := set.findCompleteRows(); err != nil {
			return err
		}
		for _, other := range sets[:i] {
			// Equal lengths would hide that the rows no longer line up.
			if other.rows == set.rows && len(other.kept) == len(set.kept) && !slices.Equal(other.kept, set.kept) {
				return fmt.Errorf("--drop-missing would drop different rows from %s and %s, so that they no longer line up; "+
					"put columns that share rows in one file, or remove the rows yourself", other.table.Name, set.table.Name)
			}
		}
		if len(set.gaps) == 0 {
			continue
		}
		for _, c := range scalars {
			if c.table == set.table && c.cells[0] == float64(set.rows) {
				return fmt.Errorf("%s is %d, the number of rows before --drop-missing; write len(%s) in its place",
					c.title(), set.rows, set.columns[0].formulaName())
			}
		}
		for _, c := range set.columns {
			s.kept[c] = set.kept
		}
		s.notes = append(s.notes, fmt.Sprintf("dropped %d of %s in %s for missing values in %s",
			set.rows-len(set.kept), plural(set.rows, "row"), set.table.Name, strings.Join(set.gaps, ", ")))
	}
	return nil
}

// DropAlike leaves out of further columns the rows that DropMissing left out of their neighbours.
func (s *Scope) DropAlike(names []string) {
	for _, name := range names {
		c := s.Column(name)
		if c == nil || len(c.Shape) == 0 {
			continue
		}
		for other, rows := range s.kept {
			if other.table == c.table && other.Shape[0] == c.Shape[0] {
				s.kept[c] = rows
				break
			}
		}
	}
}

func (s *Scope) rowSets(names []string) (sets []*rowSet, scalars []*Column, err error) {
	for _, name := range names {
		c, err := s.find(name)
		switch {
		case err != nil:
			return nil, nil, err
		case c == nil:
			continue
		case c.fault != nil:
			return nil, nil, c.fault
		case c.Shape == nil:
			scalars = append(scalars, c)
			continue
		}
		at := slices.IndexFunc(sets, func(set *rowSet) bool { return set.table == c.table && set.rows == c.Shape[0] })
		if at < 0 {
			at, sets = len(sets), append(sets, &rowSet{table: c.table, rows: c.Shape[0]})
		}
		if !slices.Contains(sets[at].columns, c) {
			sets[at].columns = append(sets[at].columns, c)
		}
	}
	return sets, scalars, nil
}

func (set *rowSet) findCompleteRows() error {
	incomplete := make([]bool, set.rows)
	for _, c := range set.columns {
		values, isText := c.cellsOrLabels()
		hasGap := false
		for index, cell := range values {
			if isAbsent(cell, isText) {
				incomplete[index/c.rowWidth()], hasGap = true, true
			}
		}
		if hasGap {
			set.gaps = append(set.gaps, quote(c.Name))
		}
	}
	for row, drop := range incomplete {
		if !drop {
			set.kept = append(set.kept, row)
		}
	}
	if len(set.kept) == 0 && set.rows > 0 {
		return fmt.Errorf("--drop-missing leaves no rows of %s: each has a missing value in %s",
			set.table.Name, strings.Join(set.gaps, " or "))
	}
	return nil
}

func (c *Column) rowWidth() int {
	width := 1
	for _, side := range c.Shape[min(1, len(c.Shape)):] {
		width *= side
	}
	return width
}

// keptCells iterates over the indices of the cells that DropMissing left.
func (s *Scope) keptCells(c *Column) func(yield func(int) bool) {
	rows, isFiltered := s.kept[c]
	count, width := len(c.cells), c.rowWidth()
	if isFiltered {
		count = len(rows) * width
	}
	return func(yield func(int) bool) {
		for index := range count {
			if isFiltered {
				index = rows[index/width]*width + index%width
			}
			if !yield(index) {
				return
			}
		}
	}
}
