package explore

import (
	"slices"

	"slicer/internal/vec"
)

// A Box is the range of each coordinate over some draws.
type Box struct {
	Low, High []float64
	Draws     int
}

// BoxOf takes a column for each coordinate.
func BoxOf(draws [][]float64) (b Box) {
	for _, column := range draws {
		b.Low, b.High, b.Draws = append(b.Low, vec.Min(column)), append(b.High, vec.Max(column)), len(column)
	}
	return b
}

// Add widens the box to hold a point.
func (b *Box) Add(z []float64) {
	if b.Draws == 0 {
		*b = Box{slices.Clone(z), slices.Clone(z), 1}
		return
	}
	b.Draws++
	for i, value := range z {
		b.Low[i], b.High[i] = min(b.Low[i], value), max(b.High[i], value)
	}
}

// excludes gives a coordinate along which a point lies well outside the box.
func (b *Box) excludes(z []float64) (int, bool) {
	for i, value := range z {
		if margin := (b.High[i] - b.Low[i]) / 4; value < b.Low[i]-margin || value > b.High[i]+margin {
			return i, true
		}
	}
	return 0, false
}
