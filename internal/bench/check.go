package bench

import (
	"fmt"
	"math"
	"slices"
)

// noiseAllowance is how many standard errors a measurement may lie past its limit.
// The errors come from 40 batch means, so a cost exactly at its limit fails with
// chance 3e-7, and the few hundred comparisons of a run with chance 1e-4.
const noiseAllowance = 6

// A Verdict is the outcome of one claim on one suite, shown by its worst case.
type Verdict struct {
	Claim string
	Suite Suite
	comparison
}

// A comparison asserts value ≤ limit, or value ≥ limit if atLeast.
type comparison struct {
	subject             string
	value, limit, noise float64
	atLeast             bool
}

// overshoot is positive if the comparison fails.
func (c comparison) overshoot() float64 {
	past := c.value - c.limit
	if c.atLeast {
		past = -past
	}
	if past -= noiseAllowance * c.noise; !math.IsNaN(past) {
		return past
	}
	return math.Inf(1)
}

// Holds reports whether every case of the claim passed.
func (v Verdict) Holds() bool { return v.overshoot() <= 0 }

func (v Verdict) String() string {
	value, bound, allowance := fmt.Sprintf("%.3f", v.value), "at most", ""
	if v.noise > 0 {
		allowance = " + noise"
		value += fmt.Sprintf(" ± %.3f", v.noise)
	}
	if v.atLeast {
		bound = "at least"
	}
	return fmt.Sprintf("%s: %s; worst is %s (%s), wanted %s %g%s", v.Suite, v.Claim, value, v.subject, bound, v.limit, allowance)
}

// Check tests every claim about the suites that the rows come from.
func Check(rows []Row) []Verdict {
	var verdicts []Verdict
	for _, suite := range GroupBy(rows, func(r Row) Suite { return r.Suite }) {
		for _, claim := range claims() {
			if slices.Contains(claim.suites, suite[0].Suite) {
				verdicts = append(verdicts, Verdict{claim.text, suite[0].Suite, worst(claim.test(suite))})
			}
		}
	}
	return verdicts
}

// worst is the comparison that fails by most; or if all pass, the one whose value
// is least favourable. With nothing to compare, the claim fails.
func worst(comparisons []comparison) comparison {
	if len(comparisons) == 0 {
		return comparison{subject: "no rows", value: math.NaN()}
	}
	failed := slices.ContainsFunc(comparisons, func(c comparison) bool { return c.overshoot() > 0 })
	badness := func(c comparison) float64 {
		if !failed {
			c.noise = 0
		}
		return c.overshoot()
	}
	found := comparisons[0]
	for _, c := range comparisons {
		if badness(c) > badness(found) {
			found = c
		}
	}
	return found
}

// GroupBy keeps the order in which the keys first appear.
func GroupBy[Item any, Key comparable](rows []Item, key func(Item) Key) [][]Item {
	var groups [][]Item
	index := map[Key]int{}
	for _, row := range rows {
		i, seen := index[key(row)]
		if !seen {
			i, index[key(row)] = len(groups), len(groups)
			groups = append(groups, nil)
		}
		groups[i] = append(groups[i], row)
	}
	return groups
}

func filter(rows []Row, keep func(Row) bool) []Row {
	return slices.DeleteFunc(slices.Clone(rows), func(r Row) bool { return !keep(r) })
}

// An estimate is a cost with its standard error.
type estimate struct{ value, noise float64 }

// pooled is the mean of independent rows, and NaN for none.
func pooled(rows []Row) estimate {
	var sum, variance float64
	for _, r := range rows {
		sum += r.steady
		variance += r.noise * r.noise
	}
	n := float64(len(rows))
	return estimate{sum / n, math.Sqrt(variance) / n}
}

func (e estimate) minus(other estimate) estimate {
	return estimate{e.value - other.value, math.Hypot(e.noise, other.noise)}
}

func (e estimate) over(other estimate) estimate {
	ratio := e.value / other.value
	return estimate{ratio, ratio * math.Hypot(e.noise/e.value, other.noise/other.value)}
}

func (e estimate) atMost(limit float64, subject string) comparison {
	return comparison{subject: subject, value: e.value, noise: e.noise, limit: limit}
}
