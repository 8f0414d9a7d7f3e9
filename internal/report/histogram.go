package report

import (
	"math"
	"slices"

	"slicer/internal/diag"
)

// Histogram counts one variable's finite draws in equal bins from Low to High.
type Histogram struct {
	Low, High    float64
	Whole        bool    // the draws are integers, and so is the width of a bin
	Counts       [][]int // by chain, then by bin
	Below, Above int     // draws out of range, in a heavy tail
	Total        int     // finite draws
}

// sampledPerBin sets how many draws are sorted to find the bulk: a coarse histogram needs only a rough range.
const sampledPerBin = 64

// NewHistogram uses at most maxBins bins, fewer for a few integers. Counts is nil if no draw is finite.
func NewHistogram(v diag.Variable, maxBins int) Histogram {
	h := Histogram{Low: math.Inf(1), High: math.Inf(-1), Whole: true}
	var sample []float64
	stride := v.Len()/(sampledPerBin*maxBins) + 1
	for _, chain := range v.Chains {
		for _, x := range chain {
			if !isFinite(x) {
				continue
			}
			if h.Total%stride == 0 {
				sample = append(sample, x)
			}
			h.Low, h.High, h.Whole, h.Total = min(h.Low, x), max(h.High, x), h.Whole && isCount(x), h.Total+1
		}
	}
	if h.Total == 0 {
		return h
	}
	h.trimTails(sample)
	bins := maxBins
	switch {
	case h.Whole:
		h.Low, h.High = math.Floor(h.Low), math.Ceil(h.High)
		width := math.Ceil((h.High - h.Low + 1) / float64(maxBins))
		bins = int(math.Ceil((h.High - h.Low + 1) / width))
		h.Low, h.High = h.Low-0.5, h.Low-0.5+width*float64(bins)
	case h.Low == h.High:
		bins = 1
	}
	h.count(v.Chains, bins)
	return h
}

// trimTails narrows the range so that a few far draws do not squeeze the rest
// into one bin. A normal is cut only past four standard deviations.
func (h *Histogram) trimTails(sample []float64) {
	slices.Sort(sample)
	low, high := diag.Quantile(sample, 0.05), diag.Quantile(sample, 0.95)
	if margin := 0.75*high - 0.75*low; margin > 0 {
		if h.Whole {
			margin = max(margin, 10)
		}
		h.Low, h.High = max(h.Low, low-margin), min(h.High, high+margin)
	}
}

func (h *Histogram) count(chains [][]float64, bins int) {
	for _, chain := range chains {
		counts := make([]int, bins)
		for _, x := range chain {
			switch {
			case !isFinite(x):
			case x < h.Low:
				h.Below++
			case x > h.High:
				h.Above++
			default:
				counts[min(int(Position(x, h.Low, h.High)*float64(bins)), bins-1)]++
			}
		}
		h.Counts = append(h.Counts, counts)
	}
}

// Pooled is the count of all chains in each bin.
func (h Histogram) Pooled() []int {
	pooled := make([]int, len(h.Counts[0]))
	for _, counts := range h.Counts {
		for bin, n := range counts {
			pooled[bin] += n
		}
	}
	return pooled
}

// Outside says what share of the draws is not shown, or is "" if it is under 0.1%.
func (h Histogram) Outside() string {
	share := float64(h.Below+h.Above) / float64(h.Total)
	if !(share >= 0.001) {
		return ""
	}
	return Rounded(100*share, 1).String() + "% beyond"
}

// Position is how far x lies from low to high, as 0 to 1, or the middle if they are equal.
func Position(x, low, high float64) float64 {
	switch span := high - low; {
	case span == 0:
		return 0.5
	case math.IsInf(span, 0):
		return (x/2 - low/2) / (high/2 - low/2)
	default:
		return (x - low) / span
	}
}

// Tick is a labelled point of an axis.
type Tick struct {
	Position float64 // 0 to 1
	Label    string
}

// Ticks picks round values from low to high, at any scale and offset, whose
// labels fit apart on an axis with room for so many characters.
func Ticks(low, high float64, whole bool, room int) []Tick {
	span := min(high-low, math.MaxFloat64)
	middle := low/2 + high/2
	fallback := []Tick{{0.5, Scaled(middle, span*10).String()}}
	if whole && isCount(middle) {
		fallback[0].Label = Scaled(middle, 0).String()
	}
	if !(span > 1e-14*math.Abs(middle) && span > 1e-300) {
		return fallback
	}
	for power := magnitude(span) - 1; power <= magnitude(span); power++ {
		for _, multiple := range []float64{1, 2, 5} {
			step := multiple * math.Pow10(power)
			if span/step > 10 || whole && step < 1 {
				continue
			}
			ticks, widest := ticksEvery(step, power, low, high)
			if len(ticks) < 2 {
				continue
			}
			if float64(widest+2) <= float64(room)*(step/span) {
				return ticks
			}
			// One tick gives no scale, so keep the two ends of a crowded axis.
			ends := []Tick{ticks[0], ticks[len(ticks)-1]}
			if float64(widest+2) <= float64(room)*(ends[1].Position-ends[0].Position) {
				fallback = ends
			}
		}
	}
	return fallback
}

func ticksEvery(step float64, power int, low, high float64) (ticks []Tick, widest int) {
	for k := math.Ceil(low / step); k*step <= high; k++ {
		label := "0"
		if k != 0 {
			label = string(appendToPower(nil, k*step, power))
		}
		ticks, widest = append(ticks, Tick{Position(k*step, low, high), label}), max(widest, len(label))
	}
	return ticks, widest
}
