package diag

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
)

// workspace holds one variable's draws in order, and buffers that the next variable reuses.
type workspace struct {
	scores *scoreTables
	sorted []float64
	order  []uint64 // the low half of order[i] is where sorted[i] stands in the pooled chains
	spare  []uint64
	series []float64 // the pooled chains while sorting, then whichever series is being measured
	ranked []float64 // the split chains' values, ascending
	places []uint32  // where ranked[i] stands in the split chains
}

func resize[T float64 | uint32 | uint64](buf *[]T, n int) []T {
	*buf = slices.Grow((*buf)[:0], n)[:n]
	return *buf
}

// load pools and sorts chains that hold at least one draw and no NaN.
func (w *workspace) load(chains [][]float64) {
	pooled := resize(&w.series, Variable{Chains: chains}.Len())[:0]
	for _, chain := range chains {
		pooled = append(pooled, chain...)
	}
	order := resize(&w.order, len(pooled))
	low, high := uint64(math.MaxUint64), uint64(0)
	for i, x := range pooled {
		order[i] = orderedBits(x)
		low, high = min(low, order[i]), max(high, order[i])
	}
	// The leading 32 bits of the range settle nearly every comparison, and leave room for the index.
	shift := max(0, bits.Len64(high-low)-32)
	for i, key := range order {
		order[i] = (key-low)>>shift<<32 | uint64(i)
	}
	w.sortByKey()
	order = w.order
	for start := 0; start < len(order); {
		end := start + 1
		for end < len(order) && order[end]>>32 == order[start]>>32 {
			end++
		}
		if end-start > 1 {
			slices.SortFunc(order[start:end], func(a, b uint64) int {
				return cmp.Compare(pooled[uint32(a)], pooled[uint32(b)])
			})
		}
		start = end
	}
	sorted := resize(&w.sorted, len(pooled))
	for i, entry := range order {
		sorted[i] = pooled[uint32(entry)]
	}
}

// orderedBits maps floats to integers that sort the same way.
func orderedBits(x float64) uint64 {
	raw := math.Float64bits(x)
	return raw ^ (uint64(int64(raw)>>63) | 1<<63)
}

// sortByKey is a radix sort of w.order by its high 32 bits.
func (w *workspace) sortByKey() {
	const digitBits, mask = 11, 1<<11 - 1
	if len(w.order) < 256 {
		slices.Sort(w.order)
		return
	}
	resize(&w.spare, len(w.order))
	for shift := 32; shift < 64; shift += digitBits {
		var starts [mask + 1]uint32
		from, to := w.order, w.spare
		for _, entry := range from {
			starts[entry>>shift&mask]++
		}
		total := uint32(0)
		for digit, count := range &starts {
			starts[digit] = total
			total += count
		}
		for _, entry := range from {
			digit := entry >> shift & mask
			to[starts[digit]] = entry
			starts[digit]++
		}
		w.order, w.spare = to, from
	}
}

func (w *workspace) finite() bool {
	return !math.IsInf(w.sorted[0], 0) && !math.IsInf(w.sorted[len(w.sorted)-1], 0)
}
