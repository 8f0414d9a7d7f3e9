package chain

import (
	"slices"

	"slicer/internal/vec"
)

// An extent is the box round some draws.
type extent struct {
	low, high []float64
	draws     int
}

// extentOf takes a column for each coordinate.
func extentOf(draws [][]float64) (e extent) {
	for _, column := range draws {
		e.low, e.high, e.draws = append(e.low, vec.Min(column)), append(e.high, vec.Max(column)), len(column)
	}
	return e
}

func (e *extent) add(z []float64) {
	if e.draws == 0 {
		*e = extent{slices.Clone(z), slices.Clone(z), 1}
		return
	}
	e.draws++
	for i, value := range z {
		e.low[i], e.high[i] = min(e.low[i], value), max(e.high[i], value)
	}
}

// excludes gives a coordinate along which a point lies well outside the box.
func (e *extent) excludes(z []float64) (int, bool) {
	for i, value := range z {
		if margin := (e.high[i] - e.low[i]) / 4; value < e.low[i]-margin || value > e.high[i]+margin {
			return i, true
		}
	}
	return 0, false
}
