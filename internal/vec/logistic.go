package vec

import (
	"math"

	"slicer/internal/special"
)

// A gradient needs a function and its slope, which here share one exponential.
// A slope is the derivative by x. It means nothing where the function is not finite.

// Log1pExpAndSlope is Log1pExp, and also sets slope[i] = 1 / (1 + exp(-x[i])).
func Log1pExpAndSlope(dst, slope, x []float64) { log1pExpAndSlope(dst, slope[:len(dst)], x[:len(dst)]) }

func log1pExpAndSlopeGo(dst, slope, x []float64) {
	for i, v := range x {
		odds := special.Exp(-math.Abs(v))
		dst[i], slope[i] = max(v, 0)+math.Log1p(odds), chance(v, odds)
	}
}

// chance is 1 / (1 + exp(-x)), given odds = exp(-|x|).
func chance(x, odds float64) float64 {
	if x < 0 {
		return odds / (1 + odds)
	}
	return 1 / (1 + odds)
}

// gapOdds is exp(-|gap|), and 0 for the gap of equal infinities.
func gapOdds(gap float64) float64 {
	if math.IsNaN(gap) {
		return 0
	}
	return special.Exp(-math.Abs(gap))
}

// LogAddExpAndSlope is LogAddExp, and also sets its slope.
func LogAddExpAndSlope(dst, slope, x, y []float64) {
	logAddExpAndSlope(dst, slope[:len(dst)], x[:len(dst)], y[:len(dst)])
}

func logAddExpAndSlopeGo(dst, slope, x, y []float64) {
	for i, v := range x {
		odds := gapOdds(v - y[i])
		dst[i], slope[i] = max(v, y[i])+math.Log1p(odds), chance(v-y[i], odds)
	}
}

// SumLog1pExpAndSlope is SumLog1pExp, and also sets the slope of each term.
func SumLog1pExpAndSlope(slope, x []float64) (total float64) {
	for start := 0; start < len(x); start += productRun {
		end := min(start+productRun, len(x))
		maxima, excess := log1pExpPartsAndSlope(slope[:len(x)][start:end], x[start:end])
		total += maxima + math.Log1p(excess)
	}
	return total
}

func log1pExpPartsAndSlopeGo(slope, x []float64) (maxima, excess float64) {
	for i, v := range x {
		odds := special.Exp(-math.Abs(v))
		maxima, excess, slope[i] = maxima+max(v, 0), grow(excess, odds), chance(v, odds)
	}
	return maxima, excess
}

// SumLogAddExpAndSlope is SumLogAddExp, and also sets the slope of each term.
func SumLogAddExpAndSlope(slope, x, y []float64) (total float64) {
	for start := 0; start < len(x); start += productRun {
		end := min(start+productRun, len(x))
		maxima, excess := logAddExpPartsAndSlope(slope[start:end], x[start:end], y[start:end])
		total += maxima + math.Log1p(excess)
	}
	return total
}

func logAddExpPartsAndSlopeGo(slope, x, y []float64) (maxima, excess float64) {
	for i, v := range x {
		odds := gapOdds(v - y[i])
		maxima, excess, slope[i] = maxima+max(v, y[i]), grow(excess, odds), chance(v-y[i], odds)
	}
	return maxima, excess
}

// SumBinaryLoss is Σ log(1 + exp(signs[i]*x[i])).
func SumBinaryLoss(x, signs []float64) (total float64) {
	for start := 0; start < len(x); start += productRun {
		end := min(start+productRun, len(x))
		maxima, excess := binaryLossParts(x[start:end], signs[start:end])
		total += maxima + math.Log1p(excess)
	}
	return total
}

func binaryLossPartsGo(x, signs []float64) (maxima, excess float64) {
	for i, v := range x {
		v *= signs[i]
		maxima, excess = maxima+max(v, 0), grow(excess, special.Exp(-math.Abs(v)))
	}
	return maxima, excess
}

// SumBinaryLossAndSlope is SumBinaryLoss, and also sets the slope of each term.
func SumBinaryLossAndSlope(slope, x, signs []float64) (total float64) {
	for start := 0; start < len(x); start += productRun {
		end := min(start+productRun, len(x))
		maxima, excess := binaryLossPartsAndSlope(slope[start:end], x[start:end], signs[start:end])
		total += maxima + math.Log1p(excess)
	}
	return total
}

func binaryLossPartsAndSlopeGo(slope, x, signs []float64) (maxima, excess float64) {
	for i, v := range x {
		v *= signs[i]
		odds := special.Exp(-math.Abs(v))
		maxima, excess, slope[i] = maxima+max(v, 0), grow(excess, odds), signs[i]*chance(v, odds)
	}
	return maxima, excess
}

// LogisticLoss sets dst[i] to LogisticLossOf the elements. dst must overlap no input.
func LogisticLoss(dst, x, hits, misses []float64) {
	logisticLoss(dst, x[:len(dst)], hits[:len(dst)], misses[:len(dst)])
}

func logisticLossGo(dst, x, hits, misses []float64) {
	for i, v := range x {
		dst[i], _ = LogisticLossOf(v, hits[i], misses[i])
	}
}

// LogisticLossAndSlope is LogisticLoss, and also sets its slope.
func LogisticLossAndSlope(dst, slope, x, hits, misses []float64) {
	logisticLossAndSlope(dst, slope[:len(dst)], x[:len(dst)], hits[:len(dst)], misses[:len(dst)])
}

func logisticLossAndSlopeGo(dst, slope, x, hits, misses []float64) {
	for i, v := range x {
		dst[i], slope[i] = LogisticLossOf(v, hits[i], misses[i])
	}
}

// LogisticLossOf is -hits*log(p) - misses*log(1-p) for p = 1 / (1 + exp(-x)), and its slope.
// A count of 0 wins over an infinite logarithm.
func LogisticLossOf(x, hits, misses float64) (loss, slope float64) {
	unlikely, likely, sign := misses, hits, 1.0
	if x < 0 {
		unlikely, likely, sign = hits, misses, -1
	}
	odds := special.Exp(-math.Abs(x))
	if loss = (hits + misses) * math.Log1p(odds); unlikely != 0 {
		loss += unlikely * math.Abs(x)
	}
	return loss, sign * (unlikely - likely*odds) / (1 + odds)
}
