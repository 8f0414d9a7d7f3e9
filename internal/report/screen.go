package report

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"slicer/internal/diag"
	"slicer/internal/prose"
)

// Screen is what a terminal shows after sampling.
type Screen struct {
	Variables []diag.Variable // parameters, then derived values; perhaps a sample of the draws
	First     [][]float64     // the run's first rows, in the order of Variables
	Chains    int
	Draws     int // kept in each chain
	Warmup    int
	Seed      uint64
	Method    string
	Choice    string // what auto chose
	Costs     []CostRow
	Levels    []Levels
	Output    string   // the file that holds the draws
	Messages  Messages // printed below, so room is left for them
}

// CostRow is what one method spent in one stage. Find, Shrink and Accept are
// means per update; Best is the least total that the method could reach, or 0.
type CostRow struct {
	Stage, Method              string
	Updates, Evals             int64
	Find, Shrink, Accept, Best float64
}

// Levels are the values of a text column, in the order of their codes.
type Levels struct {
	Column string
	Names  []string
}

// layout is how much of each section is shown.
type layout struct{ firstRows, summaryRows, barRows int }

// growth lists layouts from the least to the most; the last that fits is used.
var growth = [...]layout{
	{1, 3, 2}, {1, 4, 2}, {1, 4, 3}, {1, 6, 3}, {2, 6, 3}, {3, 6, 3}, {3, 6, 4}, {3, 8, 4}, {3, 8, 5},
	{3, 12, 5}, {3, 12, 6}, {4, 16, 6}, {4, 20, 8}, {6, 30, 8}, {6, 40, 8},
}

// Write writes as much as fits on one screen, with the command above it and a prompt below.
func (s Screen) Write(w io.Writer, style Style) error {
	heading := s.heading(style)
	costs := fitted(s.costTable(), style, "updates", "stage")
	const blankLines, summaryHeader, barLabels, shellLines = 4, 1, 2, 2
	room := cmp.Or(style.Height, 24) - shellLines - len(heading) - len(costs) - blankLines - summaryHeader - barLabels
	for _, message := range s.Messages {
		room -= strings.Count(Fold(message.String(), style.Width), "\n")
	}
	chosen := growth[0]
	for _, l := range growth {
		if min(l.firstRows, len(s.Variables))+min(l.summaryRows, len(s.Variables))+l.barRows <= room {
			chosen = l
		}
	}
	summary := s.summaryLines(chosen.summaryRows, style)
	var sections []string
	for _, lines := range [][]string{
		heading, s.firstLines(chosen.firstRows, style), summary, costs, barLines(s.Variables, chosen.barRows, style),
	} {
		if len(lines) > 0 {
			sections = append(sections, strings.Join(lines, "\n")+"\n")
		}
	}
	_, err := io.WriteString(w, strings.Join(sections, "\n"))
	return err
}

func (s Screen) heading(style Style) []string {
	run := prose.Plural(s.Draws, "draw")
	if s.Chains > 1 {
		run = prose.Plural(s.Chains, "chain") + " of " + run
	}
	if s.Output != "" {
		run += " saved in " + prose.Printable(s.Output)
	}
	run += "; warm-up\u00a0" + prose.Count(s.Warmup)
	if s.Choice == "" {
		run += "; method\u00a0" + s.Method
	}
	lines := prose.Wrap(fmt.Sprintf("%s; seed\u00a0%d", run, s.Seed), style.width(), "")
	if s.Choice != "" {
		lines = append(lines, prose.Wrap(prose.Printable(s.Choice), style.width(), "")...)
	}
	for _, levels := range s.Levels {
		lines = append(lines, levels.line(style.width()))
	}
	return lines
}

// line names as many levels as fit.
func (l Levels) line(width int) string {
	line := "levels of " + prose.Shorten(l.Column, width/3) + ":"
	for code, name := range l.Names {
		entry := fmt.Sprintf(" %d %s", code, prose.Shorten(name, width/4))
		if code < len(l.Names)-1 {
			entry += ","
		}
		rest := fmt.Sprintf(" … %d in all", len(l.Names))
		if needed := prose.Width(line + entry); needed > width || code < len(l.Names)-1 && needed+len(rest) > width {
			return line + rest
		}
		line += entry
	}
	return line
}
