package explore

import (
	"slices"

	"slicer/internal/vec"
)

// An extent is the box round some draws.
type Box struct {
	Low, High []float64
	Draws     int
}

// extentOf takes a column for each coordinate.
func BoxOf(draws [][]float64) (e Box) {
	for _, column := range draws {
		e.Low, e.High, e.Draws = append(e.Low, vec.Min(column)), append(e.High, vec.Max(column)), len(column)
	}
	return e
}

func (e *Box) Add(z []float64) {
	if e.Draws == 0 {
		*e = Box{slices.Clone(z), slices.Clone(z), 1}
		return
	}
	e.Draws++
	for i, value := range z {
		e.Low[i], e.High[i] = min(e.Low[i], value), max(e.High[i], value)
	}
}

// excludes gives a coordinate along which a point lies well outside the box.
func (e *Box) excludes(z []float64) (int, bool) {
	for i, value := range z {
		if margin := (e.High[i] - e.Low[i]) / 4; value < e.Low[i]-margin || value > e.High[i]+margin {
			return i, true
		}
	}
	return 0, false
}
