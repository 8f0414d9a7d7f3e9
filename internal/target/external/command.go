// Package external asks a user's own program for the log density, through two pipes.
package external

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"slicer/internal/prose"
)

// NoTimeout, as Options.Timeout, waits for ever.
const NoTimeout time.Duration = -1

const (
	// DefaultTimeout is the wait for an answer when the user sets none.
	DefaultTimeout = 20 * time.Second
	// patienceFactor lets a slow program's later answers take this many times its slowest so far.
	patienceFactor = 100
	// hintAfter is when a person starts to wonder whether anything is happening.
	hintAfter = 3 * time.Second
	// closeGrace lets a program finish its own output once its input has ended.
	closeGrace = 2 * time.Second
	// failGrace is the same when the run has failed or been interrupted.
	failGrace = 300 * time.Millisecond
)

// An Input is one of the values that the program reads on a line.
type Input struct {
	Name    string
	Integer bool
}

// Options say how to run the program.
type Options struct {
	// Timeout is the longest wait for one answer. At 0 it adapts to the program's pace.
	Timeout time.Duration
	Stderr  io.Writer         // the program's; may be nil
	Note    func(text string) // hears, from any goroutine, a remark that cannot wait; may be nil
}

// Command is the user's program, which each chain starts for itself.
type Command struct {
	line      string
	inputs    []Input
	timeout   time.Duration
	stderr    io.Writer
	hint      func() // says once, for all chains, that an answer is overdue
	hintAfter time.Duration
}

// NewCommand prepares a shell command line, without starting it.
func NewCommand(line string, inputs []Input, o Options) *Command {
	c := &Command{line: line, inputs: inputs, timeout: o.Timeout, stderr: o.Stderr, hintAfter: hintAfter}
	if _, isFile := o.Stderr.(*os.File); !isFile && o.Stderr != nil {
		c.stderr = &sharedWriter{w: o.Stderr}
	}
	c.hint = sync.OnceFunc(func() {
		if o.Note != nil {
			o.Note(fmt.Sprintf("no answer yet from %s; unless it is just slow, make it %s", prose.Quote(c.line), flushAdvice))
		}
	})
	return c
}

const flushAdvice = "flush its output after each line (Python: print(logp, flush=True); R: flush(stdout()); C: fflush(stdout))"

// sharedWriter lets the programs of several chains write to one stream.
type sharedWriter struct {
	mu sync.Mutex
	w  io.Writer
}

func (s *sharedWriter) Write(p []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.w.Write(p)
}

// Start runs one copy of the program. Cancelling ctx ends it, and any wait for it.
func (c *Command) Start(ctx context.Context) (*Child, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	p, err := startProcess(c.line, c.stderr)
	if err != nil {
		return nil, fmt.Errorf("cannot start %s: %w", prose.Quote(c.line), err)
	}
	ch := &Child{Command: c, process: p, ctx: ctx, answers: bufio.NewReader(p.stdout)}
	ch.forgetContext = context.AfterFunc(ctx, func() { p.stop(failGrace) })
	return ch, nil
}
