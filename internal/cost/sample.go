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

// MeanCurve is Mean as a function of the width, made quick enough to draw by
// merging values within 2% of each other. It sorts the sample.
func MeanCurve(s Scheme, sliceWidths []float64) func(width float64) float64 {
	slices.Sort(sliceWidths)
	groups := cluster(sliceWidths, 1, 32)
	return func(width float64) (sum float64) {
		for _, g := range groups {
			sum += g.share * totalAtLog2(s, math.Log2(width)-g.octaves)
		}
		return sum
	}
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

// ExactWidth minimises Mean over all widths. It may reorder the sample.
func ExactWidth(s Scheme, sliceWidths []float64) float64 {
	start := GradientWidth(s, sliceWidths)
	if s == Step {
		return start // the surrogate is the cost, and it is convex
	}
	slices.Sort(sliceWidths)
	const perOctave = 16
	from, scan := scanWidths(s, cluster(sliceWidths, start, perOctave), perOctave)

	// Merging values this close moves the mean cost by less than 1e-5.
	fine := cluster(sliceWidths, start, 512)
	best := polishValleys(func(octaves float64) float64 {
		sum := 0.0
		for _, c := range fine {
			sum += c.share * totalAtLog2(s, octaves-c.octaves)
		}
		return sum
	}, scan, from, 1.0/perOctave)
	whole := math.Floor(best)
	return representable(math.Ldexp(start, int(whole)) * math.Exp2(best-whole))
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

// A group is a run of nearly equal slice widths, placed in octaves above a reference.
type group struct{ octaves, share float64 }

// cluster merges sorted widths that share a cell of a log grid.
func cluster(sorted []float64, reference, perOctave float64) []group {
	var groups []group
	origin := math.Log2(reference)
	for rest := sorted; len(rest) > 0; {
		cell := math.Floor((math.Log2(rest[0]) - origin) * perOctave)
		count, sum := 0, 0.0
		for ; count < len(rest); count++ {
			octaves := math.Log2(rest[count]) - origin
			if math.Floor(octaves*perOctave) != cell {
				break
			}
			sum += octaves
		}
		groups = append(groups, group{sum / float64(count), float64(count) / float64(len(sorted))})
		rest = rest[count:]
	}
	return groups
}

// scanWidths tabulates the mean cost on a log grid round the reference width,
// which minimises the convex surrogate. The cost is within δ of the surrogate,
// so once it has risen by 2δ in one direction it cannot come back down.
func scanWidths(s Scheme, groups []group, perOctave int) (from float64, scan []float64) {
	// Width and groups lie on one grid, so a table of the cost serves every pair.
	first := int(math.Floor(groups[0].octaves * float64(perOctave)))
	last := int(math.Floor(groups[len(groups)-1].octaves*float64(perOctave))) + 1
	lowest, highest := min(first, 0)-8*perOctave, max(last, 0)+8*perOctave
	table := make([]float64, highest-lowest+last-first+1)
	costAt := func(cells int) float64 {
		entry := &table[cells-(lowest-last)]
		if *entry == 0 {
			*entry = totalAtLog2(s, float64(cells)/float64(perOctave))
		}
		return *entry
	}
	meanAt := func(cell int) float64 {
		sum := 0.0
		for _, g := range groups {
			position := g.octaves * float64(perOctave)
			below := math.Floor(position)
			above := position - below
			sum += g.share * ((1-above)*costAt(cell-int(below)) + above*costAt(cell-int(below)-1))
		}
		return sum
	}
	ceiling := meanAt(0) + ExcessBound(s, Gradient, 0)
	cell := 0
	for ; cell >= lowest && (len(scan) == 0 || scan[len(scan)-1] <= ceiling); cell-- {
		scan = append(scan, meanAt(cell))
	}
	slices.Reverse(scan)
	from = float64(cell+1) / float64(perOctave)
	for cell = 1; cell <= highest && scan[len(scan)-1] <= ceiling; cell++ {
		scan = append(scan, meanAt(cell))
	}
	return from, scan
}
