package special

import "math"

// BetaBinomialLPMF is the log probability of k successes in n trials, whose one chance is beta with shapes a and b.
func BetaBinomialLPMF(k, n, a, b float64) float64 {
	total := a + b + n
	if !isCount(k) || !isCount(n) || k > n || !isPositive(a) || !isPositive(b) || !isFinite(total) {
		return impossible(k, n, a, b)
	}
	// Likelihood times prior over posterior, which is the same at every chance.
	// At the posterior mean none of the three is large, so little cancels.
	misses := n - k
	x, excess := chanceOfOdds(a+k, b+misses), a/total*misses-b/total*k
	likelihood := Lchoose(n, k) + times(k, x.logP) + times(misses, x.logQ)
	if suitsBinomialSaddle(k, misses, x.p, x.q) {
		likelihood = binomialSaddleWith(k, misses, x.p, x.q, -excess)
	}
	return min(0, likelihood+(betaKernel(a, b, x, excess)-betaKernel(a+k, b+misses, x, 0)))
}

// BetaBinomialPartial differentiates BetaBinomialLPMF.
func BetaBinomialPartial(i int, k, n, a, b float64) float64 {
	if i == 2 {
		return DigammaDiff(a, k) - DigammaDiff(a+b, n)
	}
	return DigammaDiff(b, n-k) - DigammaDiff(a+b, n)
}

// BetaBinomialTail is a log tail of BetaBinomialLPMF.
func BetaBinomialTail(side Side, k, n, a, b float64) float64 {
	tail := func(side Side) float64 {
		if side == Upper {
			return betaBinomialUpTo(n-k-1, k+1, b, a)
		}
		return betaBinomialUpTo(k, n-k, a, b)
	}
	known := Side(k+0.5 > n/(1+b/a))
	logTail := tail(known)
	if logTail > nearlyAll {
		known, logTail = !known, tail(!known)
	}
	return side.from(known, logTail)
}

// betaBinomialUpTo is the log probability of at most k successes in k + misses trials.
func betaBinomialUpTo(k, misses, a, b float64) float64 {
	const longestSum = 20000
	first := BetaBinomialLPMF(k, k+misses, a, b)
	sum, term := 1.0, 1.0
	for j := 0.0; j < longestSum && isFinite(sum); j++ {
		// With a below 1 the terms may rise again, but by less than k/a.
		if j == k || term*k*max(1, k/a) < 1e-17*sum {
			return first + Log(sum)
		}
		term *= (k - j) / (misses + j + 1) * ((b + (misses + j)) / (a + (k - j - 1)))
		sum += term
	}
	// That many successes or fewer means that the chance lies below the next order statistic of the trials.
	if 1/a+1/b < 1/(k+1)+1/misses {
		return logBetaExceeds(b, a, misses, k+1)
	}
	return logBetaExceeds(k+1, misses, a, b)
}

// logBetaExceeds is log P(X > Y), where X is beta(a, b), Y is beta(c, d), and X has the narrower logit.
func logBetaExceeds(a, b, c, d float64) float64 {
	logIntegrand := func(logit float64) float64 {
		x := chanceOfLogit(logit)
		return betaKernel(a, b, x, a*x.q-b*x.p) + incompleteBeta(Lower, c, d, x)
	}
	// It is concave, and its mode lies between those of the kernels with and without Y's pull.
	low, high, scale := logRatio(a, b), logRatio(a+c, b), math.Sqrt(1/a+1/b)
	if scale < 1e-7 {
		return incompleteBeta(Lower, c, d, chanceOfOdds(a, b)) // X is as good as constant
	}
	for high-low > scale/16 {
		if third := (high - low) / 3; logIntegrand(low+third) < logIntegrand(high-third) {
			low += third
		} else {
			high -= third
		}
	}
	mode := chanceOfLogit(low)
	atMode := incompleteBeta(Lower, c, d, mode)
	half := func(direction float64) float64 {
		return logIntegral(func(s float64) float64 {
			return Exp(logBetaKernelRatio(a, b, mode, direction*s) + incompleteBeta(Lower, c, d, chanceOfLogit(low+direction*s)) - atMode)
		}, scale, math.Inf(1))
	}
	peak := logIntegrand(low)
	if peak < -1e13 {
		return peak // the width is lost in rounding
	}
	return peak + LogAddExp(half(1), half(-1))
}
