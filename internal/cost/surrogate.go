package cost

import "math"

// Rule is one of the paper's two ways to choose a width from a sample of λ.
// Each minimises the mean of its own surrogate for the cost.
type Rule int

const (
	OneShot Rule = iota
	Gradient
)

// Rules lists both rules.
func Rules() []Rule { return []Rule{OneShot, Gradient} }

// String is the rule's name on the command line.
func (r Rule) String() string { return [...]string{"oneshot", "gradient"}[r] }

// Width applies the rule to a sample of λ, which it may reorder.
func (r Rule) Width(s Scheme, sliceWidths []float64) float64 {
	if r == OneShot {
		return OneShotWidth(s, sliceWidths)
	}
	return GradientWidth(s, sliceWidths)
}

// doublingShape holds the constants of a doubling scheme's two surrogates.
// As x grows both rise like slope·log x, and as it falls, like −2·log x.
type doublingShape struct {
	slope  float64
	corner float64 // the ratio at which the one-shot surrogate is least
	bend   float64 // the gradient surrogate is (slope+2)·log(1 + bend·x) − 2·log x + offset
	offset float64
}

func shapeOf(s Scheme) doublingShape {
	if s == Cache {
		return doublingShape{slope: 2 / math.Ln2, corner: 10.0 / 3, bend: 2 + math.Ln2/2, offset: 1.2}
	}
	const logThreeHalves = 0.4054651081081644
	return doublingShape{slope: 5 / (6 * math.Ln2), corner: 3, bend: 1.5 * (2 + math.Ln2), offset: 1.5 - 2*logThreeHalves}
}

// Surrogate is the paper's stand-in for the total cost at ratio = w/λ.
func Surrogate(s Scheme, r Rule, ratio float64) float64 {
	logRatio := math.Log(ratio)
	if s == Step {
		if r == OneShot {
			return 3.6 + 1.2/ratio + logRatio
		}
		return stepping(ratio).Total()
	}
	shape := shapeOf(s)
	if r == OneShot {
		past := logRatio - math.Log(shape.corner)
		return 4 + max(2*past, -shape.slope*past)
	}
	return (shape.slope+2)*math.Log(ratio+shape.bend) - shape.slope*logRatio + shape.offset
}

// accuracy is the paper's (ε, δ): a surrogate is within ε·cost + δ of the cost.
func accuracy(s Scheme, r Rule) (relative, absolute float64) {
	switch {
	case s == Step && r == OneShot:
		return 0.5, 0
	case s == Step:
		return 0, 0
	case r == OneShot:
		return 0, 2
	}
	return 0, 0.35
}

// SurrogateError is the surrogate's distance from the cost, as a fraction of
// the distance that the paper allows it.
func SurrogateError(s Scheme, r Rule, ratio float64) float64 {
	relative, absolute := accuracy(s, r)
	if relative == 0 && absolute == 0 {
		return 0 // this surrogate is the cost itself
	}
	exact := Expected(s, ratio).Total()
	return math.Abs(Surrogate(s, r, ratio)-exact) / (relative*exact + absolute)
}

// ExcessBound is the most by which the paper lets a rule's cost exceed least,
// the cost of the best width.
func ExcessBound(s Scheme, r Rule, least float64) float64 {
	relative, absolute := accuracy(s, r)
	return 2 * (relative*least + absolute) / (1 - relative)
}
