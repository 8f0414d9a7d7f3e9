package cost

import (
	"math"
	"sync"
)

// This file is the exact cost of lazy doubling. docs/lazy-cost.md derives it, with
// the same symbols. A window of level k has width g = 2^k·w, and every length
// below is in units of the current level's g.

// Beyond this many certain doublings the cost is linear in their number, to
// rounding: each adds 1/3 to find and 1/2 to accept.
const linearFrom = 56

// lazyFindAndAccept is the cost of the two phases at λ/w = c·2^n.
func lazyFindAndAccept(n int, c float64) (find, accept float64) {
	if n == 0 {
		return 2 + c, 0
	}
	if n > linearFrom {
		extra := float64(n - linearFrom)
		find, accept, n = extra/3, extra/2, linearFrom
	}
	// From level n+2 on, each term is half of the one before, so the sum ends
	// by counting that level twice.
	x := math.Ldexp(c, n)
	for k := 0; k <= n+2; k++ {
		weight := 1.0
		if k == n+2 {
			weight = 2
		}
		find += weight * findAtLevel(k, x)
		accept += weight * acceptPartingAt(k, x)
		x /= 2
	}
	return find, accept
}

// bothUnknown is q_k: the chance that neither end of a level-k window has been
// evaluated when the window is made, given that both ends are in the slice.
func bothUnknown(k int) float64 {
	swing := 2.0 / 3 / float64(uint64(1)<<k)
	if k%2 == 1 {
		return 1.0/3 - swing
	}
	return 1.0/3 + swing
}

// innerUnknown is M_k(y): the mass of windows that cross one edge of the slice,
// reach at most y into it, and are made with their inner end not evaluated.
func innerUnknown(k int, y float64) float64 {
	if k == 0 {
		return y * y / 2
	}
	past := max(y-0.5, 0)
	return past * (bothUnknown(k) + past) / 2
}

// findAtLevel is the expected number of evaluations that doubling makes on its
// level-k window, plus those on the next window if that one covers the slice.
func findAtLevel(k int, x float64) float64 {
	reach, inside := min(x, 1), max(x-1, 0)
	evals := bothUnknown(k)*inside + 3*innerUnknown(k, reach)
	if k > 0 {
		evals -= innerUnknown(k-1, max(2*reach-1, 0)) / 4
	}
	if inside < reach {
		evals += reach*reach - inside*inside - innerUnknown(k, reach) + innerUnknown(k, inside)
	}
	return evals / x
}

// acceptPartingAt is the expected cost of the acceptance test, over the updates
// whose old and new points lie in neighbouring halves of level k. The shared
// end is a from the slice's edge on the old point's side and b = x − a from the other.
func acceptPartingAt(k int, x float64) float64 {
	oneKnown, bothKnown := float64(k)/2, float64(max(k-1, 0))/2
	midKnown := bothUnknown(k + 1)

	// a < 1 and b > 1.
	a := min(max(x-1, 0), 1)
	evals := bothKnown * a * a / 2

	// a < 1 and b < 1.
	reach := min(x, 1)
	crossing := descent(k, reach).minus(descent(k, a))
	evals += x*crossing.area - crossing.moment

	// a > 1 and b > 1. The far end is known with chance 1/4, or 1/2 where a < 3.
	if span := x - 2; span > 0 {
		farUnknown := 0.75*span - 0.25*min(span, 2)
		evals += midKnown*span*(oneKnown+bothKnown)/2 + (1-midKnown)*(farUnknown+span*oneKnown)
	}

	// a > 1 and b < 1, so b runs up to min(x−1, 1), and a < 3 where b > x − 3.
	b, nearFrom := a, min(max(x-3, 0), a)
	evals += descent(k, b).area + midKnown*outerEnd(k, b).area/2
	evals += (1 - midKnown) * (1.5*b*b + 0.25*nearFrom*nearFrom) / 2

	return evals / (x * x)
}

// integrals are those of f(t) and of t·f(t) over an interval.
type integrals struct{ area, moment float64 }

func (i integrals) plus(j integrals) integrals {
	return integrals{i.area + j.area, i.moment + j.moment}
}

func (i integrals) minus(j integrals) integrals {
	return integrals{i.area - j.area, i.moment - j.moment}
}

// outerEnd integrates over (0, y) what a descent from level k costs extra when
// the window's outer end is unknown: (t − 1/2)₊.
func outerEnd(k int, y float64) integrals {
	if k == 0 || y <= 0.5 {
		return integrals{}
	}
	past := y - 0.5
	return integrals{past * past / 2, past * past * (past/3 + 0.25)}
}

// descent integrates e_k over (0, y). e_k(t) is the cost of the acceptance test
// below a level-k window that reaches t into the slice and has both ends known,
// integrated over the new point. Each call consumes one binary digit of y.
func descent(k int, y float64) integrals {
	switch {
	case k == 0 || y == 0:
		return integrals{}
	case y == 1:
		return wholeDescents()[k]
	case y <= 0.5:
		return shallowHalf(k, 2*y, descent(k-1, 2*y))
	}
	return shallowHalf(k, 1, descent(k-1, 1)).plus(deepHalf(k, y, descent(k-1, 2*y-1)))
}

// shallowHalf covers t up to y/2 ≤ 1/2, where e_k(t) = (e_{k−1}(2t) + (2t − 1/2)₊)/2.
func shallowHalf(k int, y float64, below integrals) integrals {
	below = below.plus(outerEnd(k-1, y))
	return integrals{below.area / 4, below.moment / 8}
}

// deepHalf covers t from 1/2 to y, where e_k(t) = (k−1)/4 + (t − 1/2) + e_{k−1}(2t − 1)/2.
func deepHalf(k int, y float64, below integrals) integrals {
	flat := float64(k-1) / 4
	return outerEnd(k, y).plus(integrals{
		area:   flat*(y-0.5) + below.area/4,
		moment: flat*(y*y-0.25)/2 + (below.area+below.moment)/8,
	})
}

// wholeDescents holds descent(k, 1) for every level in use.
var wholeDescents = sync.OnceValue(func() *[linearFrom + 3]integrals {
	var whole [linearFrom + 3]integrals
	for k := 1; k < len(whole); k++ {
		whole[k] = shallowHalf(k, 1, whole[k-1]).plus(deepHalf(k, 1, whole[k-1]))
	}
	return &whole
})
