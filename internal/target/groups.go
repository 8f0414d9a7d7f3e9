package target

import (
	"slices"
	"strings"

	"slicer/internal/dataset"
	"slicer/internal/formula"
)

// shareLabels gives one numbering to text columns that index one vector or are compared.
func (defs definitions) shareLabels(inits []assignment, names *scope) {
	sources := defs.sources(inits)
	hasFactor := slices.ContainsFunc(sources, func(src formula.Source) bool { return strings.Contains(src.Text, "factor") })
	if !names.files.HasText() && !hasFactor {
		return
	}
	used, _ := names.dataNames(sources, defs.functions) // compiling reports a syntax error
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
		// A vector that is indexed by label does not care how the groups are numbered.
		if !slices.ContainsFunc(d.subscripts, func(s span) bool { columns, _ := names.groups(s); return columns != nil }) {
			ranks[d.name] = len(d.subscripts)
		}
	}
	symbol := func(name string) formula.Symbol {
		if _, owned := names.owners[name]; !owned {
			if c := names.files.Column(name); c != nil {
				return formula.Symbol{Name: c.Name, Rank: len(c.Shape), IsGroups: slices.Contains(columns, c)}
			}
		}
		return formula.Symbol{Name: name, Rank: ranks[name]}
	}
	definitions := named(slices.Concat(defs.sets, defs.derives, defs.lets))
	for _, linked := range connected(columns, formula.SharedGroups(definitions, defs.functions, sources, symbol)) {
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
