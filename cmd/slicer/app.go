package main

import (
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"sync"
	"sync/atomic"

	"slicer/internal/dataset"
	"slicer/internal/remark"
	"slicer/internal/report"
)

// app is what every command shares: the streams and the common flags.
type app struct {
	stdin          io.Reader
	stdout, stderr io.Writer
	args           []string
	stop           context.CancelCauseFunc // cancels cmd.Context()

	format     string // --format, or "" to go by the destination
	outputPath string // -o, or "" for stdout
	quiet      bool
	reading    dataset.Options // --decimal
	seed       uint64          // --seed, or a random one

	// What watchSignals goes by, to decide how long an interrupted command may take.
	writes     atomic.Int64 // writes of results so far
	atReader   atomic.Bool  // a write to a pipe or terminal is under way
	holdsDraws atomic.Bool  // draws that are not written yet would be lost
	opening    sync.Mutex   // held from the opening of a file until it is among the outputs

	mu       sync.Mutex // guards the fields below, and stderr
	outputs  []*output
	bar      *progress
	warnings int
	printed  int // rows of messages on the terminal
}

// randomSeeds keeps a random seed short enough to retype, and exact in the
// doubles of R and JSON.
const randomSeeds = 1e12

func newApp(stop context.CancelCauseFunc, stdin io.Reader, stdout, stderr io.Writer) *app {
	return &app{stdin: stdin, stdout: stdout, stderr: stderr, stop: stop, seed: rand.Uint64N(randomSeeds)}
}

// note prints a harmless remark.
func (a *app) note(format string, args ...any) {
	a.say(report.Message{Text: fmt.Sprintf(format, args...)})
}

// say prints messages. A warning counts for --strict even under --quiet.
func (a *app) say(messages ...report.Message) {
	a.mu.Lock()
	defer a.mu.Unlock()
	for _, message := range messages {
		if message.Severity == remark.Warning {
			a.warnings++
		}
		if !a.quiet {
			a.printLocked(message.String())
		}
	}
}

func (a *app) printLocked(message string) {
	a.bar.eraseLocked()
	width := terminalStyle(a.stderr).Width
	text := report.Fold(message, width)
	if fmt.Fprint(a.stderr, text); width > 0 {
		a.printed += report.Height(text, width)
	}
}

func (a *app) rowsPrinted() int {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.printed
}

// checkStrict is the verdict of --strict: an exit 3 if anything has warned.
func (a *app) checkStrict(strict bool) error {
	a.mu.Lock()
	defer a.mu.Unlock()
	if !strict || a.warnings == 0 {
		return nil
	}
	return checkFailed(report.StrictFailure(a.warnings, a.quiet))
}
