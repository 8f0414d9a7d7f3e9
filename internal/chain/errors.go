package chain

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"slicer/internal/sampler"
	"slicer/internal/target"
)

// The reasons to refuse a target. Each names the parameter, the cause and a remedy.

const shownCoordinates = 6

// describe writes a point as the user would, or the start of a long one.
func (w *walker) describe(z []float64) string {
	var parts []string
	for i, c := range w.coords[:min(len(z), shownCoordinates)] {
		parts = append(parts, fmt.Sprintf("%s = %.6g", c.Name, c.Natural(z[i])))
	}
	if len(z) > shownCoordinates {
		parts = append(parts, "...")
	}
	return strings.Join(parts, ", ")
}

func (s *searcher) errNoStart(tries int) error {
	if s.allGiven() {
		what := "zero"
		if s.undefined.count > 0 {
			what = "negative or not a number"
		} else if s.infinite.count > 0 {
			what = "infinite"
		}
		return fmt.Errorf("the density is %s at the start %s; give --init a point where it is positive and finite, or drop --init",
			what, s.describe(s.point))
	}
	if suspect := s.target.Suspect(); suspect != nil {
		return suspect
	}
	name := s.coords[s.indicesWhere(func(i int) bool { return !s.coords[i].HasInit })[0]].Name
	hint := fmt.Sprintf("give a point where it is positive with --init %s=VALUE, or bounds with --param", name)
	switch {
	case s.infinite.count > 0:
		return fmt.Errorf("found no start for %s: the density is infinite at %s, and finite and positive at none of the %d points tried; check the formula for a division by zero or an overflow, or %s",
			name, s.describe(s.infinite.example), tries, hint)
	case !s.target.IsLog() && !s.target.External():
		return fmt.Errorf("found no start for %s: the density is never positive at the %d points tried; if the formula is a log density, pass it with --logpdf; otherwise %s",
			name, tries, hint)
	case s.undefined.count > 0:
		return fmt.Errorf("found no start for %s: the log density is not a number (as at %s) or -inf at all %d points tried; check for the log or root of a negative number, or %s",
			name, s.describe(s.undefined.example), tries, hint)
	}
	return fmt.Errorf("found no start for %s: the log density is -inf at all %d points tried, so the density is never positive there; %s", name, tries, hint)
}

// errImproper is for a density whose mass does not end on one side of coordinate i.
func (in *inspector) errImproper(i int, side float64, growing bool) error {
	c := in.coords[i]
	bound, motion, example := c.Lower, "falls", c.Param+">0"
	if side > 0 {
		bound, motion, example = c.Upper, "grows", c.Param+"<10"
	}
	if isFinite(bound) {
		return fmt.Errorf("the density is improper: its integral is infinite as %s nears %g, or all its mass is closer to that than float64 can resolve; give %s a proper prior, or keep it away from %g with --param",
			c.Name, bound, c.Name, bound)
	}
	if isFinite(c.Lower) {
		example = fmt.Sprintf("%g<%s<%g", c.Lower, c.Param, c.Lower+10*max(1, math.Abs(c.Lower)))
	} else if isFinite(c.Upper) {
		example = fmt.Sprintf("%g<%s<%g", c.Upper-10*max(1, math.Abs(c.Upper)), c.Param, c.Upper)
	}
	far := 1e6 * max(1, math.Abs(in.z[i]))
	cause := fmt.Sprintf("it does not fall fast enough as %s %s for its integral to be finite", c.Name, motion)
	switch {
	case growing:
		cause = fmt.Sprintf("it grows without limit as %s %s", c.Name, motion)
	case in.along(i, far) == in.logp && in.along(i, -far) == in.logp:
		cause, example = "it is flat in "+c.Name, "0<"+c.Param+"<1"
	}
	remedy := fmt.Sprintf("bound it, as in --param '%s', or give it a proper prior", example)
	if growing && !in.target.IsLog() && !in.target.External() {
		remedy += "; if the formula is a log density, pass it with --logpdf"
	}
	return fmt.Errorf("the density is improper: %s; %s", cause, remedy)
}

func errIntegerEdge(c target.Coordinate, side float64) error {
	motion := "grows to 2^52"
	if side < 0 {
		motion = "falls to -2^52"
	}
	return fmt.Errorf("the density is improper, or too far out for an integer: it still has its mass as %s %s, where whole numbers end; bound it, as in --param 'int 0<=%s<=100', give it a proper prior, or make it a real",
		c.Name, motion, c.Param)
}

func errPole(name string, pole float64) error {
	return fmt.Errorf("the density is improper: it grows so fast as %s nears %g that its integral is infinite; give %s a proper prior, or keep it away from %g with --param",
		name, pole, name, pole)
}

func errCollapse(scale target.Coordinate, squeezed string) error {
	return fmt.Errorf("the density looks improper: it draws %[1]s down to %[2]g, which squeezes %[3]s to a point; give %[1]s a proper prior that falls there, and check that the data vary",
		scale.Name, scale.Lower, squeezed)
}

func errPointMass(name string, x float64) error {
	return fmt.Errorf("the density is a point mass at %s = %g, and zero on both sides; if %s takes whole values, declare it with --param 'int %s'; if it is a constant, fix it with --set",
		name, x, name, name)
}

func errTooNarrow(name string, x float64) error {
	return fmt.Errorf("the density near %s = %.17g is narrower than float64 can resolve there (floats are %.2g apart); recentre and rescale, so that the parameter is the distance from %g",
		name, x, spacing(x), x)
}

func errRidge(name string) error {
	return fmt.Errorf("the density looks improper: it does not fall along a ridge on which %s and other parameters trade off; give them proper priors, or drop one of them", name)
}

func (w *walker) errStuck(name string) error {
	return fmt.Errorf("the chain is stuck: %d updates in a row along %s found no other point in the slice; %s", maxStayRun, name, w.cureForStays())
}

// cureForStays names the likelier reason that a slice held no other point.
func (w *walker) cureForStays() string {
	if w.target.External() {
		return "the program must give the same answer for the same values, so if it simulates, reset its random seed for each line"
	}
	return "the density must be spread over more than a few floats, so recentre or rescale the parameters"
}

func errWindowTooShort(name string, method sampler.Method, width float64) error {
	if method == sampler.StepOut {
		return fmt.Errorf("stepping out along %s did not leave the slice in %d steps of %g, %d times in a row; use --method lazy, which survives any scale, or a larger --width",
			name, maxSteps, width, maxCappedRun)
	}
	return errors.New("the density looks improper: its slices along " + name + " have no end; bound the parameters with --param, or give them proper priors")
}
