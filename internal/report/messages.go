package report

import (
	"fmt"
	"strings"

	"slicer/internal/prose"
	"slicer/internal/remark"
)

// A Message is a note or a warning, in words.
type Message struct {
	Severity remark.Severity
	Text     string
}

// Messages are in the order that they are printed.
type Messages []Message

// Add appends a message.
func (m *Messages) Add(severity remark.Severity, format string, args ...any) {
	*m = append(*m, Message{severity, fmt.Sprintf(format, args...)})
}

// Note appends a harmless remark.
func (m *Messages) Note(format string, args ...any) { m.Add(remark.Note, format, args...) }

// Warn appends a reason to distrust the result.
func (m *Messages) Warn(format string, args ...any) { m.Add(remark.Warning, format, args...) }

func (m Message) String() string {
	if m.Severity == remark.Warning {
		return "warning: " + m.Text
	}
	return "note: " + m.Text
}

// Fold breaks a message at spaces to fit a terminal. Width 0 leaves it whole, for grep.
// So are any later lines, which may hold a formula and its caret, or a command to paste.
func Fold(message string, width int) string {
	first, rest, _ := strings.Cut(message+"\n", "\n")
	return strings.Join(prose.Wrap(first, width, "  "), "\n") + "\n" + rest
}

// Height counts the rows that lines of text take on a terminal of this width, or of any width if it is 0.
func Height(text string, width int) (rows int) {
	for line := range strings.Lines(text) {
		if rows++; width > 0 {
			rows += max(0, prose.Width(strings.TrimSuffix(line, "\n"))-1) / width
		}
	}
	return rows
}

// StrictFailure is the verdict of --strict on a run that warned.
func StrictFailure(warnings int, quiet bool) error {
	count := "1 warning was"
	if warnings > 1 {
		count = fmt.Sprintf("%d warnings were", warnings)
	}
	if quiet {
		return fmt.Errorf("--strict: %s raised; run without --quiet to read why", count)
	}
	return fmt.Errorf("--strict: %s raised", count)
}
