package special

import "math"

// The textbook form of a log mass subtracts terms of size k log k to leave one
// of size log k. The saddle-point forms here (Loader, "Fast and accurate
// computation of binomial probabilities", 2000) do not.

// saddleFrom is the count or shape up to which the cheaper textbook form is good to about 1e-13.
const saddleFrom = 100

// deviance is x log(x/mean) - excess, where excess = x - mean.
// The caller gives excess, because it can often do better than that subtraction.
func deviance(x, mean, excess float64) float64 {
	v := 0.5 * excess / (0.5*x + 0.5*mean)
	if math.Abs(v) > 0.1 {
		return x*logRatio(x, mean) - excess
	}
	// log(x/mean) = 2 atanh(v), whose first term cancels most of excess.
	s := v * v
	tail := s * (1.0/3 + s*(1.0/5+s*(1.0/7+s*(1.0/9+s*(1.0/11+s*(1.0/13+s*(1.0/15+s/17)))))))
	return v * (excess + x*(2*tail))
}

// poissonSaddle is log(mean^k exp(-mean) / Γ(k+1)), for real k >= saddleFrom.
func poissonSaddle(k, mean float64) float64 {
	return -deviance(k, mean, k-mean) - stirlingError(k) - 0.5*Log(k) - LogSqrtTwoPi
}

// binomialSaddle is the log probability of real numbers of hits and misses, both
// at least saddleFrom, when their chances are p and q = 1-p.
func binomialSaddle(hits, misses, p, q float64) float64 {
	return binomialSaddleWith(hits, misses, p, q, hits*q-misses*p)
}

// binomialSaddleWith is for a caller that knows the excess of hits over their mean.
func binomialSaddleWith(hits, misses, p, q, excess float64) float64 {
	n := hits + misses
	return stirlingError(n) - stirlingError(hits) - stirlingError(misses) -
		deviance(hits, n*p, excess) - deviance(misses, n*q, -excess) +
		0.5*Log(1/hits+1/misses) - LogSqrtTwoPi
}

// suitsBinomialSaddle reports whether binomialSaddle is both needed and safe.
func suitsBinomialSaddle(hits, misses, p, q float64) bool {
	return hits >= saddleFrom && misses >= saddleFrom && isFinite(hits+misses) && isNormal(p) && isNormal(q)
}
