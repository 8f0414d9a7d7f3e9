package formula

import (
	"fmt"
	"math"
)

// periodSlack lets a period be typed in rounded form, such as 6.29.
const periodSlack = 0.01

// interval is empty if lower is above upper.
type interval struct{ lower, upper float64 }

var emptyInterval = interval{math.Inf(1), math.Inf(-1)}

func (a interval) join(b interval) interval {
	return interval{min(a.lower, b.lower), max(a.upper, b.upper)}
}
func (a interval) holds(b interval) bool { return a.lower <= b.lower && b.upper <= a.upper }
func (a interval) fitsPeriod() bool      { return a.upper-a.lower <= 2*math.Pi+periodSlack }

// priorRange gathers the support of a parameter's priors. A circular density repeats for ever,
// so its support is any one period; more would count some directions twice.
type priorRange struct {
	circular *statement // the first with a circular family, if any
	means    interval   // of the circular families
	linear   interval   // the support of the other laws
}

func (r *priorRange) add(s *statement, d *law) {
	switch {
	case d.form == mixture:
		for _, part := range d.parts {
			r.add(s, part)
		}
	case d.family != nil && d.family.Circular:
		if r.circular == nil {
			r.circular = s
		}
		r.means = r.means.join(interval{farthest(d.args[0], math.Inf(-1)), farthest(d.args[0], math.Inf(1))})
	default:
		lower, upper := d.bounds()
		r.linear = r.linear.join(interval{lower, upper})
	}
}

// period chooses the support of a parameter that has a circular prior.
func (r *priorRange) period(d *draft, allCovered bool) interval {
	declared := interval{d.Lower, d.Upper}
	if declared.fitsPeriod() || d.LowerFrom != nil && d.UpperFrom != nil {
		return declared
	}
	candidates := []interval{{-math.Pi, math.Pi}}
	if centre := r.means.lower; centre == r.means.upper {
		candidates = []interval{{centre - math.Pi, centre + math.Pi}}
	}
	// A part such as uniform(0, 2*pi) says which period is meant.
	if math.Abs(r.linear.upper-r.linear.lower-2*math.Pi) <= periodSlack {
		candidates = append(candidates, r.linear)
	}
	for _, period := range candidates {
		if allCovered && declared.holds(period) && period.holds(r.linear) {
			return period
		}
	}
	refuse(ErrorAt(r.circular.src, r.circular.law.syntax.At, fmt.Sprintf(
		"this density repeats every 2*pi, and it is not clear which period %s lies in; declare two bounds at most 2*pi apart, such as -pi and pi, or 0 and 2*pi", d.Name)))
	return declared
}

// arcFault refuses fixed ends that may lie more than pi from a circular family's moving mean.
// The tails cover only the period around the mean, so the truncated density would not be normalised.
func (l *lowerer) arcFault(truncation *law) (fault error) {
	lower, upper := truncation.args[0], truncation.args[1]
	if !lower.node.IsConst() || !upper.node.IsConst() {
		return nil
	}
	arc := interval{farthest(lower, math.Inf(-1)), farthest(upper, math.Inf(1))}
	truncation.walk(func(d *law) {
		if d.family == nil || !d.family.Circular || d.args[0].node.IsConst() {
			return
		}
		always := interval{farthest(d.args[0], math.Inf(1)) - math.Pi, farthest(d.args[0], math.Inf(-1)) + math.Pi}
		if !always.holds(arc) {
			fault = l.errorf(d.syntax.At, "%s can be truncated only within pi of its mean, and this mean may move further from an end; "+
				"drop truncated(...) if the range is a whole period, or make the mean a parameter whose bounds keep it within pi of both ends", d.syntax.Text)
		}
	})
	return fault
}
