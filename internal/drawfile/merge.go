// Package drawfile turns files of draws, from slicer or from anywhere else,
// into chains for diagnosis.
package drawfile

import (
	"fmt"
	"slices"
	"strings"

	"slicer/internal/columns"
	"slicer/internal/dataset"
	"slicer/internal/diag"
	"slicer/internal/prose"
)

// Draws is the content of one or more files.
type Draws struct {
	Variables  []diag.Variable
	ChainNames []string
	Notes      []string // on how the files were read
	Empty      []string // files with no draws
	Copies     []Copy   // chains that were left out
}

// A Copy describes a chain that has the same draws as an earlier one.
type Copy struct{ Chain, Original string }

// Merge gathers the chains of all the tables. Every error is a fault of the input.
func Merge(tables []*dataset.Table) (*Draws, error) {
	d := new(Draws)
	var first *file
	var chains []chain
	for _, table := range tables {
		f, err := d.readColumns(table)
		if err != nil {
			return nil, err
		}
		if len(f.spans) == 0 {
			d.Empty = append(d.Empty, table.Name)
			continue
		}
		if first == nil {
			first = f
		} else if err := f.alignWith(first); err != nil {
			return nil, err
		}
		found, err := f.chains()
		if err != nil {
			return nil, err
		}
		chains = append(chains, found...)
	}
	if first == nil {
		return nil, fmt.Errorf("no draws in %s: there is a header but no rows, or only those of a warm-up", prose.List(d.Empty, 3))
	}
	chains = d.dropCopies(joinContinuations(chains))
	d.nameChains(chains)
	for i, key := range first.keys {
		v := diag.Variable{Name: key.name}
		for _, c := range chains {
			v.Chains = append(v.Chains, c.columns[i])
		}
		d.Variables = append(d.Variables, v)
	}
	return d, nil
}

// Choose respells the names of all variables, and returns those that were asked for.
func (d *Draws) Choose(options columns.Options) ([]diag.Variable, error) {
	names := diag.Names(d.Variables)
	view, err := options.Apply(names, nil)
	if err != nil {
		return nil, err
	}
	if options.Names == columns.AsStan {
		if i := columns.Renumbered(names); i >= 0 {
			d.note("positions count the elements that the file holds, so %s is %s", prose.Printable(names[i]), prose.Printable(view.All[i]))
		}
	}
	for i, name := range view.All {
		d.Variables[i].Name = name
	}
	return columns.Pick(d.Variables, view.Indices), nil
}

// note says each thing once, however many files give cause.
func (d *Draws) note(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(d.Notes, text) {
		d.Notes = append(d.Notes, text)
	}
}

func (d *Draws) nameChains(chains []chain) {
	uses := map[string]int{}
	var shared []string
	for _, c := range chains {
		if uses[c.label]++; uses[c.label] == 2 && c.label != "" {
			shared = append(shared, c.label)
		}
	}
	if len(shared) > 0 {
		d.note("chain %s appears more than once with different draws; each counts as a separate chain", prose.List(shared, 3))
	}
	for _, c := range chains {
		switch {
		case c.label == "":
			d.ChainNames = append(d.ChainNames, c.file)
		case uses[c.label] > 1:
			d.ChainNames = append(d.ChainNames, c.label+" of "+c.file)
		default:
			d.ChainNames = append(d.ChainNames, c.label)
		}
	}
}

// file is one table's variables and bookkeeping columns.
type file struct {
	name             string
	spans            [][2]int // the rows of columns that are draws, from a first to an end
	tableRows        []int    // of a long table: a row of it for each row of columns
	keys             []columnKey
	columns          [][]float64
	chain, iteration *dataset.Column // nil if absent
}

// columnKey tells apart columns that share a name.
type columnKey struct {
	name   string
	repeat int
}

func (d *Draws) readColumns(table *dataset.Table) (*file, error) {
	f := &file{name: table.Name}
	for _, text := range table.Notes {
		d.note("%s", text)
	}
	rows := 0
	for i, column := range table.Columns {
		if len(column.Shape) != 1 || i > 0 && column.Len() != rows {
			return nil, fmt.Errorf("%s: %s is not a column of draws like the others; give an array of objects, or arrays of one length",
				table.Name, prose.Printable(column.Name))
		}
		rows = column.Len()
	}
	index, err := f.findIndexColumns(table)
	if err != nil {
		return nil, err
	}
	names := longNames(table)
	var skipped []string
	repeats := map[string]int{}
	for _, column := range table.Columns {
		if isBookkeeping(column.Name) || column == names || slices.Contains(index, column) {
			continue
		}
		if column.IsText() {
			skipped = append(skipped, column.Name)
			continue
		}
		values, err := column.Numbers()
		if err != nil {
			return nil, err
		}
		name := column.Name
		if table.Headerless {
			name = "x" // named after its file, it would match no other
		}
		if strings.EqualFold(name, "chain") && f.chain == nil {
			d.note("the column %s is summarised as a variable; rename it .chain if it tells the chains apart", name)
		}
		f.keys, f.columns = append(f.keys, columnKey{name, repeats[name]}), append(f.columns, values)
		repeats[name]++
	}
	if len(f.keys) == 0 && rows > 0 {
		return nil, fmt.Errorf("%s has no column of numbers to summarise; give a CSV with one column a variable", table.Name)
	}
	if len(skipped) > 0 {
		d.note("text is not summarised: %s", prose.List(skipped, 3))
	}
	if names != nil {
		return f, f.widen(names)
	}
	f.spans = d.drawRows(table, rows)
	return f, nil
}

// isBookkeeping knows the columns that describe the sampler, not the target:
// slicer's, those of R's posterior, and Stan's other than its log density.
func isBookkeeping(name string) bool {
	switch name {
	case ".chain", ".iteration", ".draw", ".logp", ".evals", ".find", ".shrink", ".accept", ".divergent":
		return true
	}
	return strings.HasSuffix(name, "__") && name != "lp__"
}

// alignWith puts f's columns in the order of first's.
func (f *file) alignWith(first *file) error {
	for _, pair := range [][2]*file{{first, f}, {f, first}} {
		if names := pair[0].namesAbsentFrom(pair[1]); len(names) > 0 {
			return fmt.Errorf("the files have different columns: %s has %s, which %s lacks; summarise each model's draws separately",
				pair[0].name, prose.List(names, 3), pair[1].name)
		}
	}
	places := f.places()
	columns := make([][]float64, len(first.keys))
	for i, key := range first.keys {
		columns[i] = f.columns[places[key]]
	}
	f.keys, f.columns = first.keys, columns
	return nil
}

func (f *file) places() map[columnKey]int {
	places := make(map[columnKey]int, len(f.keys))
	for i, key := range f.keys {
		places[key] = i
	}
	return places
}

func (f *file) namesAbsentFrom(other *file) []string {
	var names []string
	places := other.places()
	for _, key := range f.keys {
		if _, found := places[key]; !found {
			names = append(names, key.name)
		}
	}
	return names
}
