package external

import (
	"bytes"
	"fmt"
	"time"

	"slicer/internal/prose"
)

// point words the values that the program was given.
func (c *Child) point(x []float64) string {
	const most = 6
	var text []byte
	for i, value := range x[:min(len(x), most)] {
		text = c.appendValue(fmt.Appendf(text, ", %s = ", c.inputs[i].Name), i, value)
	}
	if len(x) > most {
		text = append(text, ", ..."...)
	}
	return string(text[len(", "):])
}

func (c *Child) answersSoFar() string {
	switch c.answered {
	case 0:
		return "before its first answer"
	case 1:
		return "after 1 answer"
	}
	return fmt.Sprintf("after %d answers", c.answered)
}

func (c *Child) silent(x []float64, patience time.Duration, answeredAtEnd bool) error {
	const wait = "raise --exec-timeout (0 waits for ever)"
	switch {
	case answeredAtEnd:
		return fmt.Errorf("%s gave no answer in %v, and then one when its input was closed: make it read one line at a time, and %s; "+
			"if it is just slow, %s", prose.Quote(c.line), patience.Round(time.Millisecond), flushAdvice, wait)
	case c.answered == 0:
		return fmt.Errorf("%s gave no answer in %v: make it %s, and end the line; if it is just slow, %s",
			prose.Quote(c.line), patience, flushAdvice, wait)
	}
	return fmt.Errorf("%s gave no answer in %v at %s, %s: it must print and flush one line for every line it reads; if it is just slow there, %s",
		prose.Quote(c.line), patience.Round(time.Millisecond), c.point(x), c.answersSoFar(), wait)
}

func (c *Child) rubbish(x []float64, line []byte) error {
	advice := "print only the log density (a number, -inf or nan) on stdout, and anything else on stderr"
	if bytes.HasPrefix(line, []byte("[1]")) {
		advice = `in R, write cat(sprintf("%.17g\n", logp)) in place of print(logp)`
	}
	return fmt.Errorf("%s answered %s at %s, which is not a number: %s", prose.Quote(c.line), prose.Quote(string(line)), c.point(x), advice)
}

func (c *Child) outOfStep(extra []byte) error {
	line, _, _ := bytes.Cut(bytes.TrimSpace(extra), []byte("\n"))
	return fmt.Errorf("%s printed more lines than it read (%s), so its answers cannot be trusted: "+
		"print one line for each line of input, and anything else on stderr", prose.Quote(c.line), prose.Quote(string(line)))
}

func (c *Child) died(x []float64) error {
	// The shell's statuses for a command that it cannot run.
	const notExecutable, notFound = 126, 127
	status := c.process.stop(failGrace)
	switch {
	case status == nil:
		return fmt.Errorf("%s closed its output before answering at %s: print the log density on stdout", prose.Quote(c.line), c.point(x))
	case c.answered == 0 && (status.ExitCode() == notExecutable || status.ExitCode() == notFound):
		return fmt.Errorf("cannot run %s (%v): check the program's name and path, and that it is executable", prose.Quote(c.line), status)
	case status.Success():
		return fmt.Errorf("%s exited %s, at %s: it must keep reading lines and answering until its input ends",
			prose.Quote(c.line), c.answersSoFar(), c.point(x))
	}
	return fmt.Errorf("%s died (%v) %s, at %s: see its own message above, if any; to reject a point, print -inf",
		prose.Quote(c.line), status, c.answersSoFar(), c.point(x))
}
