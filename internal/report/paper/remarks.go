package paper

import (
	"slices"

	"slicer/internal/remark"
	"slicer/internal/report"
)

// rowRemarks gathers what the chains behind a table's rows had to say, so that
// each kind of remark is printed once, with the rows that it is true of.
type rowRemarks []rowRemark

type rowRemark struct {
	remark.Remark // the first of its kind
	rows          []string
}

func (all *rowRemarks) add(row string, remarks []remark.Remark) {
	for _, found := range remarks {
		i := slices.IndexFunc(*all, func(r rowRemark) bool { return r.Kind() == found.Kind() && r.Severity == found.Severity })
		if i < 0 {
			*all = append(*all, rowRemark{found, []string{row}})
		} else if same := &(*all)[i]; !slices.Contains(same.rows, row) {
			same.rows = append(same.rows, row)
		}
	}
}

func (all rowRemarks) messages(join func(rows []string, separator string) string) (said report.Messages) {
	for _, r := range all {
		said.Add(r.Severity, "%s (with %s)", report.Remark(r.Remark), join(r.rows, ", "))
	}
	return said
}
