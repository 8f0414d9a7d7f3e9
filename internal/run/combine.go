package run

import (
	"cmp"
	"slices"

	"slicer/internal/chain"
	"slicer/internal/remark"
)

// Costs adds up the chains' costs: one for each method in each stage, warm-up first.
func (r Result) Costs() []chain.Cost {
	var totals []chain.Cost
	for _, outcome := range r.Chains {
		for _, cost := range outcome.Report.Costs {
			i := slices.IndexFunc(totals, func(total chain.Cost) bool {
				return total.Stage == cost.Stage && total.Method == cost.Method
			})
			if i < 0 {
				totals = append(totals, cost)
				continue
			}
			total := &totals[i]
			total.Updates += cost.Updates
			total.Evals += cost.Evals
			total.Find += cost.Find
			total.Shrink += cost.Shrink
			total.Accept += cost.Accept
		}
	}
	// A method that only a later chain used must still stand with its stage.
	stages := slices.Clone(totals)
	rank := func(cost chain.Cost) int {
		return slices.IndexFunc(stages, func(c chain.Cost) bool { return c.Stage == cost.Stage })
	}
	slices.SortStableFunc(totals, func(a, b chain.Cost) int { return cmp.Compare(rank(a), rank(b)) })
	return totals
}

// Remark is one kind of remark, as the first chain raised it.
type Remark struct {
	remark.Remark
	Chain  int // that chain's number
	Others int // how many more raised it
}

// Remarks lists each kind of remark once. A warning outranks a note of its kind.
func (r Result) Remarks() []Remark {
	var remarks []Remark
	for _, outcome := range r.Chains {
		for _, found := range outcome.Report.Remarks {
			i := slices.IndexFunc(remarks, func(seen Remark) bool { return seen.Kind() == found.Kind() })
			switch {
			case i < 0:
				remarks = append(remarks, Remark{Remark: found, Chain: outcome.Number})
			case found.Severity > remarks[i].Severity:
				remarks[i] = Remark{Remark: found, Chain: outcome.Number}
			case found.Severity == remarks[i].Severity && outcome.Number != remarks[i].Chain:
				remarks[i].Others++
			}
		}
	}
	return remarks
}
