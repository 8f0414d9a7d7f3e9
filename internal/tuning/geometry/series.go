package geometry

import (
	"math"
	"slices"

	"slicer/internal/vec"
)

const (
	quartileSample = 64
	// The interquartile range of a normal, in standard deviations.
	normalIQR = 1.349
	// Values further out than this many robust standard deviations are clipped,
	// or one draw from a heavy tail would decide a fit.
	outlierLimit = 5
)

// Spread gives a median and a robust standard deviation, from an even subsample.
func Spread(series []float64) (median, sd float64) {
	var buffer [quartileSample]float64
	sample := buffer[:min(len(series), len(buffer))]
	for i := range sample {
		sample[i] = series[i*len(series)/len(sample)]
	}
	slices.Sort(sample)
	n := len(sample)
	sd = (sample[(3*n-1)/4] - sample[n/4]) / normalIQR
	if sd == 0 {
		sd = (sample[n-1] - sample[0]) / 2
	}
	return sample[n/2], sd
}

// winsorise clips the outliers of a series, removes its mean, and returns that mean.
func winsorise(series []float64) float64 {
	median, sd := Spread(series)
	limit := outlierLimit * sd
	for i, x := range series {
		if x -= median; x > limit {
			x = limit
		} else if x < -limit {
			x = -limit
		}
		series[i] = x
	}
	return median + centre(series)
}

// centre removes the mean of a series, and returns it.
func centre(series []float64) float64 {
	mean := vec.Sum(series) / float64(len(series))
	vec.AddScalar(series, series, -mean)
	return mean
}

// normalise gives a series mean 0 and length 1, or makes it all 0 if it is constant.
func normalise(series []float64) {
	centre(series)
	if length := math.Sqrt(vec.SumSquares(series)); length > 0 {
		vec.DivScalar(series, series, length)
	}
}

// EffectiveSize is Geyer's initial monotone estimate for one series of mean 0.
// It is at most the length of the series, and equals it for a constant series.
func EffectiveSize(series []float64) float64 {
	n := len(series)
	variance := vec.SumSquares(series)
	if !(variance > 0) {
		return float64(n)
	}
	time, previous := -1.0, math.Inf(1)
	for lag := 0; lag+1 < n; lag += 2 {
		pair := (vec.Dot(series[lag:], series) + vec.Dot(series[lag+1:], series)) / variance
		if pair <= 0 {
			break
		}
		previous = min(pair, previous)
		time += 2 * previous
	}
	return float64(n) / max(time, 1)
}
