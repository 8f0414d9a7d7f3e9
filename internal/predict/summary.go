package predict

import (
	"cmp"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"slicer/internal/diag"
)

// Summariser gathers each column's moments and quantiles without keeping the rows.
// The quantiles are exact until the first level is full. Then each full level is sorted and passes
// evenly spaced values up to the next, as in Karnin, Lang and Liberty's sketch.
type Summariser struct {
	rows           int
	means, squares []float64 // Welford's
	levels         []*level
	random         *rand.Rand
}

// level holds up to size values of each column, column after column.
type level struct {
	values      []float64
	size, count int
	weight      int // the rows that each value stands for
}

// Sizes of the levels, which are powers of two.
const (
	mostExact   = 4096
	leastExact  = 128
	mostPassed  = 256
	exactBudget = 1 << 22 // values in the first level
)

// MaxSummarised is the most columns to summarise: about 250 MB a level.
const MaxSummarised = 250_000

// NewSummariser takes rows of the given width.
func NewSummariser(width int) *Summariser {
	size := max(leastExact, min(mostExact, 1<<bits.Len(uint(exactBudget/width))/2))
	return &Summariser{
		means: make([]float64, width), squares: make([]float64, width), random: rand.New(rand.NewPCG(1, 2)),
		levels: []*level{{values: make([]float64, width*size), size: size, weight: 1}},
	}
}

// Add takes one row.
func (s *Summariser) Add(row []float64) {
	s.makeRoom(0)
	first := s.levels[0]
	s.rows++
	for i, x := range row {
		first.values[i*first.size+first.count] = x
		before := x - s.means[i]
		s.means[i] += before / float64(s.rows)
		s.squares[i] += before * (x - s.means[i])
	}
	first.count++
}

// makeRoom empties a full level into the next.
func (s *Summariser) makeRoom(at int) {
	from := s.levels[at]
	if from.count < from.size {
		return
	}
	passed := min(mostPassed, from.size/2)
	stride := from.size / passed
	if at+1 == len(s.levels) {
		s.levels = append(s.levels, &level{values: make([]float64, len(s.means)*2*passed), size: 2 * passed, weight: from.weight * stride})
	}
	s.makeRoom(at + 1)
	to := s.levels[at+1]
	for i := range s.means {
		column, offset := from.values[i*from.size:][:from.size], s.random.IntN(stride)
		slices.Sort(column)
		for k := range passed {
			to.values[i*to.size+to.count+k] = column[k*stride+offset]
		}
	}
	from.count, to.count = 0, to.count+passed
}

type weighted struct {
	value  float64
	weight int
}

// Summaries describes each column. What needs the order of the draws, such as ESS, is left out.
func (s *Summariser) Summaries(names []string) []diag.Summary {
	summaries := make([]diag.Summary, len(names))
	var held []weighted
	for i, name := range names {
		held = held[:0]
		for _, l := range s.levels {
			for _, x := range l.values[i*l.size:][:l.count] {
				held = append(held, weighted{x, l.weight})
			}
		}
		slices.SortFunc(held, func(a, b weighted) int { return cmp.Compare(a.value, b.value) })
		summaries[i] = diag.Summary{
			Name: name, Mean: s.means[i], SD: math.Sqrt(s.squares[i] / float64(s.rows-1)),
			Q5: s.quantile(held, 0.05), Median: s.quantile(held, 0.5), Q95: s.quantile(held, 0.95),
		}
	}
	return summaries
}

// quantile interpolates between ranks, as R does by default.
func (s *Summariser) quantile(sorted []weighted, p float64) float64 {
	if len(sorted) == 0 || math.IsNaN(sorted[0].value) {
		return math.NaN()
	}
	at := func(rank int) float64 {
		for _, w := range sorted {
			if rank -= w.weight; rank < 0 {
				return w.value
			}
		}
		return sorted[len(sorted)-1].value
	}
	rank, fraction := math.Modf(p * float64(s.rows-1))
	low, high := at(int(rank)), at(int(rank)+1)
	if low == high || fraction == 0 {
		return low
	}
	return (1-fraction)*low + fraction*high
}
