package sampler

// largestWindow keeps every offset, and the difference of any two, finite.
// The number of doublings that it allows depends on the width alone, so it is
// Neal's limit p, and the update stays valid.
const largestWindow = 0x1p1020

// A doubling is one entry of the paper's cache: the end that was moved, which
// is now the midpoint of the window.
type doubling struct {
	middle   edge
	leftward bool
}

var outwards = [2]float64{rightEnd: 1, leftEnd: -1}

// double is the paper's Doubling and LazyDoubling. They differ only in which
// ends they evaluate, so from the same random numbers they find the same window.
func (k *Kernel) double(rng *Rand, width float64) {
	var coins uint64
	for ; ; width *= 2 {
		if len(k.doublings)%64 == 0 {
			coins = rng.Uint64()
		}
		end := coins & 1
		coins >>= 1

		moving, staying := &k.ends[end], &k.ends[end^1]
		if k.bothOutside(staying, moving, &k.move.Find) {
			return
		}
		if width > largestWindow/2 {
			k.move.Capped = true
			return
		}
		k.doublings = append(k.doublings, doubling{*moving, end == leftEnd})
		*moving = edge{offset: moving.offset + outwards[end]*width}
	}
}

// bothOutside reports whether neither end is in the slice. The lazy method
// stops as soon as it knows, and tries first the end that will be of use again.
func (k *Kernel) bothOutside(first, second *edge, count *int64) bool {
	lazy := k.Method == Lazy
	if first.place == unknown && (!lazy || second.place != inside) {
		k.locate(first, count)
	}
	if second.place == unknown && (!lazy || first.place == outside) {
		k.locate(second, count)
	}
	return first.place == outside && second.place == outside
}

// acceptable is the paper's Accept and LazyAccept, and Neal's test: could
// doubling from the proposal have found this window?
//
// The printed LazyAccept asks whether the window holds the old point after it
// has moved an end; Accept asks before. Asking before is what gives the paper's
// costs: the cached midpoint then serves at the halving where the points part.
func (k *Kernel) acceptable(proposal float64) bool {
	left, right := k.ends[leftEnd], k.ends[rightEnd]
	parted := false
	for i := len(k.doublings) - 1; i >= 0; i-- {
		middle := k.doublings[i].middle
		if parted {
			middle = edge{offset: left.offset + (right.offset-left.offset)/2}
		}
		moved, kept := &left, &right
		inLeftHalf := proposal < middle.offset
		if inLeftHalf {
			moved, kept = &right, &left
		}
		*moved = middle
		// A leftward doubling left the old point in the right half.
		parted = parted || inLeftHalf == k.doublings[i].leftward
		if !parted {
			continue // doubling went on from this very window
		}
		if k.Method == Neal {
			left.place, right.place = unknown, unknown
		}
		if k.bothOutside(kept, moved, &k.move.Accept) {
			return false
		}
	}
	return true
}
