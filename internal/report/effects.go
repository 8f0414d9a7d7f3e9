package report

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"slicer/internal/columns"
	"slicer/internal/diag"
)

// ManyElements is the length from which an array reads better as intervals on one axis than one element at a time.
const ManyElements = 10

// Effects are the elements of one array, for an interval plot.
type Effects struct {
	Name      string
	Positions []int // among all the variables
	Labels    []string
	Summaries []diag.Summary
}

// FindEffects picks out the arrays of many elements, and gives the positions of the
// other variables. summarise is given the positions of an array's elements.
func FindEffects(variables []diag.Variable, summarise func(positions []int) []diag.Summary) (effects []Effects, others []int) {
	for _, a := range columns.Arrays(diag.Names(variables)) {
		if len(a.Columns) < ManyElements {
			others = append(others, a.Columns...)
			continue
		}
		e := Effects{Name: a.Name, Positions: a.Columns, Summaries: summarise(a.Columns)}
		for _, index := range a.Indices {
			e.Labels = append(e.Labels, strings.Join(index, ","))
		}
		effects = append(effects, e)
	}
	slices.Sort(others)
	return effects, others
}

// Extremes gives all the elements in their own order, if there are at most so many.
// Otherwise it gives that many: the lowest and the highest medians, in rising order.
func (e Effects) Extremes(most int) Effects {
	if len(e.Labels) <= most {
		return e
	}
	order := make([]int, len(e.Labels))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(e.Summaries[a].Median, e.Summaries[b].Median) })
	order = slices.Delete(order, most/2, len(order)-(most-most/2))
	return Effects{e.Name, columns.Pick(e.Positions, order), columns.Pick(e.Labels, order), columns.Pick(e.Summaries, order)}
}

// HasInterval reports whether a summary has a finite 90% interval to draw.
func HasInterval(s diag.Summary) bool { return isFinite(s.Q5) && isFinite(s.Q95) }

// Range spans the intervals. It is 0 to 0 if there are none.
func (e Effects) Range() (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, s := range e.Summaries {
		if HasInterval(s) {
			low, high = min(low, s.Q5), max(high, s.Q95)
		}
	}
	if low > high {
		return 0, 0
	}
	return low, high
}
