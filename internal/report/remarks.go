package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"slicer/internal/remark"
	"slicer/internal/target"
)

// Remark words what a chain found: the observation, its likely cause, and what to try.
func Remark(r remark.Remark) string {
	w := wording{r.Target, r.Target.Coordinates()}
	if text := w.onPropriety(r.Fact); text != "" {
		if r.Severity == remark.Refusal {
			text += " (--force samples it anyway)"
		}
		return text
	}
	switch f := r.Fact.(type) {
	case remark.NoStart:
		return cmp.Or(w.failedStart(f), w.noStart(f))
	case remark.Failed:
		return w.failed(f, r.Severity)
	case remark.Rounding:
		size := "has no correct digits"
		if f.Error < 1e3 {
			size = fmt.Sprintf("is uncertain by %.2g", f.Error)
		}
		return fmt.Sprintf("the draws sit on rounding error, so they may be wrong: at %s the log density %s; %s", w.point(f.Point), size, w.cureForRounding(f.Point))
	case remark.RoundedEdge:
		return fmt.Sprintf("rounding or overflow makes the density not a number at %s, where it still has real mass, so the draws miss part of it; %s", w.point(f.Point), w.cureForRounding(f.Point))
	case remark.RoundedTail:
		return fmt.Sprintf("the density of %s still has real mass at %.3g, beyond which it is only rounding error, so the draws miss part of it; %s",
			w.name(f.Coordinate), f.At, w.cureForRounding(f.Point))
	case remark.Coarse:
		return fmt.Sprintf("the density near %s = %.17g spans under %d floats, so the draws are coarse; recentre, so that the parameter is the distance from %g",
			w.name(f.Coordinate), f.At, f.Floats, f.At)
	case remark.LostTail:
		return fmt.Sprintf("the density of %[1]s still has real mass at %.17[2]g, where float64 runs out, so the draws miss part of it; sample a transform of %[1]s, such as the log of its distance from the edge, or use a prior with a lighter tail",
			w.name(f.Coordinate), f.At)
	case remark.Neck:
		return fmt.Sprintf("%[1]s has real mass past %.1[2]g, where it squeezes %[3]s until float64 cannot resolve it, so the draws miss part of that mass; give %[1]s a prior that falls faster towards that end, or write %[3]s as its mean plus its scale times a standard effect",
			w.name(f.Scale), w.coords[f.Scale].Natural(f.Depth), w.name(f.Squeezed))
	case remark.ManyModes:
		return fmt.Sprintf("the density has at least %d separate modes and probably more, which the draws may miss; bound or order the parameters to sample one mode at a time", f.Count)
	case remark.MissedMode:
		if f.Share == 0 {
			return fmt.Sprintf("the density has mass near %s, which the draws of %s never approach: a separate mode, or a part that they are too slow to reach; %s",
				w.point(f.Point), w.name(f.Coordinate), cureForModes(f.AutoHelps))
		}
		return fmt.Sprintf("the density has a separate mode near %s = %.6g, with about %.2g%% of the mass, that the chain never visited; %s",
			w.name(f.Coordinate), w.coords[f.Coordinate].Natural(f.Point[f.Coordinate]), math.Min(100*f.Share, 99), cureForModes(f.AutoHelps))
	case remark.Tied:
		return fmt.Sprintf("%s never left %g, and the density is zero when it alone changes by 1, so a constraint may tie it to other integers; solve the constraint for one of them, and compute that one with let",
			w.name(f.Coordinate), f.At)
	case remark.Stays:
		return fmt.Sprintf("%d of %d updates found no other float in the slice and stayed put; %s", f.Count, f.Updates, w.cureForStays())
	case remark.StepsTooShort:
		return fmt.Sprintf("stepping out along %s did not leave the slice in %d steps of %g, %d times in a row; use --method lazy, which survives any scale, or a larger --width",
			f.Direction, f.Steps, f.Width, f.Times)
	case remark.Capped:
		return fmt.Sprintf("the window stopped growing at its limit in %d of %d updates, which stay valid but move less; --method lazy reaches further than stepping out, and a density that never falls needs bounds",
			f.Count, f.Updates)
	case remark.SlowMixing:
		return fmt.Sprintf("%s mixes so slowly that an iteration reached its cap on work, with only about %.2g effective draws for each 100; raise --thin or -n, or reparameterise (centre predictors, non-centre group effects)",
			w.name(f.Coordinate), 100*f.Effective)
	case remark.Divergences:
		return divergences(f, r.Severity)
	case remark.Undefined:
		return fmt.Sprintf("the density was negative or not a number at %d points tried, such as %s; they count as outside the support (declared bounds would avoid them)",
			f.Count, w.point(f.Example))
	case remark.Infinite:
		return fmt.Sprintf("the density was infinite at %d points tried, such as %s; they were left out, so the draws may miss mass there; check for a pole or an overflow, or declare bounds that exclude it",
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
	values := w.Parameters(z)
	for i, x := range values[:min(len(values), shown)] {
		parts = append(parts, fmt.Sprintf("%s = %.6g", w.Columns()[i], x))
	}
	if len(values) > shown {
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
	open := w.coords[slices.IndexFunc(w.coords, func(c target.Coordinate) bool { return !c.HasInit })]
	name := open.Name
	if !slices.Contains(w.Columns(), name) {
		name = open.Param // a free coordinate takes no --init
	}
	hint := fmt.Sprintf("give a point where it is positive with --init %s=VALUE, or declare its bounds", name)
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

// cureForRounding points at the part of the formula that loses the digits at z.
func (w wording) cureForRounding(z []float64) string {
	const general = "use the built-in densities and functions such as log1p and expm1, drop large constants, or recentre the parameters"
	if w.External() {
		return "the program's answers turn upwards there, as they do when a formula loses its digits; check it at that value, or declare a bound"
	}
	part, found := w.Cancellation(z)
	if !found {
		return general
	}
	return fmt.Sprintf("the digits are lost in `%s` (%s); %s", part.Text, placeOf(part), cmp.Or(part.Hint, general))
}

func divergences(f remark.Divergences, severity remark.Severity) string {
	text := fmt.Sprintf("%d of %d trajectories diverged", f.Count, f.Trajectories)
	switch {
	case severity == remark.Note && f.Count > 0:
		return text + "; slice updates, which need no step size, also ran and reach such places"
	case severity == remark.Note:
		return text
	case f.Covered:
		return text + ", so the draws may miss a part where the density is far narrower than elsewhere; compare with a longer run, or use priors that keep the scales away from 0"
	}
	return text + ", so the draws may miss a part where the density is far narrower than elsewhere, such as the neck of a funnel; --method auto adds slice updates that reach it"
}

// NoGradient words the refusal of a method that needs a gradient.
func NoGradient(method fmt.Stringer, cause error) error {
	return fmt.Errorf("--method %s needs a gradient, and this density has none: %w; use --method auto, which then does without", method, cause)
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
