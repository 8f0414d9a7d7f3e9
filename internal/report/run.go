package report

import (
	"fmt"
	"io"
	"math"
	"slices"

	"slicer/internal/columns"
	"slicer/internal/cost"
	"slicer/internal/diag"
	"slicer/internal/prose"
	"slicer/internal/remark"
	"slicer/internal/run"
	"slicer/internal/target"
)

// A Show is a table that sample can write. Its value is its name on the command line.
type Show string

// The values of a Show.
const (
	ShowDraws   Show = "draws"
	ShowSummary Show = "summary"
	ShowCost    Show = "cost"
	ShowTuning  Show = "tuning"
)

// Shows lists them all.
func Shows() []Show { return []Show{ShowDraws, ShowSummary, ShowCost, ShowTuning} }

// A Run is one run of sample, complete or not.
type Run struct {
	run.Result
	Target  *target.Target
	Options run.Options
	Keep    run.Keep
	View    columns.View
	Output  string // where the draws were written; "" if nowhere
	// Summarised says that the user sees a summary of the draws that were kept in memory.
	Summarised, Interrupted bool
}

// Variables are the draws of the chosen columns, as far as they were kept in memory.
func (r Run) Variables() []diag.Variable {
	kept, _ := r.kept()
	return columns.Pick(r.Sample.Variables(r.View.All), kept)
}

// kept places the chosen columns that were kept: among those kept, and among those chosen.
func (r Run) kept() (inSample, inView []int) {
	for i, column := range r.View.Indices {
		if at, found := slices.BinarySearch(r.Sample.Columns, column); found {
			inSample, inView = append(inSample, at), append(inView, i)
		}
	}
	return inSample, inView
}

// Write writes any table but that of the draws, which are written as they are made.
func (r Run) Write(w io.Writer, show Show, format Format, style Style) error {
	switch show {
	case ShowCost:
		return costBreakdown(r.Costs()).Write(w, format, style)
	case ShowTuning:
		return tuningTable(r.Chains).Write(w, format, style)
	}
	return WriteSummary(w, r.Variables(), format, style)
}

// Kept says what is left of a run that ended early.
func (r Run) Kept() string {
	made := fmt.Sprintf("%d of %d draws were made", r.Draws(), r.Options.Chains*r.Options.Chain.Draws)
	if r.Options.ESS > 0 {
		made = fmt.Sprintf("%d draws were made", r.Draws())
	}
	if r.Output != "" {
		return made + ", and written to " + r.Output
	}
	return made
}

// Messages checks the draws, and gives the run's notes and warnings.
func (r Run) Messages() (said Messages) {
	if r.Interrupted {
		said.Note("interrupted; %s", r.Kept())
	}
	stride, chains := r.Sample.Stride, r.Options.Chains
	if stride > 1 && r.Summarised {
		said.Note("the summary is of one draw in %d, to bound its memory and time; the ESS of all draws may be up to %[1]d times higher", stride)
	}
	if !r.Keep.Covers(chains) {
		said.Note("to bound memory, mixing was checked for %d of %d variables in %d of %d chains", len(r.Keep.Columns), r.Keep.Wanted, r.Keep.Chains, chains)
	}
	for _, found := range r.Remarks() {
		_, isCount := found.Fact.(remark.Divergences)
		switch text := Remark(found.Remark); {
		case isCount && found.Severity == remark.Note && !r.Options.Stats:
		case found.Others > 0:
			said.Add(found.Severity, "chain %d (likewise %d more): %s", found.Chain, found.Others, text)
		case chains > 1:
			said.Add(found.Severity, "chain %d: %s", found.Chain, text)
		default:
			said.Add(found.Severity, "%s", text)
		}
	}
	if r.Shortfall != nil {
		said.Warn("%s", r.shortfall())
	}
	if len(r.Sample.Chains) == 0 {
		return said
	}
	for _, text := range Warnings(diag.Check(r.Sample.Variables(r.View.All)), r.Options.Chain.Method.String()) {
		if stride > 1 {
			text += fmt.Sprintf(" (counts are of one draw in %d)", stride)
		}
		said.Warn("%s", text)
	}
	return said
}

func (r Run) shortfall() string {
	length, ess := r.Chains[0].Draws, r.Shortfall.ESS
	found := fmt.Sprintf("--ess %d was not reached: %s has an ESS of %.0f from %s", r.Options.ESS,
		prose.Printable(r.View.All[r.Shortfall.Column]), math.Floor(ess), prose.Plural(r.Draws(), "draw"))
	if !r.Options.Capped {
		return found + ", too few to go on. Look for separate modes with --plot; if the chains are only slow, give -n as a cap to let them run"
	}
	needed := math.Ceil(float64(length) * float64(r.Options.ESS) / ess)
	return fmt.Sprintf("%s, all that -n allows. At this rate it takes at least -n %.0f", found, needed)
}

// PreviewRows is the most draws that the screen has room to show.
const PreviewRows = 20

// Screen is what a terminal shows of a run that has drawn something.
func (r Run) Screen() Screen {
	first := r.Chains[slices.IndexFunc(r.Chains, func(o run.Outcome) bool { return o.Draws > 0 })]
	screen := Screen{
		Variables: r.Variables(),
		Chains:    len(r.Chains), Draws: r.Draws() / len(r.Chains), Warmup: first.Report.Warmup, Output: r.Output,
		Seed: r.Options.Chain.Seed, Method: r.Options.Chain.Method.String(), Choice: Choice(first.Report.Choice),
	}
	_, shown := r.kept()
	for _, row := range first.FirstRows {
		screen.First = append(screen.First, columns.Pick(row, shown))
	}
	for _, c := range r.Costs() {
		mean := perUpdate(c)
		row := CostRow{
			Stage: c.Stage, Method: c.Method, Updates: c.Updates, Evals: c.Evals,
			Find: mean.Find, Shrink: mean.Shrink, Accept: mean.Accept,
		}
		if scheme, ok := cost.ParseScheme(c.Method); ok {
			_, best := cost.Optimum(scheme)
			row.Best = best.Total()
		}
		screen.Costs = append(screen.Costs, row)
	}
	for _, levels := range r.Target.Levels() {
		screen.Levels = append(screen.Levels, Levels{Column: levels.Column, Names: levels.Labels})
	}
	return screen
}
