package dataset

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// numbering gives labels their group indices, from 0 in order of first appearance.
type numbering struct {
	labels  []string
	indices map[string]int
}

// number returns the group index of each of the given cells of c, adding new labels.
func (n *numbering) number(c *Column, cells func(func(int) bool)) []float64 {
	if n.indices == nil {
		n.indices = map[string]int{}
	}
	var indices []float64
	byCell := map[uint64]int{}
	for row := range cells {
		if isAbsent(c.cells[row], true) {
			continue // an error once the column is used
		}
		cell := math.Float64bits(c.cells[row])
		index, seen := byCell[cell]
		if !seen || c.isFactor {
			text := c.groupLabel(row)
			if index, seen = n.indices[text]; !seen {
				index = len(n.labels)
				n.indices[text], n.labels = index, append(n.labels, text)
			}
			if len(byCell) < sharedLabels {
				byCell[cell] = index
			}
		}
		indices = append(indices, float64(index))
	}
	return indices
}

// groupLabel names a cell's group. In a text column, 07 and 7 are one group.
func (c *Column) groupLabel(row int) string {
	if c.isFactor {
		return c.Label(row)
	}
	return c.Text(row)
}

// groupNumbers returns the group index of each row of a text column.
func (s *Scope) groupNumbers(c *Column) ([]float64, error) {
	n, order := s.numberings[c], "order of first appearance"
	if s.closed[c] {
		for row := range s.keptCells(c) {
			if _, known := n.indices[c.groupLabel(row)]; !known {
				return nil, c.errorAt(row, fmt.Sprintf("%s is not among the fitted groups (%s); correct it, or index a vector by label, as in a[%s] ~ normal(mu, tau), to draw new groups",
					quote(c.Label(row)), n, c.formulaName()))
			}
		}
		return n.number(c, s.keptCells(c)), nil
	}
	if n == nil {
		n = new(numbering)
		if s.numberings[c] = n; s.sorted[c] {
			n.number(c, s.keptCells(c))
			slices.SortFunc(n.labels, CompareLabels)
			for index, label := range n.labels {
				n.indices[label] = index
			}
			order = "sorted order"
		}
	}
	values := n.number(c, s.keptCells(c))
	s.levels = append(s.levels, Levels{c.Name, n.labels})
	if doubt := c.doubtAbout(n.labels, order); doubt != "" {
		s.notes = append(s.notes, doubt)
	}
	return values, nil
}

// HasText reports whether any cell of any file is text.
func (s *Scope) HasText() bool {
	return slices.ContainsFunc(s.tables, func(t *Table) bool {
		return slices.ContainsFunc(t.Columns, func(c *Column) bool { return len(c.labels.ends) > 0 })
	})
}

// Column returns the one column that a name means, or nil.
func (s *Scope) Column(name string) *Column {
	c, _ := s.find(name) // Lookup reports the error
	return c
}

// GroupColumns picks the columns that may hold groups: text, and any other whose
// every cell is a label of such a column. Alone, a column of "F" would be booleans.
func (s *Scope) GroupColumns(columns []*Column) []*Column {
	var seen numbering
	isText := map[*Column]bool{}
	for _, c := range columns {
		if c.fault == nil && c.IsText() {
			isText[c] = true
			seen.number(c, s.keptCells(c))
		}
	}
	return slices.DeleteFunc(slices.Clone(columns), func(c *Column) bool {
		if isText[c] || c.fault != nil {
			return !isText[c]
		}
		for row := range s.keptCells(c) {
			if _, isLabel := seen.indices[c.Text(row)]; !isLabel {
				return true
			}
		}
		return false
	})
}

// ShareLabels numbers the labels of the columns as one list. The first text column
// keeps the numbers that it has alone. Call it after DropMissing and before Lookup.
func (s *Scope) ShareLabels(columns []*Column) {
	lead := slices.IndexFunc(columns, (*Column).IsText)
	if lead < 0 {
		return
	}
	columns = slices.Concat(columns[lead:lead+1], columns[:lead], columns[lead+1:])
	shared := new(numbering)
	var names []string
	differ := false
	for i, c := range columns {
		var own numbering
		own.number(c, s.keptCells(c))
		differ = differ || i > 0 && !slices.Equal(own.labels, shared.labels)
		shared.number(c, s.keptCells(c))
		s.numberings[c], names = shared, append(names, quote(c.Name))
	}
	if differ {
		last := len(names) - 1
		s.notes = append(s.notes, fmt.Sprintf("%s and %s share their groups: %s", strings.Join(names[:last], ", "), names[last], shared))
	}
}

// String lists the first few groups.
func (n *numbering) String() string {
	const most = 8
	var entries []string
	for index, label := range n.labels[:min(len(n.labels), most)] {
		entries = append(entries, fmt.Sprintf("%d is %s", index, quote(label)))
	}
	if len(n.labels) > most {
		entries = append(entries, fmt.Sprintf("and so on to %d", len(n.labels)-1))
	}
	return strings.Join(entries, ", ")
}

// GroupCount is the number of labels of a text column that has been looked up,
// with those that it shares. It is 0 for any other name.
func (s *Scope) GroupCount(name string) int {
	if n := s.numberings[s.Column(name)]; n != nil {
		return len(n.labels)
	}
	return 0
}

// MisorderedRows points out a table with a row for each group, such as a site's
// height, whose rows are not in the order of the groups. Files are not joined,
// so the model would pair each group with another's row. Call it after the last Lookup.
func (s *Scope) MisorderedRows() (notes []string) {
	if len(s.levels) == 0 {
		return nil
	}
	for _, t := range s.tables {
		for _, key := range t.Columns {
			if len(key.labels.ends) == 0 || len(key.Shape) != 1 || s.isUsed(key) {
				continue
			}
			used := slices.IndexFunc(t.Columns, func(c *Column) bool { return len(s.used[c].Shape) > 0 && c.Shape[0] == key.Len() })
			if used < 0 {
				continue
			}
			for _, levels := range s.levels {
				if row := key.misplacedRow(levels.Labels); row >= 0 && !s.sharesRows(levels.Column, key) {
					notes = append(notes, fmt.Sprintf("files are not joined: %s is for %s, but group %d of %s is %s; "+
						"if %s has a value for each group, put its rows in the order of the groups",
						key.Locate(row), quote(key.Text(row)), row, quote(levels.Column), quote(levels.Labels[row]), quote(t.Columns[used].Name)))
					break
				}
			}
		}
	}
	return notes
}

// MismatchedRows refuses two files with a row for each group, in different orders, if the model takes the
// labels from one and only values from the other. Those could only be paired by position. Call it after the last Lookup.
func (s *Scope) MismatchedRows() error {
	for _, labelled := range s.tables {
		for _, c := range labelled.Columns {
			inOrder := s.factors[c].Keys()
			if len(inOrder) < 2 {
				continue
			}
			for _, other := range s.tables {
				if key, row := s.keyInAnotherOrder(other, inOrder); key != nil && other != labelled {
					return fmt.Errorf("%s is for %s, but that row of %s is for %s, so their values would be mixed up; to match the files by label, "+
						"index by %s where you use its file's values, as in a[%[5]s] ~ ..., or put the rows in one order",
						key.Locate(row), quote(key.Text(row)), labelled.Name, quote(inOrder[row]), key.Name)
				}
			}
		}
	}
	return nil
}

// keyInAnotherOrder finds a text column with the same labels, in a table that gives the model values but no labels.
func (s *Scope) keyInAnotherOrder(t *Table, labels []string) (key *Column, row int) {
	givesValues := slices.ContainsFunc(t.Columns, func(c *Column) bool { return len(s.used[c].Shape) > 0 && c.Shape[0] == len(labels) })
	if !givesValues || slices.ContainsFunc(t.Columns, func(c *Column) bool { return s.factors[c].Codes != nil }) {
		return nil, 0
	}
	for _, c := range t.Columns {
		if len(c.labels.ends) > 0 && len(c.Shape) == 1 && c.Len() == len(labels) && !s.isUsed(c) {
			if row := c.misplacedRow(labels); row >= 0 {
				return c, row
			}
		}
	}
	return nil, 0
}

func (s *Scope) sharesRows(name string, other *Column) bool {
	c := s.Column(name)
	return c.table == other.table && c.Len() == other.Len()
}

// misplacedRow is the first row that holds another label than its group's, or -1.
// It is also -1 unless the column holds every label, and no cell twice.
func (c *Column) misplacedRow(labels []string) int {
	if c.Len() < len(labels) {
		return -1
	}
	seen := map[string]bool{}
	for row := range c.cells {
		if seen[c.Text(row)] = true; len(seen) <= row {
			return -1
		}
	}
	if slices.ContainsFunc(labels, func(label string) bool { return !seen[label] }) {
		return -1
	}
	for row, label := range labels {
		if c.Text(row) != label {
			return row
		}
	}
	return -1
}
