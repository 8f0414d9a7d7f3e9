package target

import (
	"slices"

	"slicer/internal/dataset"
	"slicer/internal/formula"
)

// shareLabels gives one numbering to text columns that index one vector or are compared.
func (defs definitions) shareLabels(density formula.Source, inits []assignment, names *scope) {
	if !names.files.HasText() {
		return
	}
	sources := defs.sources(density, inits)
	used, _ := names.dataNames(sources) // compiling reports a syntax error
	var columns []*dataset.Column
	for _, name := range used {
		if c := names.files.Column(name); c != nil && !slices.Contains(columns, c) {
			columns = append(columns, c)
		}
	}
	if columns = names.files.GroupColumns(columns); len(columns) < 2 {
		return
	}
	ranks := map[string]int{}
	for _, d := range defs.params {
		ranks[d.name] = len(d.subscripts)
	}
	symbol := func(name string) formula.Symbol {
		if _, owned := names.owners[name]; !owned {
			if c := names.files.Column(name); c != nil {
				return formula.Symbol{Name: c.Name, Rank: len(c.Shape), IsGroups: slices.Contains(columns, c)}
			}
		}
		return formula.Symbol{Name: name, Rank: ranks[name]}
	}
	var named []formula.Derived
	for _, a := range slices.Concat(defs.sets, defs.derives) {
		named = append(named, formula.Derived{Name: a.name, Formula: a.value.source()})
	}
	for _, linked := range connected(columns, formula.SharedGroups(named, sources, symbol)) {
		if len(linked) > 1 {
			names.files.ShareLabels(linked)
		}
	}
}

// connected splits the columns into the sets that the pairs of names link. Each keeps their order.
func connected(columns []*dataset.Column, pairs [][2]string) [][]*dataset.Column {
	set := map[string]int{}
	for i, c := range columns {
		set[c.Name] = i
	}
	for _, pair := range pairs {
		if into, from := set[pair[0]], set[pair[1]]; into != from {
			for name := range set {
				if set[name] == from {
					set[name] = into
				}
			}
		}
	}
	sets := make([][]*dataset.Column, len(columns))
	for _, c := range columns {
		sets[set[c.Name]] = append(sets[set[c.Name]], c)
	}
	return sets
}
