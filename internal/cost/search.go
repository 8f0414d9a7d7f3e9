package cost

import (
	"math"
	"slices"
)

// ExactWidth minimises Mean over all widths. It may reorder the sample.
func ExactWidth(s Scheme, sliceWidths []float64) float64 {
	start := GradientWidth(s, sliceWidths)
	if s == Step {
		return start // the surrogate is the cost, and it is convex
	}
	slices.Sort(sliceWidths)
	const perOctave = 16
	coarse, total := cluster(sliceWidths, start, 2*perOctave), tabulated(s)
	meanAt := func(cell int) float64 { return coarse.mean(total, float64(cell)/perOctave) }

	// start minimises a convex surrogate, and the cost is within δ of that. So once
	// the cost has risen by 2δ in one direction, it cannot come back down.
	scan := []float64{meanAt(0)}
	ceiling := scan[0] + ExcessBound(s, Gradient, 0)
	for scan[len(scan)-1] <= ceiling {
		scan = append(scan, meanAt(-len(scan)))
	}
	slices.Reverse(scan)
	first := 1 - len(scan)
	for scan[len(scan)-1] <= ceiling {
		scan = append(scan, meanAt(first+len(scan)))
	}

	fine := cluster(sliceWidths, start, finePerOctave)
	if len(fine) <= finePerOctave { // few enough to afford the formula itself
		total = func(octaves float64) float64 { return totalAtLog2(s, octaves) }
	}
	best := polishValleys(func(octaves float64) float64 { return fine.mean(total, octaves) },
		scan, float64(first)/perOctave, 1.0/perOctave)
	whole := math.Floor(best)
	return representable(math.Ldexp(start, int(whole)) * math.Exp2(best-whole))
}

// Merging or interpolating on a grid this fine moves a cost by less than 1e-5.
const finePerOctave = 512

// tabulated is totalAtLog2 by interpolation in a table that fills as it is used.
func tabulated(s Scheme) func(octaves float64) float64 {
	if s == Step {
		return func(octaves float64) float64 { return totalAtLog2(s, octaves) }
	}
	// Past this many octaves either way, each further one adds a constant.
	const reach = 32
	narrowRise := shapeOf(s).slope * math.Ln2
	table := make([]float64, 2*reach*finePerOctave+2)
	entry := func(i int) float64 {
		if table[i] == 0 {
			table[i] = totalAtLog2(s, float64(i)/finePerOctave-reach)
		}
		return table[i]
	}
	return func(octaves float64) float64 {
		narrower, wider := max(math.Ceil(-reach-octaves), 0), max(math.Ceil(octaves-reach), 0)
		position := (octaves + narrower - wider + reach) * finePerOctave
		i := int(position)
		above := position - float64(i)
		return (1-above)*entry(i) + above*entry(i+1) + narrower*narrowRise + wider*2*math.Ln2
	}
}

// A group is a run of nearly equal slice widths, placed in octaves above a reference.
type group struct{ octaves, share float64 }

// cluster merges sorted widths that share a cell of a log grid.
func cluster(sorted []float64, reference, perOctave float64) groups {
	var merged groups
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
		merged = append(merged, group{sum / float64(count), float64(count) / float64(len(sorted))})
		rest = rest[count:]
	}
	return merged
}

type groups []group

// mean is the mean cost of the width that lies the given octaves above the reference.
func (gs groups) mean(total func(octaves float64) float64, octaves float64) (sum float64) {
	for _, g := range gs {
		sum += g.share * total(octaves-g.octaves)
	}
	return sum
}
