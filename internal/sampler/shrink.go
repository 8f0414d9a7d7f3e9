package sampler

import "math"

// shrink is the paper's Shrinkage. It has no limit on tries: the window closes
// on the current point, which is always acceptable.
func (k *Kernel) shrink(rng *Rand) {
	window := [2]float64{k.ends[0].offset, k.ends[1].offset}
	for {
		proposal := window[leftEnd] + rng.Float64()*(window[rightEnd]-window[leftEnd])
		if math.Abs(proposal) <= k.slice.Grain {
			k.move.LogP = k.slice.LogP
			return
		}
		logp, where := k.eval(proposal, &k.move.Shrink)
		if where == inside && (len(k.doublings) == 0 || k.acceptable(proposal)) {
			k.move.Offset, k.move.LogP = proposal, logp
			return
		}
		window[math.Float64bits(proposal)>>63] = proposal // the sign bit picks the end
	}
}
