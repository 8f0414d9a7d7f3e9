package loo

import (
	"math"
	"slices"

	"slicer/internal/vec"
)

// smooth replaces the largest of some sorted log weights, of which the last is 0, by quantiles of a
// generalised Pareto distribution fitted to them. It returns that distribution's shape: 0 if the
// tail is flat, and infinity if it cannot be fitted.
func smooth(logWeights []float64) (shape float64) {
	n := float64(len(logWeights))
	size := int(math.Ceil(min(n/5, 3*math.Sqrt(n))))
	tail, cutoff := logWeights[len(logWeights)-size:], math.Exp(logWeights[len(logWeights)-size-1])
	if tail[0] == 0 {
		return 0
	}
	excesses := make([]float64, size)
	for i, w := range tail {
		excesses[i] = math.Exp(w) - cutoff
	}
	// Ties at the cutoff, as discrete parameters give, say nothing of the tail's shape.
	first := slices.IndexFunc(excesses, func(x float64) bool { return x > 0 })
	if first < 0 {
		return 0
	}
	if excesses[quartile(size)] == 0 && cutoff > 0 {
		tail, excesses = tail[first:], excesses[first:]
	}
	shape, scale := fitPareto(excesses)
	if math.IsNaN(shape + scale) {
		return math.Inf(1)
	}
	for i := range tail {
		p := (float64(i) + 0.5) / float64(len(tail))
		tail[i] = min(0, math.Log(cutoff+scale*math.Expm1(-shape*math.Log1p(-p))/shape))
	}
	return shape
}

func quartile(n int) int { return max(0, (n+2)/4-1) }

// fitPareto is the estimate of Zhang and Stephens (2009) from sorted values, with the shape
// drawn towards 0.5 by a prior that is worth ten of them.
func fitPareto(x []float64) (shape, scale float64) {
	n := float64(len(x))
	shapeAt := func(theta float64) (sum float64) {
		for _, value := range x {
			sum += math.Log1p(-theta * value)
		}
		return sum / n
	}
	grid := make([]float64, 30+int(math.Sqrt(n)))
	profile := make([]float64, len(grid))
	for j := range grid {
		grid[j] = 1/x[len(x)-1] + (1-math.Sqrt(float64(len(grid))/(float64(j)+0.5)))/(3*x[quartile(len(x))])
		k := shapeAt(grid[j])
		profile[j] = n * (math.Log(-grid[j]/k) - k - 1)
	}
	theta, total := 0.0, vec.LogSumExp(profile)
	for j := range grid {
		theta += grid[j] * math.Exp(profile[j]-total)
	}
	shape = shapeAt(theta)
	return (n*shape + 5) / (n + 10), -shape / theta
}
