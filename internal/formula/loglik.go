package formula

import (
	"errors"
	"slices"
	"strings"

	"slicer/internal/formula/graph"
	"slicer/internal/prose"
)

// likelihood is the log likelihood of some observations.
type likelihood struct {
	node *graph.Node
	text string // the left sides
	// If its elements stand for rows of the data, these are the rows, and table tells which columns share them.
	rows  []int
	table rowSet
}

// rowSet is the columns of one length in one file, or one constant.
type rowSet struct {
	file, constant string
	length         int
}

func (pr *prediction) logLikelihood() (roots []*graph.Node) {
	l := pr.l
	var sums []likelihood
	for _, next := range pr.likelihoods() {
		// Two outcomes on one row are one observation.
		if at := slices.IndexFunc(sums, func(s likelihood) bool { return s.rows != nil && next.rows != nil && s.table == next.table }); at >= 0 {
			sums[at] = l.addByRow(sums[at], next)
		} else {
			sums = append(sums, next)
		}
	}
	var parts []string
	count := 0
	for _, s := range sums {
		roots, parts, count = append(roots, s.node), append(parts, prose.Plural(s.node.Len, "row")+" of "+s.text), count+s.node.Len
	}
	if len(pr.observed) > 1 {
		l.note("log_lik holds %s", strings.Join(parts, ", then "))
	}
	if l.model.Density.Text != "" {
		l.note("log_lik holds only the observed statements, and not the formula at the end of the model")
	}
	pr.Outputs = []Predicted{{Output: Output{Name: "log_lik", Shape: []int{count}}}}
	return roots
}

// likelihoods has one for each observed statement. It leaves out data that no parameter has a say in,
// but not a part of a column that the model explains elsewhere, such as the start of a series.
func (pr *prediction) likelihoods() (kept []likelihood) {
	terms, explained := pr.predicted(), map[string]bool{}
	all := make([]likelihood, len(terms))
	for i, fitted := range terms {
		if all[i] = pr.likelihoodOf(fitted); !all[i].node.IsConst() && fitted.y.origin != nil {
			explained[fitted.y.origin.name] = true
		}
	}
	for i, t := range terms {
		if !all[i].node.IsConst() || t.y.origin != nil && explained[t.y.origin.name] {
			kept = append(kept, all[i])
		}
	}
	if len(kept) == 0 {
		refuse(errors.New("no observed statement depends on a parameter, so there is no likelihood; check the model"))
	}
	return kept
}

func (pr *prediction) likelihoodOf(fitted term) likelihood {
	l := pr.l
	defer pr.followRow(fitted)()
	t := l.lowerTerm(fitted.statement)
	each, o := l.pointwise(t, true), t.y.origin
	result := likelihood{node: each.node, text: t.leftText()}
	if o == nil || len(each.shape) > 1 {
		return result
	}
	column, _ := l.columns.Column(o.name)
	isWhole := o.element == nil && len(each.shape) == 1 && len(column.Shape) > 0 && column.Shape[0] == each.node.Len
	isPart := len(column.Shape) == 1 && each.node.Len == t.y.node.Len
	if !isWhole && !isPart {
		return result
	}
	rows := make([]int, each.node.Len)
	for i := range rows {
		rows[i] = o.at(i)
	}
	if len(distinctRows(rows)) < len(rows) {
		return result
	}
	if result.rows, result.table = rows, (rowSet{file: column.File, length: column.Shape[0]}); column.File == "" {
		result.table.constant = o.name
	}
	return result
}

func distinctRows(rows []int) []int { return slices.Compact(slices.Sorted(slices.Values(rows))) }

// addByRow has an element for each row that either has, in the order of the rows.
func (l *lowerer) addByRow(x, y likelihood) likelihood {
	rows := distinctRows(slices.Concat(x.rows, y.rows))
	spread := func(part likelihood) *graph.Node {
		elementOf := slices.Repeat([]int{len(part.rows)}, part.table.length) // a 0 after its own
		for i, row := range part.rows {
			elementOf[row] = i
		}
		return l.b.Take(l.b.Concat(part.node, l.b.Number(0)), len(rows), func(i int) int { return elementOf[rows[i]] })
	}
	word := " plus "
	if len(rows) == len(x.rows)+len(y.rows) {
		word = " and "
	}
	return likelihood{l.b.Apply(graph.Add, spread(x), spread(y)), x.text + word + y.text, rows, x.table}
}
