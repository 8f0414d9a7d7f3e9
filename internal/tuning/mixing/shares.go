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
	slowest := math.Inf(1)
	for monitor := range m.monitors() {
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

func (m Measure) monitors() (count int) {
	for _, gains := range m.Gains {
		count = max(count, len(gains))
	}
	return count
}

// BestShares gives each kernel its floor, and deals out the rest of the work
// for the greatest Speed. A kernel with a floor of 0 gets nothing.
func (m Measure) BestShares(floors, work []float64) []float64 {
	m = m.slowestMonitors()
	spare := 1.0
	for _, floor := range floors {
		spare -= floor
	}
	// There are thousands of ways to deal, so speeds[k] keeps what the kernels before k give each monitor.
	speeds := make([][]float64, len(floors)+1)
	for k := range speeds {
		speeds[k] = make([]float64, max(m.monitors(), 1))
	}
	last := len(floors) - 1
	for last > 0 && floors[last] == 0 {
		last--
	}
	var best []float64
	fastest, shares := -1.0, slices.Clone(floors)
	var deal func(k, steps int)
	deal = func(k, steps int) {
		if k > last {
			if speed := vec.Min(speeds[k]); best == nil || speed > fastest {
				best, fastest = append(best[:0], shares...), speed
			}
			return
		}
		for taken := 0; taken <= steps && (taken == 0 || floors[k] > 0); taken++ {
			if k == last {
				taken = steps
			}
			shares[k] = floors[k] + spare*float64(taken)/shareSteps
			if m.Gains[k] == nil || shares[k] == 0 {
				copy(speeds[k+1], speeds[k])
			} else {
				vec.AddScaled(speeds[k+1], shares[k]/work[k], m.Gains[k], speeds[k])
			}
			deal(k+1, steps-taken)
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
