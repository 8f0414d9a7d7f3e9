package sampler

import "math"

// stepOut is the paper's SteppingOut.
//
// A window of more than MaxSteps widths is cut to Neal's random share of that
// many on each side. Every point of the uncut window would find the same uncut
// window, so choosing between the two valid rules by its size is valid too.
func (k *Kernel) stepOut(rng *Rand, width float64) {
	limit := math.MaxInt
	if k.MaxSteps > 0 {
		limit = k.MaxSteps
	}
	if room := largestWindow / width; room < float64(limit) {
		limit = max(int(room), 1)
	}
	leftSteps := k.stepsInside(k.ends[leftEnd].offset, -width, limit)
	rightSteps := k.stepsInside(k.ends[rightEnd].offset, width, limit)
	if leftSteps >= limit-rightSteps {
		k.move.Capped = true
		share := rng.IntN(limit)
		leftSteps, rightSteps = min(leftSteps, share), min(rightSteps, limit-1-share)
	}
	k.ends[leftEnd].offset -= float64(leftSteps) * width
	k.ends[rightEnd].offset += float64(rightSteps) * width
}

// stepsInside counts the steps that it takes to leave the slice, up to limit.
func (k *Kernel) stepsInside(from, step float64, limit int) int {
	for steps := range limit {
		if _, where := k.eval(from+float64(steps)*step, &k.move.Find); where == outside {
			return steps
		}
	}
	return limit
}
