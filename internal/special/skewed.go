package special

import "math"

// excessFrom is where the continued fraction of meanExcess takes over from a difference that cancels.
const excessFrom = 5

// meanExcess is E(Z - x | Z > x) for a standard normal Z.
func meanExcess(x float64) float64 {
	if x < excessFrom {
		return normalHazard(x) - x
	}
	rest := 0.0
	for k := math.Ceil(4 + 130/x); k >= 1; k-- {
		rest = k / (x + rest)
	}
	return rest
}

// normalHazard is the standard normal density over its upper tail.
func normalHazard(x float64) float64 {
	if x < excessFrom {
		return Exp(-0.5*x*x-LogSqrtTwoPi) / Phi(-x)
	}
	return x + meanExcess(x)
}

// SkewNormalLPDF is the skew normal log density with location xi, scale omega and slant alpha.
func SkewNormalLPDF(y, xi, omega, alpha float64) float64 {
	z := (y - xi) / omega
	if !isLocationScale(y, xi, omega) || !isFinite(alpha) || !isFinite(z) {
		return impossible(y, xi, omega, alpha)
	}
	return math.Ln2 + NormalLPDF(y, xi, omega) + LogPhi(alpha*z)
}

// SkewNormalPartial differentiates SkewNormalLPDF.
func SkewNormalPartial(i int, y, xi, omega, alpha float64) float64 {
	z := (y - xi) / omega
	hazard := normalHazard(-alpha * z)
	if i == 3 {
		return z * hazard
	}
	return locationScalePartial(i, z, omega, alpha*hazard-z)
}

// SkewNormalTail is a log tail of SkewNormalLPDF.
func SkewNormalTail(side Side, y, xi, omega, alpha float64) float64 {
	z := (y - xi) / omega
	if alpha < 0 {
		side, z, alpha = !side, -z, -alpha
	}
	light := skewNormalLightTail(z, alpha)
	if z <= 0 {
		return side.from(Lower, light)
	}
	// The mass between -z and z does not depend on alpha.
	if lower := LogAddExp(light, Log(math.Erf(z/math.Sqrt2))); lower < -math.Ln2 {
		return side.from(Lower, lower)
	}
	both := math.Ln2 + LogPhi(-z)
	if math.IsInf(both, -1) {
		return side.from(Upper, both)
	}
	return side.from(Upper, both+Log1mExp(min(light-both, -math.Ln2)))
}

// twiceOwenT is twice Owen's T function, for a up to 1 and h up to 3, where one panel is exact.
func twiceOwenT(h, a float64) float64 {
	rule, sum := curtis(), 0.0
	for k, node := range rule.nodes {
		spread := 1 + a*node*a*node
		sum += rule.fine[k] * Exp(-0.5*h*h*spread) / spread
	}
	return a * sum / math.Pi
}

// skewNormalLightTail is log P(Z < -|z|) for alpha >= 0. The usual Phi - 2T cancels further
// out, so there it is the part of Owen's integral beyond alpha, taken in asinh of its variable.
func skewNormalLightTail(z, alpha float64) float64 {
	stretch := math.Hypot(1, alpha)
	w, delta := math.Abs(z)*stretch, alpha/stretch
	switch h := math.Abs(z); {
	case !isFinite(w * w):
		return math.Inf(-1)
	case w < 3 && alpha <= 1:
		return Log(Phi(-h) - twiceOwenT(h, alpha))
	case w < 3 && alpha < 1e300:
		return Log(twiceOwenT(alpha*h, 1/alpha) - Phi(-alpha*h)*math.Erf(h/math.Sqrt2))
	}
	return -0.5*w*w - Log(stretch) - LogPi + logIntegral(func(s float64) float64 {
		e := math.Expm1(s)
		growth := e / (2 * (e + 1)) * (e + delta*(e+2))
		return Exp(-0.5*(w*growth)*(w*(growth+2))) / (1 + growth)
	}, 1/max(1, w, w*w*delta), 45)
}

// SkewNormalSlope is the TailSlope of the skew normal.
func SkewNormalSlope(i int, y, xi, omega, alpha float64) float64 {
	if i == 3 {
		return -omega * normalHazard(-alpha*(y-xi)/omega) / (1 + alpha*alpha)
	}
	return LocationScaleSlope(i, y, xi, omega, 0)
}

// ExpModNormalLPDF is the log density of a normal with mean mu and standard deviation sigma, plus an exponential with rate lambda.
func ExpModNormalLPDF(y, mu, sigma, lambda float64) float64 {
	if !isLocationScale(y, mu, sigma) || !isPositive(lambda) {
		return impossible(y, mu, sigma, lambda)
	}
	return Log(lambda) + logStraddles(y-mu, sigma, lambda)
}

// logStraddles is the log probability that the normal part is below x, and the sum above it.
func logStraddles(x, sigma, lambda float64) float64 {
	z, k := x/sigma, lambda*sigma
	switch {
	case math.IsInf(x, 0):
		return math.Inf(-1)
	case math.IsInf(k, 1):
		return -0.5*z*z - LogSqrtTwoPi - Log(lambda) - Log(sigma)
	case k-z > 0:
		return -0.5*z*z - LogSqrtTwoPi - Log(normalHazard(k-z))
	}
	return -lambda*(x-0.5*k*sigma) + LogPhi(z-k)
}

// ExpModNormalPartial differentiates ExpModNormalLPDF.
func ExpModNormalPartial(i int, y, mu, sigma, lambda float64) float64 {
	z, k := (y-mu)/sigma, lambda*sigma
	excess := meanExcess(k - z)
	slope := excess - z
	if z > k {
		slope = normalHazard(k-z) - k
	}
	switch i {
	case 2:
		return -(z*slope + k*excess) / sigma
	case 3:
		return 1/lambda - sigma*excess
	}
	return locationScalePartial(i, z, sigma, slope)
}

// ExpModNormalTail is a log tail of ExpModNormalLPDF.
func ExpModNormalTail(side Side, y, mu, sigma, lambda float64) float64 {
	z, k := (y-mu)/sigma, lambda*sigma
	straddles, below := logStraddles(y-mu, sigma, lambda), LogPhi(z)
	if upper := LogAddExp(LogPhi(-z), straddles); upper < -math.Ln2 {
		return side.from(Upper, upper)
	}
	if math.IsInf(below, -1) {
		return side.from(Lower, below)
	}
	// The lower tail is below less straddles. Their log ratio is minus the integral of meanExcess from -z to k - z.
	ratio := straddles - below
	if z < 0 {
		ratio = logRatio(normalHazard(-z), normalHazard(k-z))
	}
	if ratio > nearlyAll && isFinite(z) {
		middle, reach := k/2-z, k/2*math.Sqrt(0.6)
		mean := (8*meanExcess(middle) + 5*(meanExcess(middle-reach)+meanExcess(middle+reach))) / 18
		return side.from(Lower, below+ofHazard(Lower, Upper, Log(lambda)+Log(sigma)+Log(mean)))
	}
	return side.from(Lower, below+Log1mExp(ratio))
}

// ExpModNormalSlope is the TailSlope of the exponentially modified normal.
func ExpModNormalSlope(i int, y, mu, sigma, lambda float64) float64 {
	z, k := (y-mu)/sigma, lambda*sigma
	switch {
	case i == 3:
		return sigma * meanExcess(k-z) / lambda
	case i == 2 && z > k:
		return normalHazard(k-z) - k
	case i == 2:
		return meanExcess(k-z) - z
	}
	return LocationScaleSlope(i, y, mu, sigma, 0)
}
