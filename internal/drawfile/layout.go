package drawfile

import (
	"fmt"
	"math"
	"slices"

	"slicer/internal/dataset"
	"slicer/internal/prose"
)

// named returns the columns that have one of the names, in any case and with any punctuation.
func named(table *dataset.Table, names ...string) (columns []*dataset.Column) {
	for _, name := range names {
		for _, c := range table.Columns {
			if dataset.LooseName(c.Name) == name && len(c.Shape) == 1 {
				columns = append(columns, c)
			}
		}
	}
	return columns
}

// wholeNumbers returns a column's values if they could number chains or iterations.
// A missing one is left for the caller to report.
func wholeNumbers(c *dataset.Column) []float64 {
	values, err := c.Numbers()
	if err != nil || slices.ContainsFunc(values, func(x float64) bool { return x < 0 || x > math.Trunc(x) }) {
		return nil
	}
	return values
}

// findIndexColumns finds the chain and the iteration, and returns all columns
// that only number the draws. Where slicer's own names appear, a column chain or
// draw is a variable. Elsewhere it must also behave as its name says.
func (f *file) findIndexColumns(table *dataset.Table) ([]*dataset.Column, error) {
	f.chain, f.iteration = table.Column(".chain"), table.Column(".iteration")
	if f.chain != nil || f.iteration != nil || table.Headerless {
		return nil, nil
	}
	if chains := named(table, "chain"); len(chains) > 0 && (chains[0].IsText() || wholeNumbers(chains[0]) != nil) {
		f.chain = chains[0]
	}
	var index []*dataset.Column
	for _, c := range named(table, "iteration", "iter", "draw") {
		values := wholeNumbers(c)
		if values == nil {
			continue
		}
		switch steps := f.stepsOf(values); {
		case steps.distinct, mostly(steps.rising, steps.all), longNames(table) != nil:
			index = append(index, c)
		case f.chain != nil && steps.rising > 1 && mostly(steps.rising+steps.level, steps.all):
			return nil, fmt.Errorf("%s has several rows for one %s of a chain; give each draw one row, and each element of a variable a column",
				table.Name, prose.Printable(c.Name))
		}
	}
	if len(index) > 0 {
		f.iteration = index[0]
	} else if f.chain != nil && !f.chain.IsText() && !isRegular(wholeNumbers(f.chain)) {
		f.chain = nil
	}
	return append(index, f.chain), nil
}

// mostly allows for the restarts in files that were joined end to end.
func mostly(some, all int) bool { return 10*some >= 9*all }

// steps counts how a column moves from each row to the next of the same chain.
type steps struct {
	all, rising, level int
	distinct           bool // no chain has a value twice
}

func (f *file) stepsOf(values []float64) steps {
	byChain := map[string][]float64{}
	for row, x := range values {
		label := ""
		if f.chain != nil {
			label = f.chain.Text(row)
		}
		byChain[label] = append(byChain[label], x)
	}
	s := steps{distinct: true}
	for _, run := range byChain {
		for i := 1; i < len(run); i++ {
			if s.all++; run[i] > run[i-1] {
				s.rising++
			} else if run[i] == run[i-1] {
				s.level++
			}
		}
		// Shuffled iterations fill their range evenly; a variable with few repeats does not.
		slices.Sort(run)
		for i := 1; i < len(run); i++ {
			s.distinct = s.distinct && run[i] > run[i-1] && run[i]-run[i-1] == run[1]-run[0]
		}
	}
	return s
}

// isRegular reports whether labels come in one block each, or take turns.
func isRegular(labels []float64) bool {
	seen := map[float64]bool{}
	blocks := 0
	for i, label := range labels {
		if seen[label] = true; i == 0 || label != labels[i-1] {
			blocks++
		}
	}
	return len(seen) < len(labels) && (blocks == len(seen) || slices.Equal(labels[len(seen):], labels[:len(labels)-len(seen)]))
}

// longNames returns the column that names each row's variable in a long table,
// such as ggmcmc and tidybayes write, or nil.
func longNames(table *dataset.Table) *dataset.Column {
	names := named(table, "parameter", "variable")
	if len(names) == 0 || !names[0].IsText() || len(named(table, "value")) == 0 || len(named(table, "chain", "iteration", "iter", "draw")) == 0 {
		return nil
	}
	return names[0]
}

// widen turns the one column of values into a column for each name.
func (f *file) widen(names *dataset.Column) error {
	const remedy = "give each variable a column, and each draw one row"
	if len(f.columns) != 1 {
		return fmt.Errorf("%s names its variables in the column %s, but has several columns of numbers; %s",
			f.name, prose.Printable(names.Name), remedy)
	}
	values := f.columns[0]
	f.keys, f.columns = nil, nil
	rows := map[string][]int{}
	for row := range values {
		name := names.Text(row)
		if rows[name] == nil {
			f.keys = append(f.keys, columnKey{name: name})
		}
		rows[name] = append(rows[name], row)
	}
	first := f.keys[0].name
	f.tableRows = rows[first]
	f.spans = [][2]int{{0, len(f.tableRows)}}
	sameDraw := func(a, b int) bool {
		return (f.chain == nil || f.chain.Text(a) == f.chain.Text(b)) && (f.iteration == nil || f.iteration.Text(a) == f.iteration.Text(b))
	}
	for _, key := range f.keys {
		if !slices.EqualFunc(rows[key.name], f.tableRows, sameDraw) {
			return fmt.Errorf("%s does not list the same draws, in the same order, for %s as for %s; %s",
				f.name, prose.Printable(key.name), prose.Printable(first), remedy)
		}
		f.columns = append(f.columns, pick([][]float64{values}, rows[key.name])[0])
	}
	return nil
}

// tableRow is the row of the table that describes a row of f.columns.
func (f *file) tableRow(row int) int {
	if f.tableRows == nil {
		return row
	}
	return f.tableRows[row]
}
