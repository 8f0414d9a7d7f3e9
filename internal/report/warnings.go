package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"slicer/internal/diag"
	"slicer/internal/prose"
)

// Warnings words the findings in at most four lines, however many variables are
// at fault. Each line gives the observation for the worst variable, the others
// that share it, and the cure. method is the run's --method, or "" if unknown.
func Warnings(findings []diag.Finding, method string) []string {
	var lines []string
	for _, faults := range [][]diag.Fault{
		{diag.NotFinite}, {diag.Stuck}, {diag.Apart, diag.Drifting, diag.Uneven}, {diag.SlowBulk, diag.SlowTails},
	} {
		group := slices.DeleteFunc(slices.Clone(findings), func(f diag.Finding) bool {
			return !slices.Contains(faults, f.Fault)
		})
		if len(group) == 0 {
			continue
		}
		slices.SortStableFunc(group, func(a, b diag.Finding) int { return cmp.Compare(severity(b), severity(a)) })
		lines = append(lines, observation(group[0])+likewise(group[1:])+". "+cure(group[0], method))
	}
	return lines
}

// severity orders findings that share a line.
func severity(f diag.Finding) float64 {
	switch f.Fault {
	case diag.NotFinite, diag.Stuck:
		return float64(f.Count)
	case diag.SlowBulk, diag.SlowTails:
		return -f.ESS
	}
	return f.RHat
}

func observation(f diag.Finding) string {
	name := prose.Printable(f.Name)
	figures := fmt.Sprintf("R-hat %s, bulk ESS %s", Rounded(f.RHat, 3), Rounded(f.ESS, 0))
	switch f.Fault {
	case diag.NotFinite:
		return fmt.Sprintf("%s is missing or infinite (%s) in %d of %d draws", name, Float(f.Value), f.Count, f.Draws)
	case diag.Stuck:
		return fmt.Sprintf("%s is stuck: a chain stayed at %s for %d draws in a row", name, Scaled(f.Value, 0), f.Count)
	case diag.Apart:
		return fmt.Sprintf("%s has not mixed: the chains disagree (%s)", name, figures)
	case diag.Drifting:
		return fmt.Sprintf("%s has not mixed: it drifts between the halves of a chain (%s)", name, figures)
	case diag.Uneven:
		return fmt.Sprintf("%s has not mixed: its spread differs between parts of the run (%s)", name, figures)
	case diag.SlowTails:
		return fmt.Sprintf("%s mixes slowly in its tails: tail ESS is %.0f from %d draws", name, f.ESS, f.Draws)
	}
	return fmt.Sprintf("%s mixes slowly: bulk ESS is %.0f from %d draws (R-hat %s)", name, f.ESS, f.Draws, Rounded(f.RHat, 3))
}

func likewise(others []diag.Finding) string {
	if len(others) == 0 {
		return ""
	}
	names := make([]string, len(others))
	for i, f := range others {
		names[i] = f.Name
	}
	return "; likewise " + prose.List(names, 3)
}

func cure(f diag.Finding, method string) string {
	lead := "Try "
	if method != "" && method != "auto" {
		lead = "Try --method auto, or "
	}
	switch f.Fault {
	case diag.NotFinite:
		return "Check what computes it for an overflow, a division by zero or a gap in the data"
	case diag.Stuck:
		return lead + "a longer --warmup, and check the density for a spike there"
	case diag.Apart:
		return lead + "a longer --warmup and a larger -n; if it persists, look for separate modes with --plot"
	case diag.Drifting:
		return lead + "a longer --warmup and a larger -n; if it persists, check that the density is proper"
	case diag.Uneven:
		return lead + "a longer --warmup and a larger -n; in a hierarchical model, try the non-centred form"
	}
	return fmt.Sprintf("%sa run %.0f times as long, with -n or --thin", lead, max(2, math.Ceil(1.25*diag.WantedESS/f.ESS)))
}
