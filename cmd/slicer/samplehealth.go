package main

import (
	"fmt"

	"slicer/internal/diag"
	"slicer/internal/remark"
	"slicer/internal/report"
	"slicer/internal/run"
)

// maxTuningTables bounds chains × parameters for --show tuning, whose table is built in memory.
const maxTuningTables = 100_000

// chooseKeep decides which draws stay in memory: none if nobody will see what
// they would tell.
func (s *sampling) chooseKeep() error {
	width, params := len(s.target.Columns()), len(s.target.Coordinates())
	if s.show == showTuning && s.chains*params > maxTuningTables {
		return fmt.Errorf("--show tuning takes at most %d chains × parameters, and this run has %d × %d; use fewer --chains",
			maxTuningTables, s.chains, params)
	}
	var budget run.Budget
	switch {
	case s.show == showSummary:
		budget = run.ForSummary
	case s.screen != nil || s.figure != nil:
		budget = run.ForDisplay
	case s.wantsWarnings():
		budget = run.ForWarnings
	default:
		return nil
	}
	s.keep = budget.Fit(s.chains, s.settings.Draws, width, params)
	if s.show == showSummary && !s.keepsEveryVariable() {
		return fmt.Errorf("--show summary would have to hold %d chains × %d draws × %d variables, and its limit is %d draws of one variable and %d in all.\n"+
			"Use fewer --chains or derived values, or write the draws to a file with -o",
			s.chains, s.keep.Draws, width, run.MaxKeptPerColumn, run.MaxKeptValues)
	}
	return nil
}

func (s *sampling) wantsWarnings() bool { return s.strict || !s.quiet }

func (s *sampling) keepsEveryVariable() bool {
	return s.keep.Chains == s.chains && len(s.keep.Columns) == len(s.target.Columns())
}

// variables names the draws that were kept.
func (s *sampling) variables(sample run.Sample) []diag.Variable {
	variables := make([]diag.Variable, len(s.keep.Columns))
	for i, column := range s.keep.Columns {
		variables[i] = diag.Variable{Name: s.target.Columns()[column], Chains: sample.Values[i]}
	}
	return variables
}

// A message is a note or a warning, in words.
type message struct {
	Warning bool
	Text    string
}

// judge gathers the notes and warnings of a run, in the order they are printed.
func (s *sampling) judge(result run.Result, variables []diag.Variable, interrupted bool) []message {
	if !s.wantsWarnings() {
		return nil
	}
	var messages []message
	note := func(format string, args ...any) {
		messages = append(messages, message{Text: fmt.Sprintf(format, args...)})
	}
	if interrupted {
		note("interrupted; %s", s.keptDraws(result))
	}
	stride := result.Sample.Stride
	if stride > 1 && (s.show == showSummary || s.screen != nil) {
		note("the summary is of one draw in %d, to bound its memory and time; the ESS of all draws may be up to %[1]d times higher", stride)
	}
	if !s.keepsEveryVariable() {
		note("to bound memory, mixing was checked for %d of %d variables in %d of %d chains",
			len(variables), len(s.target.Columns()), s.keep.Chains, s.chains)
	}
	for _, found := range result.Remarks() {
		text := report.Remark(found.Remark)
		switch {
		case found.Others > 0:
			text = fmt.Sprintf("chain %d (likewise %d more): %s", found.Chain, found.Others, text)
		case s.chains > 1:
			text = fmt.Sprintf("chain %d: %s", found.Chain, text)
		}
		messages = append(messages, message{found.Severity == remark.Warning, text})
	}
	if len(result.Sample.Chains) == 0 {
		return messages
	}
	for _, text := range report.Warnings(diag.Check(variables), s.settings.Method.String()) {
		if stride > 1 {
			text += fmt.Sprintf(" (counts are of one draw in %d)", stride)
		}
		messages = append(messages, message{Warning: true, Text: text})
	}
	return messages
}

// keptDraws says what is left of a run that ended early.
func (s *sampling) keptDraws(result run.Result) string {
	made := fmt.Sprintf("%d of %d draws were made", result.Draws(), s.chains*s.settings.Draws)
	if s.show == showDraws {
		return made + ", and written to " + s.out.name
	}
	return made
}
