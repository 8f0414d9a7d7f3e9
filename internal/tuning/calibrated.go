package tuning

import (
	"math"
	"sync"

	"slicer/internal/cost"
	"slicer/internal/sampler"
)

// The calibrated rule treats λ as missing data. An update brackets each end of
// its slice, and the old point was uniform on the slice, so the likelihood of λ is
//
//	(how many ways two ends in their brackets can be λ apart) / λ,
//
// a trapezoid over λ. The rule fits a histogram of log λ to a bin's likelihoods
// by EM, and takes the width whose exact cost is least under that histogram.
// The paper's rules use the trapezoid's centre, which is biased and noisy.

const (
	cellsPerOctave = 4
	// The histogram spans 16 octaves each side of the gradient rule's width. Further
	// out the cost is linear in log λ, so moving a slice in does not move the best width.
	halfSpan  = 16 * cellsPerOctave
	spanCells = 2*halfSpan + 1
	// A likelihood is cut to its top six octaves, which rarely drops anything.
	maxCells = 6 * cellsPerOctave
	// Stopping EM early keeps the histogram smooth when a bin is small.
	emRounds = 4
	// The best width is sought within three octaves of the gradient rule's.
	searchCells = 3 * cellsPerOctave
)

// A bracket is the shape of an update's bounds, in units of its SliceWidth: the
// span known to be in the slice, and the narrower of the two gaps beside it.
type bracket struct{ inner, gap float32 }

func bracketOf(b sampler.Bounds) bracket {
	width := b.SliceWidth()
	if !(width > 0) {
		return bracket{inner: 1}
	}
	gap := min(b.InnerLeft-b.OuterLeft, b.OuterRight-b.InnerRight)
	return bracket{float32((b.InnerRight - b.InnerLeft) / width), float32(gap / width)}
}

// below is the share of the trapezoid that lies below lambda. The trapezoid is
// centred on 1.
func (b bracket) below(lambda float64) float64 {
	past, half, gap := 1-float64(b.inner)-math.Abs(lambda-1), 1-float64(b.inner), float64(b.gap)
	tail := 0.0
	switch {
	case past <= 0:
	case past < gap:
		tail = past * past / (2 * gap * (2*half - gap))
	default:
		tail = (past - gap/2) / (2*half - gap)
	}
	if lambda > 1 {
		return 1 - tail
	}
	return tail
}

// A calibrator holds the scratch space of the calibrated rule.
type calibrator struct {
	likelihoods []float64 // of every record, one after another
	spans       []cellSpan
}

// A cellSpan is the run of histogram cells that one likelihood covers.
type cellSpan struct{ first, count int32 }

type histogram [spanCells]float64

// width refines start, the gradient rule's width for the bin.
func (c *calibrator) width(scheme cost.Scheme, bin []record, start float64) float64 {
	c.likelihoods, c.spans = c.likelihoods[:0], c.spans[:0]
	for _, r := range bin {
		c.add(r.bracket, r.sliceWidth/start)
	}
	var shares histogram
	for i := range shares {
		shares[i] = 1
	}
	for range emRounds {
		shares = c.refit(&shares)
	}
	return start * math.Exp2(cheapestCell(scheme, &shares)/cellsPerOctave)
}

// add appends the likelihood of a bracket centred on the given multiple of start.
func (c *calibrator) add(b bracket, centre float64) {
	edges := cellEdges()
	centre = min(max(centre, edges[1]), edges[spanCells-cellsPerOctave-1])
	outer, inner := centre*(2-float64(b.inner)), centre*float64(b.inner)
	last := min(int(math.Log2(outer)*cellsPerOctave+halfSpan+0.5), spanCells-1)
	first := last
	for first > 0 && last-first+1 < maxCells && edges[first] > inner {
		first--
	}
	c.spans = append(c.spans, cellSpan{int32(first), int32(last - first + 1)})
	before := 0.0
	for cell := first; cell <= last; cell++ {
		upTo := 1.0
		if cell < last {
			upTo = b.below(edges[cell+1] / centre)
		}
		// One 1/λ is the likelihood's; the other is the width of the cell.
		c.likelihoods = append(c.likelihoods, (upTo-before)/(edges[cell]*edges[cell]))
		before = upTo
	}
}

// refit is one round of EM: the sum of the records' posteriors under prior.
func (c *calibrator) refit(prior *histogram) (sum histogram) {
	rest := c.likelihoods
	for _, span := range c.spans {
		likelihood := rest[:span.count]
		rest = rest[span.count:]
		weights, into := prior[span.first:][:span.count], sum[span.first:][:span.count]
		evidence := 0.0
		for i, l := range likelihood {
			evidence += l * weights[i]
		}
		scale := 1 / evidence
		for i, l := range likelihood {
			into[i] += l * weights[i] * scale
		}
	}
	return sum
}

// cheapestCell is the best width, in cells above the histogram's middle.
func cheapestCell(scheme cost.Scheme, shares *histogram) float64 {
	table := &costTables()[scheme]
	var totals [2*searchCells + 1]float64
	for cell, share := range shares {
		if share > 0 {
			for i, each := range table[spanCells-1-cell:][:len(totals)] {
				totals[i] += share * each
			}
		}
	}
	best := 1
	for i := 2; i < len(totals)-1; i++ {
		if totals[i] < totals[best] {
			best = i
		}
	}
	// The vertex of the parabola through the best cell and its neighbours.
	left, right := totals[best-1]-totals[best], totals[best+1]-totals[best]
	shift := 0.0
	if left >= 0 && right >= 0 && left+right > 0 {
		shift = (left - right) / (left + right) / 2
	}
	return float64(best-searchCells) + shift
}

// cellEdges holds the lower end of each cell, as a multiple of the middle cell's centre.
var cellEdges = sync.OnceValue(func() *histogram {
	var edges histogram
	for cell := range edges {
		edges[cell] = math.Exp2((float64(cell-halfSpan) - 0.5) / cellsPerOctave)
	}
	return &edges
})

// costTables holds each scheme's cost at every ratio that the search can meet.
var costTables = sync.OnceValue(func() *[cost.Lazy + 1][spanCells + 2*searchCells]float64 {
	var tables [cost.Lazy + 1][spanCells + 2*searchCells]float64
	for _, scheme := range cost.Schemes() {
		for i := range tables[scheme] {
			ratio := math.Exp2(float64(i-halfSpan-searchCells) / cellsPerOctave)
			tables[scheme][i] = cost.Expected(scheme, ratio).Total()
		}
	}
	return &tables
})
