package distribution

import "slicer/internal/formula/graph"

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
)

// Holds reports whether x lies in the domain.
func (d Domain) Holds(x float64) bool {
	switch d {
	case Finite:
		return graph.IsFinite(x)
	case Positive:
		return x > 0 && graph.IsFinite(x)
	case NonNegative:
		return x >= 0 && graph.IsFinite(x)
	case Probability:
		return x >= 0 && x <= 1
	case PositiveProbability:
		return x > 0 && x <= 1
	case Binary:
		return x == 0 || x == 1
	case Count:
		return x >= 0 && graph.IsWhole(x)
	}
	return true
}

// Whole reports whether the domain holds whole numbers only.
func (d Domain) Whole() bool { return d == Binary || d == Count }

func (d Domain) String() string {
	return [...]string{"a number", "a finite number", "above 0", "0 or more", "from 0 to 1", "above 0, and at most 1", "0 or 1", "a whole number, 0 or more"}[d]
}
