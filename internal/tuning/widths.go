package tuning

import "math"

// A Bin gives the width for log levels in (Low, High].
type Bin struct{ Low, High, Width float64 }

// widths is the paper's piecewise-constant w(u).
type widths struct {
	tops   []float64 // the highest level of each bin but the last
	values []float64

	// An even grid over the tops says which few bins to search, since a full
	// binary search costs as much as the rest of a cheap update.
	cellsPerLevel float64
	firstBin      []int32 // of each cell, and one more entry to close the last
}

const cellsPerBin = 32

func (w *widths) at(level float64) float64 {
	if len(w.tops) == 0 {
		return w.values[0]
	}
	cell := w.cell(level)
	low, high := int(w.firstBin[cell]), int(w.firstBin[cell+1])
	for low < high {
		if middle := (low + high) / 2; level > w.tops[middle] {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return w.values[low]
}

// cell never falls as the level rises, which is all that the search needs.
func (w *widths) cell(level float64) int {
	position, last := (level-w.tops[0])*w.cellsPerLevel, len(w.firstBin)-2
	switch {
	case position >= float64(last):
		return last
	case position > 0:
		return int(position)
	}
	return 0
}

// index rebuilds the grid after the bins have changed.
func (w *widths) index() {
	if len(w.tops) == 0 {
		return
	}
	cells := cellsPerBin * len(w.tops)
	w.cellsPerLevel = float64(cells) / math.Abs(w.tops[len(w.tops)-1]-w.tops[0])
	w.firstBin = append(w.firstBin[:0], make([]int32, cells+1)...)
	for _, top := range w.tops {
		w.firstBin[w.cell(top)+1]++
	}
	for cell := range cells {
		w.firstBin[cell+1] += w.firstBin[cell]
	}
}

func (w *widths) bins() []Bin {
	bins := make([]Bin, len(w.values))
	low := math.Inf(-1)
	for i, width := range w.values {
		high := math.Inf(1)
		if i < len(w.tops) {
			high = w.tops[i]
		}
		bins[i], low = Bin{low, high, width}, high
	}
	return bins
}
