package cost

import (
	"cmp"
	"math"
	"slices"
	"sync"
)

// Optimum is the ratio w/λ with the least total cost, and that cost.
func Optimum(s Scheme) (ratio float64, at Phases) {
	ratio = bestRatios[s]()
	return ratio, Expected(s, ratio)
}

var bestRatios = [...]func() float64{
	sync.OnceValue(func() float64 { return searchRatio(Step) }),
	sync.OnceValue(func() float64 { return searchRatio(Cache) }),
	sync.OnceValue(func() float64 { return searchRatio(Lazy) }),
}

// searchRatio covers [2^−6, 2^6]. The paper puts every optimum in that range.
func searchRatio(s Scheme) float64 {
	total := func(octaves float64) float64 { return Expected(s, math.Exp2(octaves)).Total() }
	const from, spacing, points = -6, 0.125, 97
	scan := make([]float64, points)
	for i := range scan {
		scan[i] = total(from + spacing*float64(i))
	}
	return math.Exp2(polishValleys(total, scan, from, spacing))
}

// polishValleys finds the least point of f, given its values on a grid that is
// fine enough to show every valley: the doubling costs ripple once an octave.
func polishValleys(f func(float64) float64, scan []float64, from, spacing float64) float64 {
	var valleys []int
	for i, value := range scan {
		if value <= scan[max(i-1, 0)] && value <= scan[min(i+1, len(scan)-1)] {
			valleys = append(valleys, i)
		}
	}
	slices.SortStableFunc(valleys, func(i, j int) int { return cmp.Compare(scan[i], scan[j]) })
	// No cost changes by more than this in an octave, so higher valleys cannot win.
	const steepest, maxValleys = 4, 12
	best, least := from, math.Inf(1)
	for _, i := range valleys[:min(len(valleys), maxValleys)] {
		if scan[i] > least+steepest*spacing {
			break
		}
		centre := from + spacing*float64(i)
		if at, value := goldenSection(f, centre-spacing, centre+spacing); value < least {
			best, least = at, value
		}
	}
	return best
}

func goldenSection(f func(float64) float64, low, high float64) (at, value float64) {
	const shrink = math.Phi - 1
	left, right := high-shrink*(high-low), low+shrink*(high-low)
	atLeft, atRight := f(left), f(right)
	for high-low > 1e-7 {
		if atLeft < atRight {
			high, right, atRight = right, left, atLeft
			left = high - shrink*(high-low)
			atLeft = f(left)
		} else {
			low, left, atLeft = left, right, atRight
			right = low + shrink*(high-low)
			atRight = f(right)
		}
	}
	return left, atLeft
}
