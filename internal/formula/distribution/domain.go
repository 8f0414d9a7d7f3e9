package distribution

import (
	"fmt"
	"math"
	"slices"

	"slicer/internal/formula/graph"
	"slicer/internal/vec"
)

// Domain is the set of values that an argument may take.
type Domain uint8

// The domains.
const (
	Extended Domain = iota // any number, or an infinity
	Finite
	Positive
	NonNegative
	Probability
	PositiveProbability
	Binary
	Count
	Category // a count below the number of categories

	// These tie the elements of a vector or a matrix together.
	Simplex       // positive, with sum 1
	Probabilities // the same, but 0 is allowed
	Increasing
	ZeroSum
	Covariance
	Correlation
	Triangular // a lower Cholesky factor
)

// slack is how far a sum or a diagonal may be from its value: enough for numbers printed to six digits.
const slack = 1e-5

// Holds reports whether x lies in the domain, or may be an element of something that does.
func (d Domain) Holds(x float64) bool {
	switch d {
	case Extended:
		return true
	case Positive, Simplex:
		return x > 0 && graph.IsFinite(x)
	case NonNegative, Probabilities:
		return x >= 0 && graph.IsFinite(x)
	case Probability:
		return x >= 0 && x <= 1
	case PositiveProbability:
		return x > 0 && x <= 1
	case Binary:
		return x == 0 || x == 1
	case Count, Category:
		return x >= 0 && graph.IsWhole(x)
	}
	return graph.IsFinite(x)
}

// Whole reports whether the domain holds whole numbers only.
func (d Domain) Whole() bool { return d == Binary || d == Count || d == Category }

// String describes one element.
func (d Domain) String() string {
	switch d {
	case Extended:
		return "a number"
	case Positive, Simplex:
		return "above 0"
	case NonNegative, Probabilities:
		return "0 or more"
	case Probability:
		return "from 0 to 1"
	case PositiveProbability:
		return "above 0, and at most 1"
	case Binary:
		return "0 or 1"
	case Count, Category:
		return "a whole number, 0 or more"
	}
	return "a finite number"
}

// IsProbabilities reports whether x is in the domain Probabilities. It does not allocate.
func IsProbabilities(x []float64) bool {
	sum := 0.0
	for _, p := range x {
		if sum += p; p < 0 {
			return false
		}
	}
	return math.Abs(sum-1) < slack
}

// Breach says how one vector or square matrix misses the domain, in words that follow "must". It is "" if it does not.
func (d Domain) Breach(x []float64) string {
	if i := slices.IndexFunc(x, func(v float64) bool { return !d.Holds(v) }); i >= 0 {
		return fmt.Sprintf("have every element %s, but one is %v", d, x[i])
	}
	switch d {
	case Simplex, Probabilities:
		if sum := vec.Sum(x); !(math.Abs(sum-1) < slack) {
			return fmt.Sprintf("sum to 1, but the sum is %.9g", sum)
		}
	case ZeroSum:
		if sum := vec.Sum(x); math.Abs(sum) > slack*(vec.Max(x)-vec.Min(x)) {
			return fmt.Sprintf("sum to 0, but the sum is %.9g", sum)
		}
	case Increasing:
		for i := 1; i < len(x); i++ {
			if x[i] <= x[i-1] {
				return fmt.Sprintf("increase, but %v follows %v", x[i], x[i-1])
			}
		}
	case Covariance, Correlation, Triangular:
		return d.matrixBreach(x, side(x))
	}
	return ""
}

func (d Domain) matrixBreach(x []float64, k int) string {
	for i := range k {
		switch diagonal := x[i*k+i]; {
		case d == Correlation && !(math.Abs(diagonal-1) < slack):
			return fmt.Sprintf("have 1 on its diagonal, but row %d has %v", i, diagonal)
		case diagonal <= 0:
			return fmt.Sprintf("have a positive diagonal, but row %d has %v", i, diagonal)
		case d == Triangular && slices.ContainsFunc(x[i*k+i+1:(i+1)*k], func(v float64) bool { return v != 0 }):
			return fmt.Sprintf("be lower triangular, but row %d is not 0 past the diagonal", i)
		}
	}
	if d != Triangular && math.IsNaN(cholesky(x)[0]) {
		return "be symmetric and positive definite, but it is not"
	}
	return ""
}

func side(matrix []float64) int { return int(math.Round(math.Sqrt(float64(len(matrix))))) }

// cholesky returns the lower factor of a square matrix. It is all NaN if there is none.
func cholesky(matrix []float64) []float64 {
	lower := make([]float64, len(matrix))
	graph.Bind(&graph.Node{Op: graph.Cholesky, Offset: side(matrix)}, &lower, []graph.View{&matrix})()
	return lower
}
