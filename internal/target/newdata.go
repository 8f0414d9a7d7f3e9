package target

import (
	"fmt"
	"slices"

	"slicer/internal/dataset"
	"slicer/internal/formula"
	"slicer/internal/prose"
)

// newData is the data of a fit, with the rows of --new in place of those that they stand for.
// The rest stays, such as a second file with a row for each group. It implements formula.NewData.
type newData struct {
	*scope
	table *dataset.Table
	fresh *dataset.Scope
	rows  map[rowSet]int // the number of new rows, for each set that is replaced
}

// rowSet tells which columns share their rows: those of one length in one file.
type rowSet struct {
	file string
	rows int
}

// replaceRows takes the names that the model reads, and those of them that it observes.
func replaceRows(fit *scope, table *dataset.Table, used, observed []string, dropMissing, needsObserved bool) (*newData, error) {
	n := &newData{scope: fit, table: table, fresh: dataset.NewScope([]*dataset.Table{table}), rows: map[rowSet]int{}}
	if dropMissing {
		var needed []string
		for _, name := range used {
			if fresh := n.freshName(name); fresh != "" && (needsObserved || !slices.Contains(observed, name)) {
				needed = append(needed, fresh)
			}
		}
		if err := n.fresh.DropMissing(needed); err != nil {
			return nil, err
		}
		n.fresh.DropAlike(n.fresh.Names())
	}
	for _, name := range used {
		if set, ok := n.setOf(name); ok && n.Supplies(name) {
			if c, _ := n.Column(name); len(c.Shape) > 0 {
				n.rows[set] = c.Shape[0]
			}
		}
	}
	// A model with no predictors takes only the number of rows.
	if len(n.rows) == 0 {
		for _, name := range observed {
			if set, ok := n.setOf(name); ok {
				n.rows[set] = table.Rows
			}
		}
	}
	for _, rows := range n.rows {
		if rows == 0 {
			return nil, fmt.Errorf("%s has no rows with the model's columns (%s); give a row for each prediction", table.Name, prose.List(slices.Compact(slices.Sorted(slices.Values(used))), 8))
		}
	}
	return n, nil
}

func (n *newData) setOf(name string) (rowSet, bool) {
	c, found := n.scope.Column(name)
	if !found || len(c.Shape) == 0 {
		return rowSet{}, false
	}
	return rowSet{c.File, c.Shape[0]}, true
}

// freshName is the name under which the new file has a column, or "".
func (n *newData) freshName(name string) string {
	if as, owned := n.owners[name]; owned && as != ownedBySet {
		return ""
	}
	fitted, _ := n.scope.Column(name)
	for _, spelling := range [...]string{fitted.Name, name} {
		columns, exact := n.fresh.Match(spelling)
		if spelling == "" || len(columns) == 0 {
			continue
		}
		// Where the fit has both x and X, one does not stand for the other.
		if _, isAnother := n.files.Match(columns[0].Name); exact || !isAnother || columns[0].Name == fitted.Name {
			return spelling
		}
	}
	return ""
}

func (n *newData) Supplies(name string) bool { return n.freshName(name) != "" }

func (n *newData) Replaces(name string) (rows int, replaced bool) {
	set, _ := n.setOf(name)
	rows, replaced = n.rows[set]
	return rows, replaced
}

// lacks is the error for a column that the new rows must have, or nil.
func (n *newData) lacks(name string) error {
	if _, replaced := n.Replaces(name); !replaced {
		return nil
	}
	c, _ := n.scope.Column(name)
	if near := prose.Nearest(c.Name, n.fresh.Names()); near != "" {
		return fmt.Errorf("%s has no column %s; if that is %s, rename it", n.table.Name, prose.Quote(c.Name), prose.Quote(near))
	}
	return fmt.Errorf("%s has no column %s, which this needs; add it (the file has %s)", n.table.Name, prose.Quote(c.Name), prose.List(n.fresh.Names(), 8))
}

func (n *newData) Column(name string) (formula.Column, bool) {
	if fresh := n.freshName(name); fresh != "" {
		c := n.fresh.Column(fresh)
		if c == nil {
			return formula.Column{}, false // it is ambiguous, as Lookup will say
		}
		return formula.Column{Name: c.Name, File: c.File(), Shape: n.fresh.Shape(c)}, true
	}
	c, found := n.scope.Column(name)
	if rows, replaced := n.Replaces(name); replaced {
		c.Shape = slices.Concat([]int{rows}, c.Shape[1:])
	}
	return c, found
}

func (n *newData) Lookup(name string) (formula.Value, bool, error) {
	fresh := n.freshName(name)
	if fresh == "" {
		if err := n.lacks(name); err != nil {
			return formula.Value{}, true, err
		}
		return n.scope.Lookup(name)
	}
	_, wasFitted := n.scope.Column(name)
	if c := n.fresh.Column(fresh); c != nil && wasFitted && !n.fresh.NumberAs(fresh, n.files, name) && !n.IsText(name) {
		// Text where the fit had numbers must not turn into groups.
		if _, err := c.Numbers(); err != nil {
			return formula.Value{}, true, err
		}
	}
	v, found, err := n.fresh.Lookup(fresh)
	return formula.Value{Shape: v.Shape, Data: v.Values}, found, err
}

func (n *newData) Factor(name string) (dataset.Factor, error) {
	if fresh := n.freshName(name); fresh != "" {
		return n.fresh.Factor(fresh)
	}
	if err := n.lacks(name); err != nil {
		return dataset.Factor{}, err
	}
	return n.scope.Factor(name)
}

func (n *newData) Locate(name string, index int) string {
	if fresh := n.freshName(name); fresh != "" {
		return n.fresh.Locate(fresh, index)
	}
	return n.scope.Locate(name, index)
}
