package diag

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
)

// workspace holds one variable's draws in order, and buffers that the next variable reuses.
type workspace struct {
	scores      *scoreTables
	pooled      ranking // all the draws; a place is one in the chains laid end to end
	halved      ranking // without the middle draws of odd chains; a place is one in a split
	odd, folded ranking // buffers

	entries, spare []uint64  // a key above a place
	series         []float64 // the pooled chains while sorting, then whichever series is being measured
}

// A ranking is values in ascending order, and the place that each came from.
type ranking struct {
	values []float64
	places []uint32
}

func (r *ranking) resize(n int) ([]float64, []uint32) {
	return resize(&r.values, n), resize(&r.places, n)
}

func resize[T float64 | uint32 | uint64](buf *[]T, n int) []T {
	*buf = slices.Grow((*buf)[:0], n)[:n]
	return *buf
}

// load pools and sorts chains that hold at least one draw and no NaN.
//
// It sorts by short keys that rise with the draws and are spread about evenly, which
// takes two or three passes of a radix sort. Then it orders the few draws that share a key.
func (w *workspace) load(chains [][]float64) {
	draws := resize(&w.series, Variable{Chains: chains}.Len())[:0]
	for _, chain := range chains {
		draws = append(draws, chain...)
	}
	const spareBits = 5 // about one draw in 2^5 shares its key
	keyBits := min(bits.Len(uint(len(draws)))+spareBits, 32)
	w.makeKeys(draws, keyBits)
	w.sortByKey(keyBits)

	entries := w.entries
	values, places := w.pooled.resize(len(entries))
	previous := math.Inf(-1)
	for i := 0; i < len(entries); i++ {
		place := uint32(entries[i])
		if values[i], places[i] = draws[place], place; values[i] < previous {
			i = w.sortSameKey(i, draws)
		}
		previous = values[i]
	}
}

// makeKeys squashes each draw by d/(|d|+s), where d is its distance from the middle of
// a small sample and s is that sample's spread. Every step is monotone even after rounding.
func (w *workspace) makeKeys(draws []float64, keyBits int) {
	var sample [9]float64
	for i := range sample {
		sample[i] = min(max(draws[(2*i+1)*len(draws)/(2*len(sample))], -math.MaxFloat64/4), math.MaxFloat64/4)
	}
	slices.Sort(sample[:])
	middle, spread := sample[4], max((sample[7]-sample[1])/2, math.SmallestNonzeroFloat64)
	half := int64(1) << (keyBits - 1)
	reach := float64(half - 1)
	entries := resize(&w.entries, len(draws))
	for i, x := range draws {
		d := x - middle
		size, sign := int64(reach*(1-spread/(math.Abs(d)+spread))), int64(math.Float64bits(d))>>63
		entries[i] = uint64(half+(size^sign)-sign)<<32 | uint64(i)
	}
}

// mostBits bounds a digit of the radix sort, so that its counts stay in the first cache.
const mostBits = 11

// sortByKey is a radix sort of w.entries.
func (w *workspace) sortByKey(keyBits int) {
	passes := (keyBits + mostBits - 1) / mostBits
	digitBits := (keyBits + passes - 1) / passes
	resize(&w.spare, len(w.entries))
	for pass := range passes {
		sortByDigit(w.spare, w.entries, 32+pass*digitBits, digitBits)
		w.entries, w.spare = w.spare, w.entries
	}
}

// sortByDigit is a stable counting sort by so many bits, from bit shift up.
func sortByDigit(to, from []uint64, shift, digitBits int) {
	var starts [1 << mostBits]uint32
	shift, mask := shift&63, (uint64(1)<<digitBits-1)&(1<<mostBits-1) // these masks spare the loops their checks
	for _, entry := range from {
		starts[entry>>shift&mask]++
	}
	total := uint32(0)
	for digit, count := range starts[:mask+1] {
		starts[digit] = total
		total += count
	}
	for _, entry := range from {
		start := &starts[entry>>shift&mask]
		to[*start] = entry
		*start++
	}
}

// sortSameKey orders the draws that have the key of entry i, and returns the last of them.
func (w *workspace) sortSameKey(i int, draws []float64) int {
	entries, key := w.entries, w.entries[i]>>32
	start, end := i, i+1
	for start > 0 && entries[start-1]>>32 == key {
		start--
	}
	for end < len(entries) && entries[end]>>32 == key {
		end++
	}
	slices.SortFunc(entries[start:end], func(a, b uint64) int { return cmp.Compare(draws[uint32(a)], draws[uint32(b)]) })
	for k := start; k < end; k++ {
		place := uint32(entries[k])
		w.pooled.values[k], w.pooled.places[k] = draws[place], place
	}
	return end - 1
}

func (w *workspace) finite() bool {
	sorted := w.pooled.values
	return !math.IsInf(sorted[0], 0) && !math.IsInf(sorted[len(sorted)-1], 0)
}
