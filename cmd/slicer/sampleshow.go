package main

import (
	"math"
	"slices"

	"slicer/internal/chain"
	"slicer/internal/cost"
	"slicer/internal/diag"
	"slicer/internal/prose"
	"slicer/internal/report"
	"slicer/internal/run"
)

// present writes all that could not be streamed while the chains ran.
func (s *sampling) present(result run.Result, variables []diag.Variable, messages []message) error {
	switch {
	case s.screen != nil:
		return s.writeScreen(result, variables, messages)
	case s.show == showSummary:
		return s.writeTable(s.out, report.SummaryTable(diag.Summarise(variables)))
	case s.show == showCost:
		return s.writeTable(s.out, costBreakdown(result.Costs()))
	case s.show == showTuning:
		return s.writeTable(s.out, tuningTable(result.Chains))
	}
	return nil
}

// perUpdate turns totals into means, which are NaN where there was no update.
func perUpdate(c chain.Cost) cost.Phases {
	if c.Updates == 0 {
		return cost.Phases{Find: math.NaN(), Shrink: math.NaN(), Accept: math.NaN()}
	}
	updates := float64(c.Updates)
	return cost.Phases{Find: float64(c.Find) / updates, Shrink: float64(c.Shrink) / updates, Accept: float64(c.Accept) / updates}
}

func costBreakdown(costs []chain.Cost) report.Table {
	table := report.Table{Columns: []string{"stage", "method", "updates", "evals", "find", "shrink", "accept", "total"}}
	for _, c := range costs {
		row := []report.Cell{report.Text(c.Stage), report.Text(c.Method), report.Int(c.Updates), report.Int(c.Evals)}
		mean := perUpdate(c)
		for _, evals := range []float64{mean.Find, mean.Shrink, mean.Accept, mean.Total()} {
			row = append(row, report.Rounded(evals, 3))
		}
		table.Rows = append(table.Rows, row)
	}
	return table
}

func tuningTable(chains []run.Outcome) report.Table {
	table := report.Table{Columns: []string{"chain", "direction", "logu_low", "logu_high", "width"}}
	for _, outcome := range chains {
		for _, bin := range outcome.Report.Tuning {
			// Levels are logarithms, so their decimals matter however large they are.
			table.Rows = append(table.Rows, []report.Cell{
				report.Int(outcome.Number), report.Text(bin.Direction),
				report.Scaled(bin.LowLevel, 1), report.Scaled(bin.HighLevel, 1), report.Float(bin.Width),
			})
		}
	}
	return table
}

// previewRows is the most draws that the screen has room to show.
const previewRows = 20

func (s *sampling) writeScreen(result run.Result, variables []diag.Variable, messages []message) error {
	first := result.Chains[slices.IndexFunc(result.Chains, func(o run.Outcome) bool { return o.Draws > 0 })]
	screen := report.Screen{
		Variables: variables, First: first.FirstRows, Parameters: len(s.target.Coordinates()),
		Chains: len(result.Chains), Draws: result.Draws() / len(result.Chains), Warmup: first.Report.Warmup,
		Seed: s.seed, Method: s.settings.Method.String(), Choice: report.Choice(first.Report.Choice),
	}
	if s.screen != s.out {
		screen.Output = s.out.name
	}
	for _, c := range result.Costs() {
		mean := perUpdate(c)
		row := report.CostRow{
			Stage: c.Stage, Method: c.Method, Updates: c.Updates, Evals: c.Evals,
			Find: mean.Find, Shrink: mean.Shrink, Accept: mean.Accept,
		}
		if scheme, ok := cost.ParseScheme(c.Method); ok {
			_, best := cost.Optimum(scheme)
			row.Best = best.Total()
		}
		screen.Costs = append(screen.Costs, row)
	}
	for _, levels := range s.target.Levels() {
		screen.Levels = append(screen.Levels, report.Levels{Column: levels.Column, Names: levels.Labels})
	}
	for _, message := range messages {
		screen.Reserved += len(prose.Wrap("warning: "+message.Text, s.screen.style.Width, "  "))
	}
	return screen.Write(s.screen, s.screen.style)
}
