package report

import (
	"fmt"
	"math"
	"strings"

	"slicer/internal/remark"
)

// onPropriety words a sign that there is no finite mass to sample, or gives "" for any other fact.
func (w wording) onPropriety(fact remark.Fact) string {
	switch f := fact.(type) {
	case remark.Improper:
		return w.improper(f)
	case remark.IntegerEdge:
		motion := "grows to 2^52"
		if !f.Upwards {
			motion = "falls to -2^52"
		}
		return fmt.Sprintf("the density is improper, or too far out for an integer: it still has its mass as %s %s, where whole numbers end; give it a proper prior, make it a real, or bound it: %s",
			w.name(f.Coordinate), motion, w.bound(f.Coordinate, 100))
	case remark.Pole:
		return fmt.Sprintf("the density is improper: it grows so fast as %[1]s nears %[2]g that its integral is infinite; give %[1]s a proper prior, or keep it away from %[2]g: %[3]s",
			w.name(f.Coordinate), f.At, w.Redeclare(f.Coordinate, f.At+margin(f.At), math.Inf(1)))
	case remark.Collapse:
		c := w.coords[f.Scale]
		motion := fmt.Sprintf("down to %g", c.Lower)
		if f.Upwards {
			motion = strings.Replace(fmt.Sprintf("up to %g", c.Upper), "+Inf", "infinity", 1)
		}
		return fmt.Sprintf("the density is improper: it draws %[1]s %[2]s, which squeezes %[3]s to a point; give %[1]s a proper prior that falls there, and check that the data vary",
			c.Name, motion, w.name(f.Squeezed))
	case remark.PointMass:
		return fmt.Sprintf("the density is a point mass at %[1]s = %[2]g, and zero on both sides; if %[1]s is a constant, fix it with --set; if it takes whole values, %[3]s",
			w.name(f.Coordinate), f.At, w.DeclareInteger(f.Coordinate))
	case remark.TooNarrow:
		return fmt.Sprintf("the density near %s = %.17g is narrower than float64 can resolve there (floats are %.2g apart); recentre and rescale, so that the parameter is the distance from %g",
			w.name(f.Coordinate), f.At, f.Spacing, f.At)
	case remark.Ridge:
		return fmt.Sprintf("the density looks improper: it does not fall along a ridge on which %s and other parameters trade off; give them proper priors, or drop one of them", w.name(f.Coordinate))
	case remark.LongRidge:
		return fmt.Sprintf("%s ranges %.0e times as far as it can move alone, so the density may be improper along a ridge; give the parameters proper priors, or centre the data",
			w.name(f.Coordinate), f.Ratio)
	case remark.EndlessMass:
		return fmt.Sprintf("the mass of %s shows no end: it ranges from %.3g to %.3g as other parameters move with it, so the density may be improper; give the parameters priors that fall faster, or drop one of them",
			w.name(f.Coordinate), f.Low, f.High)
	case remark.Stuck:
		return fmt.Sprintf("the chain is stuck: %d updates in a row along %s found no other point in the slice; %s", f.Times, f.Direction, w.cureForStays())
	case remark.EndlessSlices:
		return "the density looks improper: its slices along " + f.Direction + " have no end; declare bounds for the parameters, or give them proper priors"
	}
	return ""
}

// margin is a short distance from a value, for an example of a bound.
func margin(x float64) float64 { return 0.01 * max(1, math.Abs(x)) }

// bound says how to close both ends of a coordinate's range, so that the advice also cures the end that was not checked.
func (w wording) bound(i int, length float64) string {
	lower, upper := w.coords[i].Lower, w.coords[i].Upper
	switch hasLower, hasUpper := !math.IsInf(lower, 0), !math.IsInf(upper, 0); {
	case hasLower && hasUpper:
	case hasLower:
		upper = lower + length*max(1, math.Abs(lower))
	case hasUpper:
		lower = upper - length*max(1, math.Abs(upper))
	default:
		lower, upper = 0, length
	}
	return w.Redeclare(i, lower, upper)
}

func (w wording) improper(f remark.Improper) string {
	c := w.coords[f.Coordinate]
	gap := min(margin(c.Lower), margin(c.Upper), (c.Upper-c.Lower)/100)
	end, motion, lower, upper := c.Lower, "falls", c.Lower+gap, c.Upper
	if f.Upwards {
		end, motion, lower, upper = c.Upper, "grows", c.Lower, c.Upper-gap
	}
	if !math.IsInf(end, 0) {
		return fmt.Sprintf("the density is improper: its integral is infinite as %[1]s nears %[2]g, or all its mass is closer to that than float64 can resolve; give %[1]s a proper prior, or keep it away from %[2]g: %[3]s",
			c.Name, end, w.Redeclare(f.Coordinate, lower, upper))
	}
	cause := fmt.Sprintf("it does not fall fast enough as %s %s for its integral to be finite", c.Name, motion)
	advice := w.bound(f.Coordinate, 10)
	switch {
	case f.Flat:
		cause, advice = "it is flat in "+c.Name, w.bound(f.Coordinate, 1)
	case f.Growing:
		cause = fmt.Sprintf("it grows without limit as %s %s", c.Name, motion)
		// Upper tails are checked first, so this one is known to end.
		if !f.Upwards && math.IsInf(c.Upper, 0) {
			advice = w.Redeclare(f.Coordinate, 0, c.Upper)
		}
	}
	if f.Growing && w.isPlainDensity() {
		advice += "; if the formula is a log density, pass it with --logpdf"
	}
	return fmt.Sprintf("the density is improper: %s; give %s a proper prior, or bound it: %s", cause, c.Name, advice)
}
