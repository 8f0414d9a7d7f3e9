package special

import "math"

// Each of these tests is false for NaN.

func isFinite(x float64) bool      { return math.Abs(x) <= math.MaxFloat64 }
func isPositive(x float64) bool    { return x > 0 && x <= math.MaxFloat64 }
func isNonNegative(x float64) bool { return x >= 0 && x <= math.MaxFloat64 }
func isNormal(x float64) bool      { return x >= smallestNormal && x <= math.MaxFloat64 }
func isProbability(p float64) bool { return p >= 0 && p <= 1 }
func isCount(k float64) bool       { return isNonNegative(k) && k == math.Floor(k) }

func isLocationScale(y, mu, sigma float64) bool {
	return isFinite(y) && isFinite(mu) && isPositive(sigma)
}

// impossible is the log density for arguments that failed a test. A NaN is
// passed on, because it shows a fault in the formula that the user should hear of.
func impossible(args ...float64) float64 {
	for _, x := range args {
		if math.IsNaN(x) {
			return x
		}
	}
	return math.Inf(-1)
}
