package cost

import (
	"math"
	"slices"
)

// Mean is the exact expected cost of using one width on slices whose widths are
// drawn from the sample.
func Mean(s Scheme, width float64, sliceWidths []float64) float64 {
	sum := 0.0
	logWidth := math.Log2(width)
	for _, lambda := range sliceWidths {
		sum += totalAtLog2(s, logWidth-math.Log2(lambda))
	}
	return sum / float64(len(sliceWidths))
}

// totalAtLog2 is the total cost at ratio = 2^octaves, which need not fit a float.
func totalAtLog2(s Scheme, octaves float64) float64 {
	switch whole := math.Ceil(octaves); {
	case s != Step:
		return doubling(s, math.Exp2(whole-octaves), -int(whole)).Total()
	case octaves > 1000: // only shrinking still grows
		return 1 + 2*math.Ln2*octaves
	}
	return stepping(max(math.Exp2(octaves), math.SmallestNonzeroFloat64)).Total()
}

// MeanCurve is Mean as a function of the width, to about 1e-4, made quick enough
// to draw for a large sample. It sorts the sample.
func MeanCurve(s Scheme, sliceWidths []float64) func(width float64) float64 {
	slices.Sort(sliceWidths)
	groups, total := cluster(sliceWidths, 1, 32), tabulated(s)
	return func(width float64) float64 { return groups.mean(total, math.Log2(width)) }
}

// A Choice is the width that a rule picks for a sample of λ, and what it costs.
type Choice struct {
	Scheme       Scheme
	Rule         string // "oneshot", "gradient" or "exact"
	Width, Total float64
	// Excess is over the exact minimum, and Bound the most that the paper allows.
	Excess, Bound float64
}

// Choices compares the paper's two rules with the exact minimum, which is last.
// It may reorder the sample.
func Choices(s Scheme, sliceWidths []float64) []Choice {
	choose := func(rule string, width float64) Choice {
		return Choice{Scheme: s, Rule: rule, Width: width, Total: Mean(s, width, sliceWidths)}
	}
	exact := choose("exact", ExactWidth(s, sliceWidths))
	var choices []Choice
	for _, rule := range Rules() {
		c := choose(rule.String(), rule.Width(s, sliceWidths))
		if c.Total <= exact.Total { // a tie, to within the search's accuracy
			exact.Width, exact.Total = c.Width, c.Total
		}
		choices = append(choices, c)
	}
	for i, rule := range Rules() {
		choices[i].Excess, choices[i].Bound = choices[i].Total-exact.Total, ExcessBound(s, rule, exact.Total)
	}
	return append(choices, exact)
}
