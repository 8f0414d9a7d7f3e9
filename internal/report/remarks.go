package report

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"slicer/internal/remark"
	"slicer/internal/target"
)

// Error words an error, which may be or wrap a chain's refusal.
func Error(err error) string {
	if refusal, ok := errors.AsType[*remark.Remark](err); ok {
		return strings.Replace(err.Error(), refusal.Error(), Remark(*refusal), 1)
	}
	return err.Error()
}

// Remark words what a chain found: the observation, its likely cause, and what to try.
func Remark(r remark.Remark) string {
	w := wording{r.Target, r.Target.Coordinates()}
	switch f := r.Fact.(type) {
	case remark.NoStart:
		return w.noStart(f)
	case remark.Improper:
		return w.improper(f)
	case remark.IntegerEdge:
		motion := "grows to 2^52"
		if !f.Upwards {
			motion = "falls to -2^52"
		}
		return fmt.Sprintf("the density is improper, or too far out for an integer: it still has its mass as %s %s, where whole numbers end; bound it, as in --param 'int 0<=%s<=100', give it a proper prior, or make it a real",
			w.name(f.Coordinate), motion, w.coords[f.Coordinate].Param)
	case remark.Pole:
		return fmt.Sprintf("the density is improper: it grows so fast as %[1]s nears %[2]g that its integral is infinite; give %[1]s a proper prior, or keep it away from %[2]g with --param",
			w.name(f.Coordinate), f.At)
	case remark.Collapse:
		return fmt.Sprintf("the density looks improper: it draws %[1]s down to %[2]g, which squeezes %[3]s to a point; give %[1]s a proper prior that falls there, and check that the data vary",
			w.name(f.Scale), w.coords[f.Scale].Lower, w.name(f.Squeezed))
	case remark.PointMass:
		return fmt.Sprintf("the density is a point mass at %[1]s = %[2]g, and zero on both sides; if %[1]s takes whole values, declare it with --param 'int %[1]s'; if it is a constant, fix it with --set",
			w.name(f.Coordinate), f.At)
	case remark.TooNarrow:
		return fmt.Sprintf("the density near %s = %.17g is narrower than float64 can resolve there (floats are %.2g apart); recentre and rescale, so that the parameter is the distance from %g",
			w.name(f.Coordinate), f.At, f.Spacing, f.At)
	case remark.Coarse:
		return fmt.Sprintf("the density near %s = %.17g spans under %d floats, so the draws are coarse; recentre, so that the parameter is the distance from %g",
			w.name(f.Coordinate), f.At, f.Floats, f.At)
	case remark.LostTail:
		return fmt.Sprintf("the density of %[1]s still has real mass at %.17[2]g, where float64 runs out, so the draws miss part of it; sample a transform of %[1]s, such as the log of its distance from the edge, or use a prior with a lighter tail",
			w.name(f.Coordinate), f.At)
	case remark.Ridge:
		return fmt.Sprintf("the density looks improper: it does not fall along a ridge on which %s and other parameters trade off; give them proper priors, or drop one of them", w.name(f.Coordinate))
	case remark.LongRidge:
		return fmt.Sprintf("%s ranges %.0e times as far as it can move alone, so the density may be improper along a ridge; give the parameters proper priors, or centre the data",
			w.name(f.Coordinate), f.Ratio)
	case remark.EndlessMass:
		return fmt.Sprintf("the mass of %s shows no end: it ranges from %.3g to %.3g as other parameters move with it, so the density is probably improper; give the parameters proper priors, or drop one of them",
			w.name(f.Coordinate), f.Low, f.High)
	case remark.LargeLogDensity:
		return fmt.Sprintf("the log density is about %.3g, where float64 rounds it in steps of %.2g, so the draws may be wrong; remove the large constant from the formula, or recentre the parameters",
			f.LogP, f.Spacing)
	case remark.ManyModes:
		return fmt.Sprintf("the density has at least %d separate modes and probably more, which the draws may miss; bound or order the parameters to sample one mode at a time", f.Count)
	case remark.MissedMode:
		return fmt.Sprintf("the density has a separate mode near %s = %.6g, with about %.2g%% of the mass, that the chain never visited; %s",
			w.name(f.Coordinate), f.At, math.Min(100*f.Share, 99), cureForModes(f.AutoHelps))
	case remark.MissedMass:
		return fmt.Sprintf("the density has mass near %s, which the draws of %s never approach: a separate mode, or a part that they are too slow to reach; %s",
			w.point(f.Point), w.name(f.Coordinate), cureForModes(f.AutoHelps))
	case remark.Stuck:
		return fmt.Sprintf("the chain is stuck: %d updates in a row along %s found no other point in the slice; %s", f.Times, f.Direction, w.cureForStays())
	case remark.Stays:
		return fmt.Sprintf("%d of %d updates found no other float in the slice and stayed put; %s", f.Count, f.Updates, w.cureForStays())
	case remark.StepsTooShort:
		return fmt.Sprintf("stepping out along %s did not leave the slice in %d steps of %g, %d times in a row; use --method lazy, which survives any scale, or a larger --width",
			f.Direction, f.Steps, f.Width, f.Times)
	case remark.EndlessSlices:
		return "the density looks improper: its slices along " + f.Direction + " have no end; bound the parameters with --param, or give them proper priors"
	case remark.Capped:
		return fmt.Sprintf("the window stopped growing at its limit in %d of %d updates, which stay valid but move less; --method lazy reaches further than stepping out, and a density that never falls needs bounds",
			f.Count, f.Updates)
	case remark.SlowMixing:
		return fmt.Sprintf("%s mixes so slowly that an iteration reached its cap on work, with only about %.2g effective draws for each 100; raise --thin or -n, or reparameterise (centre predictors, non-centre group effects)",
			w.name(f.Coordinate), 100*f.Effective)
	case remark.Undefined:
		return fmt.Sprintf("the density was negative or not a number at %d points tried, such as %s; they count as outside the support (bounds in --param would avoid them)",
			f.Count, w.point(f.Example))
	case remark.Infinite:
		return fmt.Sprintf("the density was infinite at %d points tried, such as %s; they were left out, so the draws may miss mass there; check for a pole or an overflow, or bound the parameter with --param",
			f.Count, w.point(f.Example))
	}
	return r.Error()
}

// wording names the parts of one target.
type wording struct {
	*target.Target
	coords []target.Coordinate
}

func (w wording) name(i int) string { return w.coords[i].Name }

// point writes an unconstrained point as the user would, or the start of a long one.
func (w wording) point(z []float64) string {
	const shown = 6
	var parts []string
	for i, c := range w.coords[:min(len(z), shown)] {
		parts = append(parts, fmt.Sprintf("%s = %.6g", c.Name, c.Natural(z[i])))
	}
	if len(z) > shown {
		parts = append(parts, "...")
	}
	return strings.Join(parts, ", ")
}

// isPlainDensity reports a formula that the user may have meant as a log density.
func (w wording) isPlainDensity() bool { return !w.IsLog() && !w.External() }

func (w wording) noStart(f remark.NoStart) string {
	if f.Given != nil {
		what := "zero"
		if f.Undefined != nil {
			what = "negative or not a number"
		} else if f.Infinite != nil {
			what = "infinite"
		}
		return fmt.Sprintf("the density is %s at the start %s; give --init a point where it is positive and finite, or drop --init", what, w.point(f.Given))
	}
	name := w.name(slices.IndexFunc(w.coords, func(c target.Coordinate) bool { return !c.HasInit }))
	hint := fmt.Sprintf("give a point where it is positive with --init %s=VALUE, or bounds with --param", name)
	switch {
	case f.Infinite != nil:
		return fmt.Sprintf("found no start for %s: the density is infinite at %s, and finite and positive at none of the %d points tried; check the formula for a division by zero or an overflow, or %s",
			name, w.point(f.Infinite), f.Tries, hint)
	case w.isPlainDensity():
		return fmt.Sprintf("found no start for %s: the density is never positive at the %d points tried; if the formula is a log density, pass it with --logpdf; otherwise %s",
			name, f.Tries, hint)
	case f.Undefined != nil:
		return fmt.Sprintf("found no start for %s: the log density is not a number (as at %s) or -inf at all %d points tried; check for the log or root of a negative number, or %s",
			name, w.point(f.Undefined), f.Tries, hint)
	}
	return fmt.Sprintf("found no start for %s: the log density is -inf at all %d points tried, so the density is never positive there; %s", name, f.Tries, hint)
}

func (w wording) improper(f remark.Improper) string {
	c := w.coords[f.Coordinate]
	bound, motion, example := c.Lower, "falls", c.Param+">0"
	if f.Upwards {
		bound, motion, example = c.Upper, "grows", c.Param+"<10"
	}
	if !math.IsInf(bound, 0) {
		return fmt.Sprintf("the density is improper: its integral is infinite as %[1]s nears %[2]g, or all its mass is closer to that than float64 can resolve; give %[1]s a proper prior, or keep it away from %[2]g with --param",
			c.Name, bound)
	}
	if !math.IsInf(c.Lower, 0) {
		example = fmt.Sprintf("%g<%s<%g", c.Lower, c.Param, c.Lower+10*max(1, math.Abs(c.Lower)))
	} else if !math.IsInf(c.Upper, 0) {
		example = fmt.Sprintf("%g<%s<%g", c.Upper-10*max(1, math.Abs(c.Upper)), c.Param, c.Upper)
	}
	cause := fmt.Sprintf("it does not fall fast enough as %s %s for its integral to be finite", c.Name, motion)
	switch {
	case f.Growing:
		cause = fmt.Sprintf("it grows without limit as %s %s", c.Name, motion)
	case f.Flat:
		cause, example = "it is flat in "+c.Name, "0<"+c.Param+"<1"
	}
	remedy := fmt.Sprintf("bound it, as in --param '%s', or give it a proper prior", example)
	if f.Growing && w.isPlainDensity() {
		remedy += "; if the formula is a log density, pass it with --logpdf"
	}
	return fmt.Sprintf("the density is improper: %s; %s", cause, remedy)
}

func cureForModes(autoHelps bool) string {
	if autoHelps {
		return "--method auto adds updates that cross between the modes"
	}
	return "run several chains, and bound or order the parameters to sample one mode at a time"
}

// cureForStays names the likelier reason that a slice held no other point.
func (w wording) cureForStays() string {
	if w.External() {
		return "the program must give the same answer for the same values, so if it simulates, reset its random seed for each line"
	}
	return "the density must be spread over more than a few floats, so recentre or rescale the parameters"
}
