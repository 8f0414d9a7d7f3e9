package formula

import (
	"math"

	"slicer/internal/formula/graph"
	"slicer/internal/formula/rounding"
)

// ErrorEstimator gives the rounding error of a Program. It belongs to one goroutine.
type ErrorEstimator struct {
	program                   *Program
	optimised, careful, typed *rounding.Evaluator
	typedIsCheap              bool
}

// NewErrorEstimator returns an estimator for one goroutine.
func (p *Program) NewErrorEstimator() *ErrorEstimator {
	work := 0.0
	for _, n := range graph.Sorted(p.typed) {
		work += n.Work()
	}
	// The estimate itself costs some tens of evaluations.
	return &ErrorEstimator{program: p, optimised: rounding.New(p.optimised), typedIsCheap: work < 1000+10*p.Work()}
}

// Estimate returns how far logp, which a Machine gave at x, may be from the
// exact value of the formula. For a logp that is not finite it returns 0 if
// the formula really gives that, and +Inf if rounding may have.
func (e *ErrorEstimator) Estimate(x []float64, logp float64) float64 {
	running := e.optimised
	if e.program.limited && math.IsNaN(running.Value(x)) {
		if e.careful == nil {
			root, _ := e.program.carefulForm()
			e.careful = rounding.New(root)
		}
		running = e.careful
	}
	value, err := running.Estimate(x)
	err = max(err, gap(logp, value))
	// Where sums over the rows have collapsed, the formula as typed is too slow to ask without cause.
	if e.program.typed == e.program.optimised || rounding.Negligible(logp, err) && !e.typedIsCheap {
		return err
	}
	if e.typed == nil {
		e.typed = rounding.New(e.program.typed)
	}
	difference := gap(logp, e.typed.Value(x))
	if difference <= err && rounding.Negligible(logp, err) || difference == 0 && err == 0 {
		return err
	}
	typedValue, typedErr := e.typed.Estimate(x)
	// What the typed formula's own error cannot explain is the optimised one's.
	const margin = 1000 // an estimate can fall far short where no digits are left
	switch {
	case math.IsInf(typedErr, 1), graph.IsFinite(logp) != graph.IsFinite(typedValue) && typedErr > 0 && !rounding.Negligible(typedValue, typedErr):
		return err
	case difference > margin*typedErr:
		return difference
	}
	return min(err, difference+typedErr)
}

// gap is the distance of two log densities, where -Inf and NaN both reject a point.
func gap(a, b float64) float64 {
	if !(a > math.Inf(-1)) && !(b > math.Inf(-1)) {
		return 0
	}
	return rounding.Distance(a, b)
}

// Cancellation points at the part of the formula that loses the digits that
// matter most at x. It reports false if no part loses any.
func (p *Program) Cancellation(x []float64) (Excerpt, bool) {
	n := rounding.New(p.typed).Blame(x)
	if n == nil {
		return Excerpt{}, false
	}
	if original := p.logs.ArgumentOf(n); original != nil {
		n = original
	}
	excerpt := p.placeOf(n).excerpt()
	excerpt.Hint = hint(n)
	return excerpt, true
}

// hint names a function that computes n without the loss, if there is one.
func hint(n *graph.Node) string {
	switch {
	case n.Op == graph.Log && n.Args[0].Op == graph.Add, n.Op == graph.Log && n.Args[0].Op == graph.Sub:
		return "log1p(x) is log(1+x) without the loss"
	case n.Op != graph.Add && n.Op != graph.Sub && n.Op != graph.Sum:
		return ""
	}
	for _, term := range n.Args {
		for (term.Op == graph.Add || term.Op == graph.Sub || term.Op == graph.Mul) && len(n.Args) > 1 {
			term = term.Args[1]
		}
		switch term.Op {
		case graph.Exp, graph.Pow:
			return "expm1(x) is exp(x)-1 without the loss"
		case graph.Lgamma:
			return "lbeta(a, b) is lgamma(a)+lgamma(b)-lgamma(a+b) without the loss"
		case graph.NormalCDF:
			return "normal_lccdf(y) is log(1-normal_cdf(y)) without the loss"
		case graph.Erf:
			return "erfc(x) is 1-erf(x) without the loss"
		case graph.InvLogit:
			return "inv_logit(-x) is 1-inv_logit(x) without the loss"
		case graph.Cos:
			return "2*sin(x/2)^2 is 1-cos(x) without the loss"
		}
	}
	return ""
}
