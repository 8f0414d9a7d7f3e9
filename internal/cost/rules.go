package cost

import (
	"math"
	"slices"
)

// OneShotWidth is the paper's closed-form width for a sample of λ: a multiple of
// its mean for stepping out, and of a quantile for doubling. The sample must be
// positive and finite, and not empty. It may be reordered.
func OneShotWidth(s Scheme, sliceWidths []float64) float64 {
	if s == Step {
		return representable(1.2 * mean(sliceWidths))
	}
	shape := shapeOf(s)
	share := shape.slope / (shape.slope + 2)
	rank := int(math.Ceil(share*float64(len(sliceWidths)))) - 1
	return representable(shape.corner * orderStatistic(sliceWidths, rank))
}

// GradientWidth minimises the paper's smooth surrogate over a sample of λ, as
// OneShotWidth takes it. The paper descends the gradient; the problem is convex
// in log w, so Newton's method reaches the same width in a few passes.
func GradientWidth(s Scheme, sliceWidths []float64) float64 {
	width := OneShotWidth(s, sliceWidths)
	// The answer for a single λ is between λ and 4λ, so these enclose the answer.
	low, high := slices.Min(sliceWidths), representable(4*slices.Max(sliceWidths))
	if s == Step {
		low = width / 2.4 // half the mean; any less could overflow λ/w
	}
	const maxPasses, tolerance = 100, 1e-5 // the last step leaves an error near tolerance²
	lastStep := math.Inf(1)
	for range maxPasses {
		pull, stiffness := surrogateSlope(s, sliceWidths, width)
		step := pull / stiffness
		if math.Abs(step) < tolerance {
			return representable(width * math.Exp(step))
		}
		if pull > 0 {
			low = width
		} else {
			high = width
		}
		next := width * math.Exp(step)
		if !(next > low && next < high && math.Abs(step) < lastStep/2) {
			next, step = math.Sqrt(low)*math.Sqrt(high), (math.Log(high)-math.Log(low))/2
			if step < tolerance*tolerance {
				break
			}
		}
		width, lastStep = next, math.Abs(step)
	}
	return width
}

// surrogateSlope gives, up to one positive factor, minus the first derivative
// and the second derivative of the mean surrogate with respect to log w.
func surrogateSlope(s Scheme, sliceWidths []float64, width float64) (pull, stiffness float64) {
	count := float64(len(sliceWidths))
	if s == Step {
		for _, lambda := range sliceWidths {
			if x := lambda / width; x > 1e-30 {
				term := x * (1 + 2*math.Log1p(1/x))
				pull += term
				stiffness += term - 2*x/(1+x)
			}
		}
		return pull - 2*count, stiffness
	}
	shape := shapeOf(s)
	scaled := width / shape.bend
	for _, lambda := range sliceWidths {
		share := lambda / (lambda + scaled)
		pull += share
		stiffness += share * (1 - share)
	}
	return pull - 2*count/(shape.slope+2), stiffness
}

func representable(width float64) float64 {
	return min(max(width, math.SmallestNonzeroFloat64), math.MaxFloat64)
}

// mean divides first, so that the sum cannot overflow.
func mean(values []float64) float64 {
	share, sum := 1/float64(len(values)), 0.0
	for _, v := range values {
		sum += v * share
	}
	return sum
}

// orderStatistic returns what values[rank] would be after sorting, by quickselect.
func orderStatistic(values []float64, rank int) float64 {
	// Sorting ends the search on a short range, and bounds it on an unlucky order.
	for rounds := 0; len(values) > 12 && rounds < 64; rounds++ {
		first, middle, last := values[0], values[len(values)/2], values[len(values)-1]
		pivot := max(min(first, middle), min(max(first, middle), last))
		i, j := 0, len(values)-1
		for i <= j {
			for values[i] < pivot {
				i++
			}
			for values[j] > pivot {
				j--
			}
			if i <= j {
				values[i], values[j] = values[j], values[i]
				i, j = i+1, j-1
			}
		}
		switch {
		case rank <= j:
			values = values[:j+1]
		case rank >= i:
			values, rank = values[i:], rank-i
		default:
			return pivot
		}
	}
	slices.Sort(values)
	return values[rank]
}
