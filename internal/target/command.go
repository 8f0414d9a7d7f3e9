package target

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"os"
	"sync"
	"time"
)

// NoTimeout, as Spec.ExecTimeout, waits for ever.
const NoTimeout time.Duration = -1

const (
	// DefaultExecTimeout is the wait for an answer when the user sets none.
	DefaultExecTimeout = 20 * time.Second
	// patienceFactor lets a slow program's later answers take this many times its slowest so far.
	patienceFactor = 100
	// hintAfter is when a person starts to wonder whether anything is happening.
	hintAfter = 3 * time.Second
	// closeGrace lets a program finish its own output once its input has ended.
	closeGrace = 2 * time.Second
	// failGrace is the same when the run has failed or been interrupted.
	failGrace = 300 * time.Millisecond
)

// command is the user's program, which each chain starts for itself.
type command struct {
	line        string
	coordinates []Coordinate
	timeout     time.Duration
	stderr      io.Writer
	hint        func() // says once, for all chains, that an answer is overdue
	hintAfter   time.Duration
}

func newCommand(spec Spec, coordinates []Coordinate) *command {
	c := &command{
		line: spec.Exec, coordinates: coordinates, timeout: spec.ExecTimeout, stderr: spec.Stderr,
		hintAfter: hintAfter,
	}
	if _, isFile := spec.Stderr.(*os.File); !isFile && spec.Stderr != nil {
		c.stderr = &sharedWriter{w: spec.Stderr}
	}
	c.hint = sync.OnceFunc(func() {
		if spec.Note != nil {
			spec.Note(fmt.Sprintf("no answer yet from %s; unless it is just slow, make it %s", shorten(c.line), flushAdvice))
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

func (c *command) start(ctx context.Context) (*child, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	p, err := startProcess(c.line, c.stderr)
	if err != nil {
		return nil, fmt.Errorf("cannot start %s: %w", shorten(c.line), err)
	}
	ch := &child{command: c, process: p, ctx: ctx, answers: bufio.NewReader(p.stdout)}
	ch.forgetContext = context.AfterFunc(ctx, func() { p.stop(failGrace) })
	return ch, nil
}
