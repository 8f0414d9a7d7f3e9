package tuning

import (
	"math"

	"slicer/internal/cost"
)

// calibratedWidth infers λ from the jumps. On a contiguous slice a jump is the
// difference of two uniform points, so its mean log is log λ - 3/2.
func calibratedWidth(scheme cost.Scheme, bin []record) float64 {
	sum := 0.0
	for _, r := range bin {
		if r.jump > 0 {
			sum += math.Log(r.jump) + 1.5
		} else {
			sum += math.Log(r.sliceWidth)
		}
	}
	ratio, _ := cost.Optimum(scheme)
	return ratio * math.Exp(sum/float64(len(bin)))
}
