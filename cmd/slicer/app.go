package main

import (
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"sync"
	"sync/atomic"

	"slicer/internal/dataset"
	"slicer/internal/prose"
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
}

// randomSeeds keeps a random seed short enough to retype, and exact in the
// doubles of R and JSON.
const randomSeeds = 1e12

func newApp(stop context.CancelCauseFunc, stdin io.Reader, stdout, stderr io.Writer) *app {
	return &app{stdin: stdin, stdout: stdout, stderr: stderr, stop: stop, seed: rand.Uint64N(randomSeeds)}
}

// note prints a harmless remark.
func (a *app) note(format string, args ...any) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if !a.quiet {
		a.printLocked("note", fmt.Sprintf(format, args...))
	}
}

// warn prints a reason to distrust the result. It counts for --strict even
// under --quiet.
func (a *app) warn(format string, args ...any) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.warnings++
	if !a.quiet {
		a.printLocked("warning", fmt.Sprintf(format, args...))
	}
}

func (a *app) printLocked(label, text string) {
	a.bar.eraseLocked()
	// Later lines may hold a formula and its caret, or a command to paste.
	first, rest, _ := strings.Cut(label+": "+text+"\n", "\n")
	fmt.Fprint(a.stderr, strings.Join(prose.Wrap(first, terminalStyle(a.stderr).Width, "  "), "\n")+"\n"+rest)
}

// checkStrict is the verdict of --strict: an exit 3 if anything has warned.
func (a *app) checkStrict() error {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.warnings == 0 {
		return nil
	}
	count := "1 warning was"
	if a.warnings > 1 {
		count = fmt.Sprintf("%d warnings were", a.warnings)
	}
	if a.quiet {
		return checkFailed(fmt.Errorf("--strict: %s raised; run without --quiet to read why", count))
	}
	return checkFailed(fmt.Errorf("--strict: %s raised", count))
}
