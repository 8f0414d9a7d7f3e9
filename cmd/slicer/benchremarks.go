package main

import (
	"slices"

	"slicer/internal/chain"
)

// rowRemarks gathers what the chains behind a table's rows had to say, so that
// each kind of remark is printed once, with the rows that it is true of.
type rowRemarks []rowRemark

type rowRemark struct {
	chain.Remark // the first of its kind
	rows         []string
}

func (all *rowRemarks) add(row string, remarks []chain.Remark) {
	for _, remark := range remarks {
		i := slices.IndexFunc(*all, func(r rowRemark) bool { return r.Kind == remark.Kind && r.Warning == remark.Warning })
		if i < 0 {
			*all = append(*all, rowRemark{remark, []string{row}})
		} else if same := &(*all)[i]; !slices.Contains(same.rows, row) {
			same.rows = append(same.rows, row)
		}
	}
}

func (a *app) printRemarks(all rowRemarks, join func(rows []string, separator string) string) {
	for _, remark := range all {
		if rows := join(remark.rows, ", "); remark.Warning {
			a.warn("%s (with %s)", remark.Text, rows)
		} else {
			a.note("%s (with %s)", remark.Text, rows)
		}
	}
}
