package sampler

// Bounds bracket the two ends of the slice, as offsets from the old point:
// OuterLeft ≤ InnerLeft ≤ 0 ≤ InnerRight ≤ OuterRight.
type Bounds struct {
	OuterLeft, InnerLeft, InnerRight, OuterRight float64
}

// SliceWidth is the paper's estimate of λ, the mean of the inner and outer spans.
func (b Bounds) SliceWidth() float64 {
	return (b.InnerRight-b.InnerLeft)/2 + (b.OuterRight-b.OuterLeft)/2
}

func (k *Kernel) track(offset float64, where place) {
	b := &k.move.Bounds
	switch {
	case where == outside:
		k.outside = append(k.outside, offset)
	case offset < b.InnerLeft:
		b.InnerLeft = offset
	case offset > b.InnerRight:
		b.InnerRight = offset
	}
}

// closeBounds is the paper's GetBounds. Where no point beyond an inner bound
// was seen outside the slice, the end of the window stands in for one.
func (k *Kernel) closeBounds() {
	b := &k.move.Bounds
	b.OuterLeft, b.OuterRight = min(k.ends[leftEnd].offset, b.InnerLeft), max(k.ends[rightEnd].offset, b.InnerRight)
	for _, offset := range k.outside {
		if offset <= b.InnerLeft && offset > b.OuterLeft {
			b.OuterLeft = offset
		}
		if offset >= b.InnerRight && offset < b.OuterRight {
			b.OuterRight = offset
		}
	}
}
