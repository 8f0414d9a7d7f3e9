package sampler

import "math"

// shrink is the paper's Shrinkage. It has no limit on tries: the window closes
// on the current point, which is always acceptable.
func (k *Kernel) shrink(rng *Rand) {
	low, high := k.left.offset, k.right.offset
	for {
		proposal := low + rng.Float64()*(high-low)
		if math.Abs(proposal) <= k.slice.Grain {
			k.move.LogP = k.slice.LogP
			return
		}
		logp, where := k.eval(proposal, &k.move.Shrink)
		if where == inside && (len(k.doublings) == 0 || k.acceptable(proposal)) {
			k.move.Offset, k.move.LogP = proposal, logp
			return
		}
		if proposal < 0 {
			low = proposal
		} else {
			high = proposal
		}
	}
}
