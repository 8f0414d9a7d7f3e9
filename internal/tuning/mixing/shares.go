package mixing

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"slicer/internal/vec"
)

// shareSteps is the fineness of the search over shares.
const shareSteps = 10

// Speed is how fast the slowest monitor is renewed, for each unit of work, if
// kernel k has shares[k] of the work and one of its steps costs work[k].
func (m Measure) Speed(shares, work []float64) float64 {
	monitors := 0
	for _, gains := range m.Gains {
		monitors = max(monitors, len(gains))
	}
	slowest := math.Inf(1)
	for monitor := range monitors {
		speed := 0.0
		for k, gains := range m.Gains {
			if gains != nil && shares[k] > 0 {
				speed += shares[k] * gains[monitor] / work[k]
			}
		}
		slowest = min(slowest, speed)
	}
	return slowest
}

// BestShares gives each kernel its floor, and deals out the rest of the work
// for the greatest Speed. A kernel with a floor of 0 gets nothing.
func (m Measure) BestShares(floors, work []float64) []float64 {
	m = m.slowestMonitors()
	spare := 1.0
	for _, floor := range floors {
		spare -= floor
	}
	var best []float64
	fastest, shares := -1.0, slices.Clone(floors)
	var deal func(k, steps int)
	deal = func(k, steps int) {
		if k == len(floors) {
			if speed := m.Speed(shares, work); steps == 0 && (speed > fastest || best == nil) {
				best, fastest = slices.Clone(shares), speed
			}
			return
		}
		for taken := 0; taken <= steps && (taken == 0 || floors[k] > 0); taken++ {
			if k < len(floors)-1 || taken == steps {
				shares[k] = floors[k] + spare*float64(taken)/shareSteps
				deal(k+1, steps-taken)
			}
		}
	}
	deal(0, shareSteps)
	return best
}

// slowestMonitors keeps the few that each kernel renews least, since only those can limit a mixture.
func (m Measure) slowestMonitors() Measure {
	const kept = 6
	var monitors []int
	for _, gains := range m.Gains {
		order := make([]int, len(gains))
		floats.Argsort(slices.Clone(gains), order)
		monitors = append(monitors, order[:min(len(order), kept)]...)
	}
	few := Measure{Gains: make([][]float64, len(m.Gains))}
	for k, gains := range m.Gains {
		if gains != nil {
			few.Gains[k] = make([]float64, len(monitors))
			vec.Gather(few.Gains[k], gains, monitors)
		}
	}
	return few
}
