package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"slicer/internal/columns"
	"slicer/internal/diag"
	"slicer/internal/prose"
)

// Screen is what a terminal shows after sampling.
type Screen struct {
	Variables []diag.Variable // perhaps a sample of the draws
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
	Above     int      // lines of notes that were printed before the run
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

// shellLines are the command above the screen and the prompt below it.
const shellLines = 2

// Write writes what fits on one screen. The variables come first and get room first.
// Then, as room allows, come the levels of text columns, histograms of a few
// variables, the cost and the first draws.
func (s Screen) Write(w io.Writer, style Style) error {
	footer := s.footer(style)
	room := cmp.Or(style.Height, 24) - shellLines - 1 - len(footer)
	for _, message := range s.Messages {
		room -= Height(Fold(message.String(), style.Width), style.Width)
	}
	sections, room := s.variableSections(room, style)
	fits := func(lines []string, gap int) []string {
		if len(lines) == 0 || len(lines)+gap > room {
			return nil
		}
		room -= len(lines) + gap
		return lines
	}
	for _, levels := range s.Levels {
		footer = append(footer, fits([]string{levels.line(style.width())}, 0)...)
	}
	footer = append(footer, fits(s.choiceLines(style), 0)...)
	const leastBars, mostBars, firstRows = 3, 8, 3
	var bars []string
	if len(s.Variables) <= barPanels(style) {
		bars = fits(barLines(s.Variables, leastBars, style), 1)
	}
	costs := fits(fitted(s.costTable(), style, "updates", "stage", "evals", "accept", "shrink", "find"), 1)
	first := fits(s.firstLines(firstRows, style), 1)
	if bars != nil && room > 0 {
		bars = barLines(s.Variables, min(mostBars, leastBars+room), style)
	}

	var text []string
	for _, lines := range append(sections, bars, first, costs, footer) {
		if len(lines) > 0 {
			text = append(text, strings.Join(lines, "\n")+"\n")
		}
	}
	_, err := io.WriteString(w, strings.Join(text, "\n"))
	return err
}

// leastTableRows are shown however many warnings there are.
const leastTableRows = 3

// variableSections gives the table and the interval plots, and the lines of room that are left.
// If every variable can have a row, it gets one. Otherwise arrays of many elements give up theirs.
func (s Screen) variableSections(room int, style Style) (sections [][]string, left int) {
	summaries := diag.Summarise(s.Variables)
	effects, others := FindEffects(s.Variables, func(positions []int) []diag.Summary { return columns.Pick(summaries, positions) })
	if 1+len(s.Variables) <= room {
		sections = append(sections, summaryLines(s.Variables, summaries, style, spareOnScreen))
		room -= 1 + len(s.Variables) + s.Above
		for _, e := range effects {
			if rows := e.intervalRows(room-plotLines, style); rows+plotLines <= room {
				sections, room = append(sections, e.intervalLines(rows, style)), room-rows-plotLines
			}
		}
		return sections, room
	}

	// Each array has at least its title, and those share a section. Too many for that go back to the table.
	for len(effects) > max(1, room/2) {
		others, effects = append(others, effects[len(effects)-1].Positions...), effects[:len(effects)-1]
	}
	room -= len(effects) + min(len(effects), 1)
	table := s.tableLines(others, summaries, max(room-1, leastTableRows), style)
	sections, room = append(sections, table), room-len(table)-s.Above
	if table == nil {
		room++ // no blank line follows it
	}
	var titles []string
	for i, e := range effects {
		// The rest share what is left, if that gives each a plot. Its title is counted already.
		sharing := max(1, min(len(effects)-i, room/(leastIntervalRows+plotLines-1)))
		rows := room/sharing - (plotLines - 1)
		if i == len(effects)-1 && titles == nil {
			rows++ // the titles' section is not needed
		}
		if rows < leastIntervalRows {
			titles = append(titles, e.title(0, style))
			continue
		}
		plot := e.intervalLines(rows, style)
		sections, room = append(sections, plot), room-len(plot)
	}
	if titles == nil && len(effects) > 0 {
		room++
	}
	return append(sections, titles), room
}

// plotLines are those of an interval plot beside its rows: a blank line, the title and the axis.
const plotLines = 3

// tableLines has at most so many rows under its header. If that is too few, scalars
// come before the elements of arrays, and the last row stands for those left out.
func (s Screen) tableLines(positions []int, summaries []diag.Summary, rows int, style Style) []string {
	var rest []int
	if len(positions) > rows {
		isElement := func(position int) int { return min(1, strings.Count(s.Variables[position].Name, "[")) }
		slices.SortStableFunc(positions, func(a, b int) int { return isElement(a) - isElement(b) })
		positions, rest = positions[:rows-1], positions[rows-1:]
	}
	slices.Sort(positions)
	lines := summaryLines(columns.Pick(s.Variables, positions), columns.Pick(summaries, positions), style, spareOnScreen)
	if rest != nil {
		more := fmt.Sprintf("… %s more (--show summary)%s", prose.Count(len(rest)), worstMixing(columns.Pick(summaries, rest)))
		lines = append(lines, oneLine(more, style.width()))
	}
	return lines
}

// footer says what was run, and how to repeat it.
func (s Screen) footer(style Style) []string {
	run := prose.Plural(s.Draws, "draw")
	if s.Chains > 1 {
		run = prose.Plural(s.Chains, "chain") + " of " + run
	}
	if s.Output != "" {
		run += " saved in " + ShortName(s.Output, style.width()/2)
	}
	run += "; warm-up\u00a0" + prose.Count(s.Warmup)
	if s.Choice == "" {
		run += "; method\u00a0" + s.Method
	}
	return prose.Wrap(fmt.Sprintf("%s; seed\u00a0%d", run, s.Seed), style.width(), "")
}

func (s Screen) choiceLines(style Style) []string {
	if s.Choice == "" {
		return nil
	}
	lines := prose.Wrap(prose.Printable(s.Choice), style.width(), "")
	for i, line := range lines {
		lines[i] = prose.Shorten(line, style.width())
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
			return prose.Shorten(line+rest, width)
		}
		line += entry
	}
	return line
}
