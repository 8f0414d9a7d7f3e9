package report

import (
	"fmt"

	"slicer/internal/formula"
	"slicer/internal/prose"
	"slicer/internal/remark"
	"slicer/internal/target"
)

// failed words a remark.Failed.
func (w wording) failed(f remark.Failed, severity remark.Severity) string {
	failure, _ := w.Failure(f.Example)
	text := fmt.Sprintf("%s at %s tried, where the density counts as zero; at %s, %s", failedPart(failure), prose.Plural(int(f.Count), "point"), w.point(f.Example), failure.Reason)
	if severity == remark.Note {
		return text + "; the density had fallen away before those points, so the draws do not miss them"
	}
	return fmt.Sprintf("%s; the density is still high beside that point, so the draws miss part of the posterior; %s", text, cureForFailure(failure))
}

// failedStart words a search for a start that met such a failure. It is "" if it met none.
func (w wording) failedStart(f remark.NoStart) string {
	failure, found := w.Failure(f.Undefined)
	switch {
	case !found:
		return ""
	case f.Given != nil:
		return fmt.Sprintf("%s at the start %s: %s; give --init another point, or %s", failedPart(failure), w.point(f.Given), failure.Reason, cureForFailure(failure))
	}
	return fmt.Sprintf("found no start in %d tries: %s at %s, where %s; %s", f.Tries, failedPart(failure), w.point(f.Undefined), failure.Reason, cureForFailure(failure))
}

func failedPart(f target.Failure) string {
	if f.IsODE {
		return fmt.Sprintf("`%s` (%s) could not finish", f.Text, placeOf(f.Excerpt))
	}
	return fmt.Sprintf("`%s` (%s) had no value", f.Text, placeOf(f.Excerpt))
}

func cureForFailure(f target.Failure) string {
	if f.IsODE {
		return "check the signs in the rate, keep the parameters from there with bounds or priors, or replace a very fast reaction by its equilibrium"
	}
	return "declare the chances with `simplex`; " + formula.TransitionAdvice
}

func placeOf(part target.Excerpt) string {
	if part.File == "" {
		return fmt.Sprintf("column %d", part.Column)
	}
	return fmt.Sprintf("%s:%d:%d", part.File, part.Line, part.Column)
}
